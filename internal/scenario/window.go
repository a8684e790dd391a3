package scenario

import (
	"slices"

	"github.com/gridmoot/gridmoot/planner"
)

// A window is a stretch of the local clock, on some days. It holds the slots that lie
// wholly inside it. One that runs overnight belongs to the day on which it opens.
var windowKeys = shape{
	clockField("from", "Local time; by default 00:00").optional(),
	clockField("until", "Local time, which may be on the next day; by default 24:00").optional(),
	daysKey,
	monthsKey,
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

	b.usage.fixedEffort += windowEffort
	b.spendOnDays(dateEffort)
	inside := make([]bool, c.Slots())
	trialDay, hasTrial := b.trialDayOf(o)
	// A window that opens on the evening before the run may reach into it.
	for day := -1; day < c.Days(); day++ {
		isTried := hasTrial && day == trialDay
		if !isTried && !days.include(c.Date(day)) {
			continue
		}
		first, end := c.Inside(c.Spell(day, from, until))
		for slot := max(0, first); slot < min(end, len(inside)); slot++ {
			inside[slot] = true
		}
	}

	if !slices.Contains(inside, true) {
		b.warnOfMissedDates(o)
	}
	return inside
}

// warnOfMissedDates is for a window that never opens during the run.
func (b *builder) warnOfMissedDates(o object) {
	// A user who picks other days than the file's expects to leave some dates out.
	if o.has("dates") && b.variant.keepsDates() {
		c := b.calendar
		b.warnAt(o.nodeOf("dates"),
			"this window has no effect: it never opens from %s to %s", c.Date(0), c.Date(c.Days()-1))
	}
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

	stepText := FormatDuration(b.calendar.Step())
	switch {
	case firstSlot >= endSlot:
		o.fail("no slot of %s lies wholly between %s and %s", stepText, from, until)
	case from%step != 0 || until%step != 0:
		b.warnAt(o.node,
			"the window from %s to %s cuts slots of %s, and holds only the whole ones", from, until, stepText)
	}
}
