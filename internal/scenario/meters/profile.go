package meters

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// sharingStep is the step in which European grid operators share energy. Finer readings are averaged to it.
	sharingStep = 15 * time.Minute
	oneDay      = 24 * time.Hour
)

// profile is a meter's mean power in slots of equal length. A slot with no value is NaN.
type profile struct {
	start              time.Time
	step               time.Duration
	importKW, exportKW []float64
}

func (p profile) slots() int {
	return len(p.importKW)
}

func (p profile) time(slot int) time.Time {
	return p.start.Add(time.Duration(slot) * p.step)
}

// isMissing tells whether either direction lacks a slot's value.
func (p profile) isMissing(slot int) bool {
	return math.IsNaN(p.importKW[slot]) || math.IsNaN(p.exportKW[slot])
}

// cut is the profile for another stretch of time, in a step that divides its own.
func (p profile) cut(from, until time.Time, step time.Duration) profile {
	// Slots stay on the grid, even if a file starts inside one.
	offset := from.Sub(p.start)
	offset -= (offset%step + step) % step

	part := profile{start: p.start.Add(offset), step: step}
	slots := int(until.Sub(part.start) / step)
	part.importKW = slices.Repeat([]float64{math.NaN()}, slots)
	part.exportKW = slices.Clone(part.importKW)
	for slot := range slots {
		elapsed := offset + time.Duration(slot)*step
		source := int(elapsed / p.step)
		if elapsed >= 0 && source < p.slots() {
			part.importKW[slot] = p.importKW[source]
			part.exportKW[slot] = p.exportKW[source]
		}
	}
	return part
}

// layOut puts a meter's series on slots, which take a tenth of their memory.
func (m *Member) layOut(meter *series.Meter, path string, options Options) error {
	leading := cmp.Or(meter.Import, meter.Export)
	m.From, m.Until = spanOf(leading)
	if meter.Export != nil {
		m.widen(spanOf(meter.Export))
	}
	m.From = m.From.In(options.Zone)
	m.Until = m.Until.In(options.Zone)
	if m.Until.Sub(m.From) > scenario.MaxDays*oneDay {
		return input.Errorf(path, 0, "the file runs from %s to %s, which is more than the limit of %d days",
			m.From.Format(time.DateOnly), m.Until.Format(time.DateOnly), scenario.MaxDays)
	}

	m.FileStep = usualLength(leading)
	step := cmp.Or(options.Step, stepFor(m.FileStep))
	firstDay, err := planner.NewCalendar(m.From, options.Zone, 1, step)
	if err != nil {
		return input.Errorf(path, 0, "%v", err)
	}

	grid := series.Grid{Start: firstDay.Time(0), Step: step}
	grid.Slots = int(m.Until.Sub(grid.Start) / step)
	m.profile = profile{
		start:    grid.Start,
		step:     step,
		importKW: resample(meter.Import, grid),
		exportKW: resample(meter.Export, grid),
	}
	return nil
}

func spanOf(s *series.Series) (from, until time.Time) {
	return s.Intervals[0].Start, s.Intervals[len(s.Intervals)-1].End
}

func (m *Member) widen(from, until time.Time) {
	if from.Before(m.From) {
		m.From = from
	}
	if until.After(m.Until) {
		m.Until = until
	}
}

// usualLength is the median length of a series' intervals.
func usualLength(s *series.Series) time.Duration {
	lengths := make([]time.Duration, len(s.Intervals))
	for i, interval := range s.Intervals {
		lengths[i] = interval.End.Sub(interval.Start)
	}
	slices.Sort(lengths)
	return lengths[len(lengths)/2]
}

// stepFor is the longest step that loses nothing of readings of some length. Each such step divides the longer ones.
func stepFor(length time.Duration) time.Duration {
	for _, step := range []time.Duration{time.Hour, 2 * sharingStep} {
		if length >= step {
			return step
		}
	}
	return sharingStep
}

// resample is 0 for a direction that the file lacks. A time with two different values counts as a gap.
func resample(s *series.Series, grid series.Grid) []float64 {
	if s == nil {
		return make([]float64, grid.Slots)
	}

	values := s.ResampleWithGaps(grid)
	for _, conflict := range s.Conflicts {
		first := int(conflict.Start.Sub(grid.Start) / grid.Step)
		end := int((conflict.End.Sub(grid.Start) + grid.Step - 1) / grid.Step)
		for slot := max(first, 0); slot < min(end, grid.Slots); slot++ {
			values[slot] = math.NaN()
		}
	}
	return values
}

// join adds another file's readings of the same meter. Where the two differ, there is a gap.
func (m *Member) join(other *Member) {
	m.widen(other.From, other.Until)
	m.FileStep = max(m.FileStep, other.FileStep)
	for _, doubt := range other.Doubts {
		if !slices.Contains(m.Doubts, doubt) {
			m.Doubts = append(m.Doubts, doubt)
		}
	}

	step := min(m.profile.step, other.profile.step)
	m.profile = m.profile.cut(m.From, m.Until, step)
	added := other.profile.cut(m.From, m.Until, step)
	overlay(m.profile.importKW, added.importKW)
	overlay(m.profile.exportKW, added.exportKW)
}

func overlay(values, added []float64) {
	for slot, value := range added {
		switch {
		case math.IsNaN(values[slot]):
			values[slot] = value
		case !math.IsNaN(value) && value != values[slot]:
			values[slot] = math.NaN()
		}
	}
}
