// Package series reads weather, price and meter files as they are downloaded.
//
// One tolerant reader finds the table in a file: its encoding, separator, header
// and stamps. A thin layout then says what only the publisher knows, such as the
// time zone or that stamps mark the end of an hour. Whatever stays ambiguous is
// an error that names the option that settles it.
package series
