package series

import (
	"slices"
	"time"
)

// leapYear holds a typical year, because it has every date.
const leapYear = 2000

// The places of the last days of February in a leap year.
const (
	february28 = 59
	february29 = 60
)

// typicalYear is a year of weather whose months were picked from different years. It
// stands for any year.
type typicalYear struct {
	// intervals lie in leapYear, in the order of time.
	intervals []Interval
	// zone is the one in which the file's dates count.
	zone *time.Location
}

// foldIntoOneYear moves all intervals into leapYear. It gives nil if some time then comes
// twice, because such a file holds several real years.
func foldIntoOneYear(intervals []Interval, zone *time.Location) *typicalYear {
	var year []Interval
	for _, v := range intervals {
		length := v.length()
		v.Start = inYear(v.Start.In(zone), leapYear)
		v.End = v.Start.Add(length)
		year = append(year, v)
	}
	year = append(year, missingLeapDay(year)...)
	slices.SortFunc(year, byStart)

	for i := 1; i < len(year); i++ {
		if year[i].Start.Equal(year[i-1].Start) {
			return nil
		}
	}
	return &typicalYear{intervals: year, zone: zone}
}

// missingLeapDay copies 28 February to the 29th, unless the year has that day.
func missingLeapDay(year []Interval) []Interval {
	var copies []Interval
	for _, v := range year {
		switch v.Start.YearDay() {
		case february29:
			return nil
		case february28:
			v.Start = v.Start.AddDate(0, 0, 1)
			v.End = v.End.AddDate(0, 0, 1)
			copies = append(copies, v)
		}
	}
	return copies
}

// inYear is the same date and time in another year. A year that lacks 29 February
// repeats the 28th.
func inYear(t time.Time, year int) time.Time {
	day := t.Day()
	if t.Month() == time.February && day == 29 && !isLeapYear(year) {
		day = 28
	}
	return time.Date(year, t.Month(), day, t.Hour(), t.Minute(), t.Second(), 0, t.Location())
}

func isLeapYear(year int) bool {
	return time.Date(year, time.February, 29, 0, 0, 0, 0, time.UTC).Day() == 29
}
