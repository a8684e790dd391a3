package scenario

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/planner"
)

// A glance reads a member for the run's first days, with a builder of its own. It never reports anything. If it meets
// a fault, a new warning, or something that only the whole run can settle, the member is read whole.

// GlanceDays hold each day of the week.
const GlanceDays = 7

// wholeRun is what a glancing builder knows of the days that it leaves out.
type wholeRun struct {
	calendar *planner.Calendar
	// clockChanges are the days whose windows a change of the clocks can shorten.
	clockChanges []int
	// trials counts the windows that have been given a trial day.
	trials int
	// seenSeries holds those that could be shared, and have been read once.
	seenSeries map[writtenSeriesID]bool
	// alikeDevices holds one list of devices for each list of kinds.
	alikeDevices map[string][]planner.Device
}

// glanceAt gives devices like the member's, and what reading it took.
func (b *builder) glanceAt(source func() *yaml.Node) (alike []planner.Device, used usage, isSettled bool) {
	if b.survey.glancer == nil {
		b.survey.glancer = b.newGlancer(newWholeRun(b.calendar))
	}
	g := b.survey.glancer
	*g.usage = usage{}
	g.out.Members = nil
	g.out.Warnings = nil
	clear(g.memberLines)

	g.readMember(source)
	if g.failed() {
		// After a fault, the series that it keeps for sharing mean nothing.
		b.survey.glancer = b.newGlancer(g.wholeRun)
		return nil, *g.usage, false
	}
	alike = g.wholeRun.firstLike(g.member.Devices)
	return alike, *g.usage, !slices.ContainsFunc(g.out.Warnings, b.wouldWarn)
}

// firstLike gives the first devices that were of the same kinds and sizes, so that each member's series can be freed.
func (run *wholeRun) firstLike(devices []planner.Device) []planner.Device {
	kinds := ""
	for _, d := range devices {
		kinds += fmt.Sprintf("%T %d,", d, len(d.Start(run.calendar)))
	}
	if run.alikeDevices[kinds] == nil {
		run.alikeDevices[kinds] = devices
	}
	return run.alikeDevices[kinds]
}

// shareSeries keeps a series for other members. A glance does so only when it meets the series again, and then takes
// back the memory that it has counted twice.
func (b *builder) shareSeries(id writtenSeriesID, s boundedSeries, before usage) {
	switch {
	case b.wholeRun == nil:
		b.sharedSeries[id] = s
	case b.wholeRun.seenSeries[id]:
		b.sharedSeries[id] = s
		b.usage.seriesBytes = before.seriesBytes
	default:
		b.wholeRun.seenSeries[id] = true
	}
}

func (b *builder) newGlancer(run *wholeRun) *builder {
	variant := b.variant
	variant.Days = GlanceDays

	g := b.file.newBuilder(variant)
	g.wholeRun = run
	g.calendar = b.calendar.Part(0, GlanceDays)
	g.zone = b.zone
	g.writtenDays = GlanceDays
	g.neededDays = DayRange{End: GlanceDays}
	g.clockSlots = b.clockSlots[:g.calendar.Slots()]
	g.weather = b.weather
	g.location = b.location
	g.out = new(*b.out)
	g.out.Calendar = g.calendar
	return g
}

func newWholeRun(c *planner.Calendar) *wholeRun {
	run := &wholeRun{
		calendar:     c,
		seenSeries:   map[writtenSeriesID]bool{},
		alikeDevices: map[string][]planner.Device{},
	}
	usualSlots := int(oneDay / c.Step())
	for day := range c.Days() {
		if c.DayStart(day+1)-c.DayStart(day) != usualSlots {
			// A window that runs overnight belongs to the day before.
			run.clockChanges = append(run.clockChanges, max(0, day-1), day)
		}
	}
	return run
}

// trialDayOf lets a glance see a window that may open only in later months, by opening it on one of the first days.
// Windows get those days in turn, so that one does not hide the values of the next.
func (b *builder) trialDayOf(window object) (day int, ok bool) {
	isSeasonal := window.has(monthsKey.key) || window.has("dates")
	if b.wholeRun == nil || !isSeasonal {
		return 0, false
	}
	b.wholeRun.trials++
	return b.wholeRun.trials % GlanceDays, true
}

// endsGlance is called before reading what a glance cannot judge: a data file, a list over the whole run, or weather
// that no member has needed yet. It tells whether this is a glance, which has then failed.
func (b *builder) endsGlance(o object) bool {
	if b.wholeRun != nil {
		o.fail("this needs all days")
	}
	return b.wholeRun != nil
}
