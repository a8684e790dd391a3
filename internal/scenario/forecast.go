package scenario

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// forecasted is a series whose values are not known beforehand. Each slice has an entry for each slot of the run.
type forecasted struct {
	calendar *planner.Calendar
	// actual is how the series turns out.
	actual []float64
	// sameDay is the forecast at the start of the slot's own day, and earlier the one that a plan looks ahead with.
	sameDay, earlier []float64
	// sigma is the standard deviation of sameDay's error.
	sigma []float64
	// persistence has, for each day, the share of a slot's error that the next slot has too.
	persistence []float64

	doubt doubt
	// mayChangeSign is false for a power, a flow, the sun and the wind, which an error takes to 0 and no further.
	mayChangeSign bool
}

// doubt tells how a series counts in a plan's uncertainty.
type doubt struct {
	// kind is a value for planner.Sight.Doubted.
	kind string
	// sigmas is the change, in standard deviations, that makes the building import more.
	sigmas float64
}

func newForecasted(calendar *planner.Calendar) *forecasted {
	return &forecasted{
		calendar:    calendar,
		sameDay:     make([]float64, calendar.Slots()),
		earlier:     make([]float64, calendar.Slots()),
		sigma:       make([]float64, calendar.Slots()),
		persistence: make([]float64, calendar.Days()),
	}
}

// at is a slot's value as far as it can be seen. It reads no actual value from sight.Known on.
func (f *forecasted) at(slot int, sight planner.Sight) float64 {
	if slot < sight.Known {
		return f.actual[slot]
	}
	day := f.calendar.Day(sight.Known)
	if slot >= f.calendar.DayStart(day+1) {
		return f.earlier[slot]
	}

	forecast := f.sameDay[slot]
	value := forecast + f.lastingError(slot, sight.Known, day)
	if sight.Doubted != "" && sight.Doubted == f.doubt.kind {
		value += f.doubt.sigmas * f.sigma[slot]
	}
	if !f.mayChangeSign && forecast >= 0 {
		return max(0, value)
	}
	return value
}

// lastingError is how much of the last known slot's error a later slot of that day will have. Before the day's first
// slot there is none, as the day is planned before midnight.
func (f *forecasted) lastingError(slot, known, day int) float64 {
	last := known - 1
	if last < f.calendar.DayStart(day) {
		return 0
	}
	lasting := (f.actual[last] - f.sameDay[last]) * math.Pow(f.persistence[day], float64(slot-last))

	// An error shrinks into hours that have always had smaller ones, as the sun's does at dusk.
	if f.sigma[slot] < f.sigma[last] {
		lasting *= f.sigma[slot] / f.sigma[last]
	}
	return lasting
}

// source gives the series to a device, or nil if it has no forecast of its own.
func (f *forecasted) source() device.Source {
	if f == nil {
		return nil
	}
	return func(slot int, c planner.Conditions) float64 { return f.at(slot, c.Sight) }
}

// adjust puts each of the three versions of the series through a change, which multiplies errors by scale.
func (f *forecasted) adjust(scale float64, change func(values []float64) []float64) {
	f.actual = change(f.actual)
	f.sameDay = change(f.sameDay)
	f.earlier = change(f.earlier)

	// Other series may share the old slice.
	f.sigma = slices.Clone(f.sigma)
	for slot := range f.sigma {
		f.sigma[slot] *= math.Abs(scale)
	}
}

// bounded is the series for those that ask with no sight, with the range of all its versions.
func (f *forecasted) bounded() boundedSeries {
	all := slices.Concat(f.actual, f.sameDay, f.earlier)
	return boundedSeries{
		at:         func(slot int) float64 { return f.sameDay[slot] },
		lowest:     slices.Min(all),
		highest:    slices.Max(all),
		forecasted: f,
	}
}
