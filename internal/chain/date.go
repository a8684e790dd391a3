package chain

import (
	"fmt"
	"time"
)

// Date is a local date as the number YYYYMMDD. The contracts name a day by it.
type Date uint32

// The place values of a Date's year and month.
const (
	yearPlace  = 10000
	monthPlace = 100
)

// ParseDate reads YYYY-MM-DD.
func ParseDate(text string) (Date, error) {
	parsed, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, err
	}
	return Date(parsed.Year()*yearPlace + int(parsed.Month())*monthPlace + parsed.Day()), nil
}

// String spells the date as YYYY-MM-DD.
func (d Date) String() string {
	year := d / yearPlace
	month := d % yearPlace / monthPlace
	day := d % monthPlace
	return fmt.Sprintf("%04d-%02d-%02d", year, month, day)
}
