package scenario

import (
	"cmp"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
)

// The years in which a run may start. The chain counts time from 1970.
const (
	firstStartYear = 1970
	lastStartYear  = 2200
)

var (
	stepRange      = durationRange{shortest: 5 * time.Minute, longest: time.Hour, fallback: 15 * time.Minute}
	lookAheadRange = durationRange{shortest: 0, longest: 24 * time.Hour, fallback: 12 * time.Hour}
)

// Calendar reads only the scenario's days, and adds to them if there are fewer than leastDays.
func (f *File) Calendar(leastDays int) (*planner.Calendar, error) {
	b := f.newBuilder(Variant{LeastDays: leastDays})
	b.readCalendar(b.object(f.root, "", scenarioKeys))
	return b.calendar, b.err
}

func (b *builder) readCalendar(top object) {
	start := readDate(top, "start")
	if !b.variant.Start.IsZero() {
		start = b.variant.Start
	}
	b.zone = readZone(top)
	step := top.duration("step", stepRange)
	b.writtenDays = cmp.Or(b.variant.Days, int(top.number("days")))
	days := max(b.writtenDays, b.variant.LeastDays)
	b.out.LookAhead = top.duration("look_ahead", lookAheadRange)
	if b.failed() {
		return
	}

	calendar, err := planner.NewCalendar(start, b.zone, days, step)
	if err != nil {
		top.failKey("step", "%v", err)
		return
	}
	b.calendar = calendar
	b.out.Calendar = calendar
	b.neededDays = DayRange{End: days}
	b.clockSlots = clockSlotsOf(calendar)
}

func readDate(o object, key string) time.Time {
	date, err := time.Parse(time.DateOnly, o.text(key))
	if err != nil || date.Year() < firstStartYear || date.Year() > lastStartYear {
		o.failKey(key, "%s must be a date from %d to %d, such as 2025-01-15, not %s",
			key, firstStartYear, lastStartYear, describe(o.nodeOf(key)))
	}
	return date
}

func readZone(top object) *time.Location {
	zone, known := series.Zone(top.text("timezone"))
	if !known {
		top.failKey("timezone",
			"timezone must be an IANA name such as Europe/Zurich, not %s", describe(top.nodeOf("timezone")))
	}
	return zone
}

// clockSlotsOf gives each slot's place on the local clock. On the day of a clock change,
// some places are skipped or come twice.
func clockSlotsOf(c *planner.Calendar) []int32 {
	places := make([]int32, c.Slots())
	for slot := range places {
		places[slot] = int32(clockSlotOf(c.Time(slot), c.Step()))
	}
	return places
}

func clockSlotOf(t time.Time, step time.Duration) int {
	hour, minute, _ := t.Clock()
	return (60*hour + minute) / int(step.Minutes())
}
