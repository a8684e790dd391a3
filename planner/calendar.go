package planner

import (
	"fmt"
	"sort"
	"time"
)

// fullDay is the length of a day on which the clocks do not change.
const fullDay = 24 * time.Hour

// Clock is a local time of day, in minutes after midnight, up to 24:00.
type Clock int

// Midnight is the end of a day.
const Midnight Clock = 24 * 60

// String gives the time as HH:MM.
func (c Clock) String() string {
	return fmt.Sprintf("%02d:%02d", c/60, c%60)
}

// Series gives a value for each slot of a Calendar.
type Series func(slot int) float64

// Calendar numbers the slots of consecutive local days from 0. Slots have equal
// length, so a day on which the clocks change has more or fewer of them.
type Calendar struct {
	start     time.Time
	firstDate time.Time // the first local date, as midnight UTC
	step      time.Duration
	dayStarts []int // the first slot of each day, and then the number of slots
	firstDay  int   // 0 unless the calendar is a Part
}

// NewCalendar lays out days in a time zone. They begin on the date that first
// has in its own location. The step must be whole minutes and divide the hour.
func NewCalendar(first time.Time, zone *time.Location, days int, step time.Duration) (*Calendar, error) {
	validStep := step >= time.Minute && step%time.Minute == 0 && time.Hour%step == 0
	if days < 1 || !validStep {
		return nil, fmt.Errorf(
			"a calendar needs at least one day and a step of whole minutes that divides the hour, not %d days of %v",
			days, step)
	}

	firstDate := time.Date(first.Year(), first.Month(), first.Day(), 0, 0, 0, 0, time.UTC)
	c := &Calendar{start: onWallClock(firstDate, zone), firstDate: firstDate, step: step}

	for day := range days + 1 {
		midnight := c.At(day, 0)
		slot := int(midnight / step)

		splitsSlot := midnight%step != 0
		skipsDay := day > 0 && slot <= c.dayStarts[day-1]
		if splitsSlot || skipsDay {
			return nil, fmt.Errorf(
				"the clocks change on %s by an amount that does not fit steps of %v", c.Date(day-1), step)
		}
		c.dayStarts = append(c.dayStarts, slot)
	}
	return c, nil
}

// onWallClock finds when a zone's clocks first show wall, which is given as UTC.
// A time that the clocks skip is read with the offset from before the change.
func onWallClock(wall time.Time, zone *time.Location) time.Time {
	oldOffset := utcOffset(wall.Add(-fullDay), zone)
	byOldOffset := wall.Add(-oldOffset).In(zone)

	newOffset := utcOffset(byOldOffset, zone)
	byNewOffset := wall.Add(-newOffset).In(zone)

	if utcOffset(byNewOffset, zone) == newOffset {
		return byNewOffset
	}
	return byOldOffset
}

// utcOffset is how far a zone's clocks are ahead of UTC at a time.
func utcOffset(t time.Time, zone *time.Location) time.Duration {
	_, seconds := t.In(zone).Zone()
	return time.Duration(seconds) * time.Second
}

// Part is the calendar of a building that is there only from the day first to before the
// day end. Days and slots keep their numbers, so Days is end. Its devices start on FirstDay,
// and must meet their targets for the end of the run at the end of the part.
func (c *Calendar) Part(first, end int) *Calendar {
	part := *c
	part.firstDay = first
	part.dayStarts = c.dayStarts[:end+1]
	return &part
}

// FirstDay is the day on which devices start. It is 0 unless the calendar is a Part.
func (c *Calendar) FirstDay() int {
	return c.firstDay
}

// FirstSlot is the first of FirstDay.
func (c *Calendar) FirstSlot() int {
	return c.dayStarts[c.firstDay]
}

// Step is the length of a slot.
func (c *Calendar) Step() time.Duration {
	return c.step
}

// Days is the number of days.
func (c *Calendar) Days() int {
	return len(c.dayStarts) - 1
}

// Slots is the number of slots in all days.
func (c *Calendar) Slots() int {
	return c.dayStarts[c.Days()]
}

// DayStart is the first slot of a day. DayStart(Days()) is Slots().
func (c *Calendar) DayStart(day int) int {
	return c.dayStarts[day]
}

// Day is the day that holds a slot.
func (c *Calendar) Day(slot int) int {
	nextDay := sort.SearchInts(c.dayStarts, slot+1)
	return nextDay - 1
}

// Date is a day's local date, as YYYY-MM-DD.
func (c *Calendar) Date(day int) string {
	return c.firstDate.AddDate(0, 0, day).Format(time.DateOnly)
}

// Time is when a slot starts, in the calendar's zone.
func (c *Calendar) Time(slot int) time.Time {
	return c.start.Add(c.duration(slot))
}

// duration is the length of a number of slots.
func (c *Calendar) duration(slots int) time.Duration {
	return time.Duration(slots) * c.step
}

// At is the time from the calendar's start until a day's clocks show clock.
// The day may lie outside the calendar.
func (c *Calendar) At(day int, clock Clock) time.Duration {
	sinceMidnight := time.Duration(clock) * time.Minute

	// Most days need no look-up in the time zone.
	if c.isFullDay(day) {
		return c.duration(c.dayStarts[day]) + sinceMidnight
	}

	wall := c.firstDate.Add(time.Duration(day)*fullDay + sinceMidnight)
	return onWallClock(wall, c.start.Location()).Sub(c.start)
}

// isFullDay tells whether a day is in the calendar and lasts 24 hours.
func (c *Calendar) isFullDay(day int) bool {
	if day < 0 || day >= c.Days() {
		return false
	}
	return c.duration(c.dayStarts[day+1]-c.dayStarts[day]) == fullDay
}

// Spell is the time from a day's opening clock to the next closing clock, both
// counted from the calendar's start. So it can run overnight.
func (c *Calendar) Spell(day int, opens, closes Clock) (from, until time.Duration) {
	closingDay := day
	if closes <= opens {
		closingDay++
	}
	return c.At(day, opens), c.At(closingDay, closes)
}

// Inside gives the slots [first, end) that lie wholly between two times.
func (c *Calendar) Inside(from, until time.Duration) (first, end int) {
	first = int(from / c.step)
	if from%c.step > 0 {
		first++
	}
	return first, int(until / c.step)
}
