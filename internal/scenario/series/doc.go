// Package series reads weather, price and meter files as they are downloaded.
//
// One tolerant reader finds the table in a file: its encoding, separator, header
// and stamps. A stamp is a date and time as a row writes it. The file's format
// then adds what only its publisher knows, such as the time zone or that stamps
// mark the end of an hour. Whatever stays ambiguous is an error that names the
// option that settles it.
//
// # From a file to slots
//
//	sheet*.go     [Open] splits a CSV file or a workbook into cells
//	table*.go     finds the rows that have stamps, and their header
//	formats.go    recognises the publisher, with one format_NAME.go for each
//	read.go       [Sheet.Series] reads one column, with the help of these:
//	  column.go     which column
//	  unit*.go      in which unit
//	  number.go     with which decimal mark
//	  timeline.go   at which times (stamp.go, dateorder.go, zone.go)
//	  lengths.go    for how long
//	  counter.go    from a meter's running total
//	resample.go   [Series.Resample] averages the column into a scenario's slots
//
// # Adding a file format
//
// First try the file with "gridmoot series": a plain table needs no code.
// Otherwise:
//
//  1. Write format_NAME.go with two functions. isNAME recognises the format by its
//     table, and describeNAME fills in the layout. format_meteoswiss.go is a short
//     example. If the rows have no stamps that the reader can find, recognise the
//     sheet and rewrite it as a table, as format_epw.go does.
//  2. Add a line to the table in formats.go.
//  3. Add a few rows of such a file to formats_test.go, and the format's name to
//     docs/files.md.
//
// A new kind of container, besides CSV and xlsx, is a sheet_NAME.go and a case in
// parseSheet.
package series
