// Package history forecasts a day of a series from the days before it, and measures a forecast's past errors.
// docs/scenario.md describes the method, under "Forecasts".
//
// [Learn] is given past days only, so a forecast cannot depend on the future. The package knows nothing of files or
// calendars: a day is a value for each slot of the local clock.
package history
