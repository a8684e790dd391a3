package citylearn

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// A row has a month, an hour and a day of the week, but no year and no day of the month.
// Hours run from 1 to 24 and end their interval. Days run from Monday, 1, to Sunday, 7.

const hoursPerDay = 24

// Within these years, any date but 29 February falls on each day of the week.
const (
	firstYear = 2016
	lastYear  = 2029
)

// firstDay is the first whole day of a data set.
type firstDay struct {
	date time.Time
	// skippedHours counts the rows before it.
	skippedHours int
}

// firstRow is when the data set's first hour starts.
func (d firstDay) firstRow() time.Time {
	return d.date.Add(-time.Duration(d.skippedHours) * time.Hour)
}

func findStart(files *folder, file string) (firstDay, error) {
	months, err := files.column(file, "month")
	if err != nil {
		return firstDay{}, err
	}
	hours, err := files.column(file, "hour")
	if err != nil {
		return firstDay{}, err
	}
	weekdays, err := files.column(file, "day_type")
	if err != nil {
		return firstDay{}, err
	}

	skipped := slices.Index(hours, 1)
	if skipped < 0 || len(hours)-skipped < hoursPerDay {
		return firstDay{}, input.Errorf(files.path(file), 0, "the file holds no whole day")
	}
	weekday := time.Weekday(int(weekdays[skipped]) % 7)
	return firstDay{date: findDate(months[skipped:], weekday), skippedHours: skipped}, nil
}

// findDate dates a day, from its weekday and the month of each hour from its start on.
func findDate(months []float64, weekday time.Weekday) time.Time {
	// The day is counted back from the first of the next month. If the month never
	// changes, it is taken to be the first of its own.
	month := months[0]
	daysBefore := 0
	change := slices.IndexFunc(months, func(m float64) bool { return m != months[0] })
	if change > 0 {
		month = months[change]
		daysBefore = change / hoursPerDay
	}

	var date time.Time
	for year := firstYear; year <= lastYear; year++ {
		date = time.Date(year, time.Month(month), 1-daysBefore, 0, 0, 0, 0, time.UTC)
		if date.Weekday() == weekday {
			break
		}
	}
	return date
}
