package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// A window is a stretch of the local clock, on some days. It holds the slots that lie
// wholly inside it.
var windowKeys = shape{
	clockField("from", "Local time; by default 00:00").optional(),
	clockField("until", "Local time, which may be on the next day; by default 24:00").optional(),
	choiceField("days", "On which days it opens; by default all", "all", "weekdays", "weekends").optional(),
	textsField("dates", "Only on these dates, YYYY-MM-DD").optional(),
}

// window tells for each slot whether o's window holds it.
func (b *builder) window(o object) []bool {
	from := o.clockOr("from", 0)
	until := o.clockOr("until", planner.Midnight)
	return b.windowBetween(o, from, until)
}

// windowBetween is a window on o's days, between other clock times.
func (b *builder) windowBetween(o object, from, until planner.Clock) []bool {
	c := b.calendar
	days := readOpeningDays(o)
	b.checkWholeSlots(o, from, until)

	inside := make([]bool, c.Slots())
	// A window that opens on the evening before the run may reach into it.
	for day := -1; day < c.Days(); day++ {
		if !days.include(c.Date(day)) {
			continue
		}
		first, end := c.Inside(c.Spell(day, from, until))
		for slot := max(0, first); slot < min(end, len(inside)); slot++ {
			inside[slot] = true
		}
	}

	// A user who picks other days than the file's expects to leave some dates out.
	if o.has("dates") && b.variant.keepsDates() && !slices.Contains(inside, true) {
		b.warnAt(o.nodeOf("dates"),
			"this window has no effect: it never opens from %s to %s", c.Date(0), c.Date(c.Days()-1))
	}
	return inside
}

// checkWholeSlots refuses a window that holds no slot, and warns of one that cuts a slot.
func (b *builder) checkWholeSlots(o object, from, until planner.Clock) {
	step := planner.Clock(b.calendar.Step().Minutes())
	closes := until
	if until <= from {
		closes += planner.Midnight
	}
	firstSlot := (from + step - 1) / step // rounded up
	endSlot := closes / step

	stepText := formatDuration(b.calendar.Step())
	switch {
	case firstSlot >= endSlot:
		o.fail("no slot of %s lies wholly between %s and %s", stepText, from, until)
	case from%step != 0 || until%step != 0:
		b.warnAt(o.node,
			"the window from %s to %s cuts slots of %s, and holds only the whole ones", from, until, stepText)
	}
}

// openingDays are the days on which a window opens.
type openingDays struct {
	partOfWeek string          // weekdays or weekends; anything else is all days
	dates      map[string]bool // nil allows any date
}

func readOpeningDays(o object) openingDays {
	days := openingDays{partOfWeek: o.text("days")}
	if o.has("dates") {
		days.dates = map[string]bool{}
	}
	for _, n := range o.list("dates", MaxDays) {
		date := resolve(n)
		if _, err := time.Parse(time.DateOnly, date.Value); err != nil {
			o.failAt(n, "a date must look like 2025-07-08, not %s", describe(date))
		}
		days.dates[date.Value] = true
	}
	return days
}

// include takes a date as the calendar writes it, YYYY-MM-DD.
func (d openingDays) include(date string) bool {
	if d.dates != nil && !d.dates[date] {
		return false
	}
	switch d.partOfWeek {
	case "weekdays":
		return !isWeekend(date)
	case "weekends":
		return isWeekend(date)
	default:
		return true
	}
}

func isWeekend(date string) bool {
	day, _ := time.Parse(time.DateOnly, date)
	return day.Weekday() == time.Saturday || day.Weekday() == time.Sunday
}
