package planner

import (
	"fmt"
	"sort"
	"time"
)

// Clock is a local time of day, in minutes after midnight, up to 24:00.
type Clock int

// Midnight is the end of a day.
const Midnight Clock = 24 * 60

func (c Clock) String() string { return fmt.Sprintf("%02d:%02d", c/60, c%60) }

// Series gives a value for each slot of a Calendar.
type Series func(slot int) float64

// Calendar numbers the slots of consecutive local days from 0. Slots have equal
// length, so a day on which the clocks change has more or fewer of them.
type Calendar struct {
	start     time.Time
	date      time.Time // the first local date, as midnight UTC
	step      time.Duration
	dayStarts []int
}

// NewCalendar lays out days from the date of first, in first's time zone.
func NewCalendar(first time.Time, zone *time.Location, days int, step time.Duration) (*Calendar, error) {
	if days < 1 || step < time.Minute || step%time.Minute != 0 || time.Hour%step != 0 {
		return nil, fmt.Errorf("a calendar needs at least one day and a step of whole minutes that divides the hour, not %d days of %v", days, step)
	}
	c := &Calendar{date: time.Date(first.Year(), first.Month(), first.Day(), 0, 0, 0, 0, time.UTC), step: step}
	c.start = onWallClock(c.date, zone)
	for day := range days + 1 {
		since := c.At(day, 0)
		if since%step != 0 || day > 0 && int(since/step) <= c.dayStarts[day-1] {
			return nil, fmt.Errorf("the clocks change on %s by an amount that does not fit steps of %v", c.Date(day-1), step)
		}
		c.dayStarts = append(c.dayStarts, int(since/step))
	}
	return c, nil
}

// onWallClock finds when a zone's clocks first show wall. A time that the
// clocks skip is read with the offset from before the change.
func onWallClock(wall time.Time, zone *time.Location) time.Time {
	_, before := wall.Add(-24 * time.Hour).In(zone).Zone()
	early := wall.Add(-time.Duration(before) * time.Second).In(zone)
	_, after := early.Zone()
	late := wall.Add(-time.Duration(after) * time.Second).In(zone)
	if _, offset := late.Zone(); offset == after {
		return late
	}
	return early
}

// Step is the length of a slot.
func (c *Calendar) Step() time.Duration { return c.step }

// Days is the number of days.
func (c *Calendar) Days() int { return len(c.dayStarts) - 1 }

// Slots is the number of slots in all days.
func (c *Calendar) Slots() int { return c.dayStarts[c.Days()] }

// DayStart is the first slot of a day. DayStart(Days()) is Slots().
func (c *Calendar) DayStart(day int) int { return c.dayStarts[day] }

// Day is the day that holds a slot.
func (c *Calendar) Day(slot int) int { return sort.SearchInts(c.dayStarts, slot+1) - 1 }

// Date is a day's local date, as YYYY-MM-DD.
func (c *Calendar) Date(day int) string { return c.date.AddDate(0, 0, day).Format(time.DateOnly) }

// Time is when a slot starts, in the calendar's zone.
func (c *Calendar) Time(slot int) time.Time { return c.start.Add(time.Duration(slot) * c.step) }

// At is the time from the calendar's start until a day's clocks show clock.
// The day may lie outside the calendar.
func (c *Calendar) At(day int, clock Clock) time.Duration {
	if day >= 0 && day+1 < len(c.dayStarts) && time.Duration(c.dayStarts[day+1]-c.dayStarts[day])*c.step == 24*time.Hour {
		return time.Duration(c.dayStarts[day])*c.step + time.Duration(clock)*time.Minute
	}
	wall := c.date.Add(time.Duration(day)*24*time.Hour + time.Duration(clock)*time.Minute)
	return onWallClock(wall, c.start.Location()).Sub(c.start)
}

// Spell is the time from a day's opening clock to the next closing clock, both
// counted from the calendar's start.
func (c *Calendar) Spell(day int, opens, closes Clock) (from, until time.Duration) {
	if closes <= opens {
		return c.At(day, opens), c.At(day+1, closes)
	}
	return c.At(day, opens), c.At(day, closes)
}

// Inside gives the slots [first, end) that lie wholly between two times.
func (c *Calendar) Inside(from, until time.Duration) (first, end int) {
	first, end = int(from/c.step), int(until/c.step)
	if from%c.step > 0 {
		first++
	}
	return first, end
}
