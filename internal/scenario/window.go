package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

var windowShape = shape{
	of(clockKind, "from", "Local time; by default 00:00").optional(),
	of(clockKind, "until", "Local time, which may be on the next day; by default 24:00").optional(),
	choice("days", "On which days it opens; by default all", "all", "weekdays", "weekends").optional(),
	of(textsKind, "dates", "Only on these dates, YYYY-MM-DD").optional(),
}

var exceptionShape = slices.Concat(windowShape, shape{
	number("value", anyNumber, "Takes the place of the series there").optional(),
	number("add", anyNumber, "Is added to the series there").optional(),
})

func (o object) clockOr(key string, fallback planner.Clock) planner.Clock {
	if !o.has(key) {
		return fallback
	}
	return o.clock(key)
}

// window marks the slots that lie wholly inside a window.
func (b *builder) window(o object) []bool {
	return b.between(o, o.clockOr("from", 0), o.clockOr("until", planner.Midnight))
}

// between marks the slots between two clock times, on the days that o gives.
func (b *builder) between(o object, from, until planner.Clock) []bool {
	c, days, dates := b.Calendar, o.text("days"), map[string]bool{}
	for _, n := range o.list("dates", MaxDays) {
		if _, err := time.Parse(time.DateOnly, resolve(n).Value); err != nil {
			o.failAt(n, "a date must look like 2025-07-08, not %s", describe(resolve(n)))
		}
		dates[resolve(n).Value] = true
	}
	step, closes := planner.Clock(c.Step().Minutes()), until
	if until <= from {
		closes += planner.Midnight
	}
	if (from+step-1)/step >= closes/step {
		o.failAt(o.node, "no slot of %s lies wholly between %s and %s", short(c.Step()), from, until)
	} else if from%step != 0 || until%step != 0 {
		b.warn(o.node, "the window from %s to %s cuts slots of %s, and holds only the whole ones", from, until, short(c.Step()))
	}
	inside := make([]bool, c.Slots())
	for day := -1; day < c.Days(); day++ {
		date, _ := time.Parse(time.DateOnly, c.Date(day)) // the calendar wrote it
		weekend := date.Weekday() == time.Saturday || date.Weekday() == time.Sunday
		if days == "weekdays" && weekend || days == "weekends" && !weekend || o.has("dates") && !dates[c.Date(day)] {
			continue
		}
		first, end := c.Inside(c.Spell(day, from, until))
		for slot := max(0, first); slot < min(end, len(inside)); slot++ {
			inside[slot] = true
		}
	}
	// Who picks other days than the file's means to leave some out.
	ownDays := b.variant.Days == 0 && b.variant.Start.IsZero()
	if ownDays && o.has("dates") && !slices.Contains(inside, true) {
		b.warn(o.at("dates"), "this window has no effect: it never opens from %s to %s", c.Date(0), c.Date(c.Days()-1))
	}
	return inside
}

// excepted gives each slot's value after a series' exceptions.
func (b *builder) excepted(o object, at planner.Series) []float64 {
	values := make([]float64, b.Calendar.Slots())
	for slot := range values {
		values[slot] = at(slot)
	}
	for _, n := range o.list("except", maxWindows) {
		e := b.object(n, o.owner, exceptionShape)
		if e.has("value") == e.has("add") {
			e.failAt(n, "an exception needs either value or add")
		}
		replaces, amount := e.has("value"), e.numberOr("value", 0)+e.numberOr("add", 0)
		for slot, inside := range b.window(e) {
			if inside && replaces {
				values[slot] = amount
			} else if inside {
				values[slot] += amount
			}
		}
	}
	return values
}
