package results

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// maxProfileValues bounds the memory that Profiles take, at 8 bytes a value, and their part of the report. It holds
// every quarter-hour of a lived year for 28 members, or of 10 lived days for 1,000.
const maxProfileValues = 2_000_000

// spanHours are the lengths of span under a day that are tried, from the finest. Each divides a day.
var spanHours = []int{1, 2, 3, 4, 6, 12}

// Profiles hold the power at each member's meter, for the report to draw. If a value for every slot would be too many,
// slots are joined into spans, of which the lowest and the highest value are kept. So no peak is lost.
type Profiles struct {
	// Span is the usual length of a span, or 0 if every slot is kept.
	Span time.Duration
	// Plan and Actual have one for each member. Each stays empty if the days have no such part.
	Plan   []Profile
	Actual []Profile

	// edges has the first slot of each span of the whole calendar, and then the number of slots.
	edges []int
	// slots counts those that have been added, and spans those that they reach into.
	slots int
	spans int
}

// Profile is one member's net power in each span. It is NaN while the member is not in the community.
type Profile struct {
	HighKW []float64
	// LowKW is nil if every slot is kept.
	LowKW []float64
}

// newProfiles chooses the shortest spans with which so many series stay within a number of values.
func newProfiles(calendar *planner.Calendar, series, maxValues int) Profiles {
	if series*calendar.Slots() <= maxValues {
		return Profiles{edges: edgesWithinDays(calendar, 1)}
	}

	const valuesPerSpan = 2
	maxSpans := max(1, maxValues/(valuesPerSpan*series))
	for _, hours := range spanHours {
		span := time.Duration(hours) * time.Hour
		edges := edgesWithinDays(calendar, int(span/calendar.Step()))
		if len(edges)-1 <= maxSpans {
			return Profiles{Span: span, edges: edges}
		}
	}

	days := (calendar.Days() + maxSpans - 1) / maxSpans
	var edges []int
	for day := 0; day < calendar.Days(); day += days {
		edges = append(edges, calendar.DayStart(day))
	}
	return Profiles{Span: time.Duration(days) * 24 * time.Hour, edges: append(edges, calendar.Slots())}
}

// edgesWithinDays starts afresh at each midnight, so that a change of the clocks shifts no later day's spans.
func edgesWithinDays(calendar *planner.Calendar, slotsPerSpan int) []int {
	var edges []int
	for day := range calendar.Days() {
		for slot := calendar.DayStart(day); slot < calendar.DayStart(day+1); slot += slotsPerSpan {
			edges = append(edges, slot)
		}
	}
	return append(edges, calendar.Slots())
}

// Edges has the first slot of each span so far, and then the number of slots so far.
func (p *Profiles) Edges() []int {
	edges := append([]int(nil), p.edges[:p.spans]...)
	return append(edges, p.slots)
}

// add takes the next day, which was planned, lived or both.
func (p *Profiles) add(day Outcome) {
	traces := day.Plan
	if traces == nil {
		traces = day.Lived
	}
	spanOfSlot := make([]int, slotsOf(traces))
	for i := range spanOfSlot {
		if p.slots == p.edges[p.spans] {
			p.spans++
		}
		spanOfSlot[i] = p.spans - 1
		p.slots++
	}

	if day.Plan != nil {
		p.Plan = p.extended(p.Plan, day.Plan, spanOfSlot)
	}
	if day.Lived != nil {
		p.Actual = p.extended(p.Actual, day.Lived, spanOfSlot)
	}
}

func (p *Profiles) extended(profiles []Profile, traces []*physics.Trace, spanOfSlot []int) []Profile {
	if profiles == nil {
		profiles = make([]Profile, len(traces))
	}
	for member, trace := range traces {
		profile := &profiles[member]
		for i, watts := range readingsOf(trace).netW {
			powerKW := units.KW(watts)
			if trace.Absent {
				powerKW = math.NaN()
			}
			profile.HighKW = p.keep(profile.HighKW, spanOfSlot[i], powerKW, math.Max)
			if p.Span > 0 {
				profile.LowKW = p.keep(profile.LowKW, spanOfSlot[i], powerKW, math.Min)
			}
		}
	}
	return profiles
}

// keep starts a new span of a series with a value, or brings the extreme of its last span up to date.
func (p *Profiles) keep(series []float64, span int, value float64, extreme func(a, b float64) float64) []float64 {
	if series == nil {
		// Growing by appending would take more than the bound allows.
		series = make([]float64, 0, len(p.edges)-1)
	}

	switch {
	case span == len(series):
		series = append(series, value)
	case math.IsNaN(series[span]):
		series[span] = value
	case !math.IsNaN(value):
		series[span] = extreme(series[span], value)
	}
	return series
}
