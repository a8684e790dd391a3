package series

import (
	"math"
	"sort"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// fillReach is how far a fill goes beyond a file's ends. That covers a difference of time
// zones, and invents no data for a file of the wrong period.
const fillReach = 24 * time.Hour

const fillAdvice = "set fill to linear, previous or zero to go on"

// fillNaN marks a gap. Users cannot choose it.
const fillNaN = "NaN"

// Grid is the slots that a scenario wants values for.
type Grid struct {
	Start time.Time // in the scenario's zone
	Step  time.Duration
	Slots int
	// Year, if not 0, takes the first slot's local date from that year of the file.
	Year int
	// Fill is one of Choices["fill"], or empty to refuse gaps and conflicts.
	Fill string
}

// Resample gives each slot's mean, which keeps energy. It also counts the slots that
// needed the fill.
func (s *Series) Resample(g Grid) (values []float64, filled int, err error) {
	r := &resampler{series: s, intervals: s.timeline(), grid: g}
	values = make([]float64, g.Slots)
	for slot := range values {
		from := r.startInFile(slot)
		until := from.Add(g.Step)

		mean, fault := r.mean(from, until)
		if fault != nil {
			if g.Fill == "" || !r.withinReach(from, until) {
				return nil, 0, fault
			}
			filled++
		}
		values[slot] = mean
	}
	return values, filled, nil
}

// ResampleWithGaps is Resample with NaN for each slot that the file does not wholly cover.
// Of two conflicting values it takes the first.
func (s *Series) ResampleWithGaps(g Grid) []float64 {
	g.Fill = fillNaN
	r := &resampler{series: s, intervals: s.timeline(), grid: g}
	values := make([]float64, g.Slots)
	for slot := range values {
		from := r.startInFile(slot)
		values[slot], _ = r.mean(from, from.Add(g.Step))
	}
	return values
}

// SlotsStillOpen counts the slots just before a slot whose values come from an interval
// that lasts into it, such as the time between two readings of a counter. They are not
// known yet when the slot starts.
func (s *Series) SlotsStillOpen(g Grid, slot int) int {
	r := &resampler{series: s, intervals: s.timeline(), grid: g}
	start := r.startInFile(slot)
	i := sort.Search(len(r.intervals), func(i int) bool { return r.intervals[i].End.After(start) })
	if i == len(r.intervals) || !r.intervals[i].Start.Before(start) {
		return 0
	}
	open := start.Sub(r.intervals[i].Start)
	return min(slot, int((open+g.Step-1)/g.Step))
}

type resampler struct {
	series    *Series
	intervals []Interval
	grid      Grid
}

// startInFile is the time in the file that stands for a slot's start.
func (r *resampler) startInFile(slot int) time.Time {
	start := r.grid.Start.Add(time.Duration(slot) * r.grid.Step)
	switch {
	case r.series.typical != nil:
		return inYear(start.In(r.series.typical.zone), leapYear)
	case r.grid.Year != 0:
		yearsIntoRun := start.Year() - r.grid.Start.Year()
		return inYear(start, r.grid.Year+yearsIntoRun)
	default:
		return start
	}
}

func (r *resampler) withinReach(from, until time.Time) bool {
	return until.Add(fillReach).After(r.fileStart()) && from.Add(-fillReach).Before(r.fileEnd())
}

func (r *resampler) fileStart() time.Time {
	return r.intervals[0].Start
}

func (r *resampler) fileEnd() time.Time {
	return r.intervals[len(r.intervals)-1].End
}

// mean averages the file over a stretch of time, with its gaps filled. fault describes
// the first conflict or gap there, and the mean is good in spite of it.
func (r *resampler) mean(from, until time.Time) (mean float64, fault error) {
	fault = r.conflictBetween(from, until)

	// next is the first interval that ends after the time that has been covered.
	next := sort.Search(len(r.intervals), func(i int) bool { return r.intervals[i].End.After(from) })
	for at := from; at.Before(until); {
		var piece Interval
		if next < len(r.intervals) && !r.intervals[next].Start.After(at) {
			piece = Interval{Start: at, End: earlier(until, r.intervals[next].End), Value: r.intervals[next].Value}
			next++
		} else {
			piece = r.fillGap(at, until, next)
			if fault == nil && r.grid.Fill != fillNaN {
				fault = r.gapError(at, next)
			}
		}
		mean += piece.Value * (float64(piece.length()) / float64(until.Sub(from)))
		at = piece.End
	}
	return mean, fault
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

// neighbours are the intervals around the gap before the interval next. Beyond the file's
// ends, both are the nearest one.
func (r *resampler) neighbours(next int) (before, after Interval) {
	return r.intervals[max(next-1, 0)], r.intervals[min(next, len(r.intervals)-1)]
}

// fillGap makes up a value from a time in a gap to the gap's end, or to until if that is earlier.
func (r *resampler) fillGap(from, until time.Time, next int) Interval {
	before, after := r.neighbours(next)
	piece := Interval{Start: from, End: until}
	if next < len(r.intervals) {
		piece.End = earlier(until, after.Start)
	}

	switch {
	case r.grid.Fill == fillNaN:
		piece.Value = math.NaN()
	case r.grid.Fill == fillZero:
		piece.Value = 0
	case r.grid.Fill == fillPrevious || before == after:
		piece.Value = before.Value
	default:
		piece.Value = interpolate(before, after, piece.middle())
	}
	return piece
}

// interpolate follows the straight line between the middles of two intervals.
func interpolate(before, after Interval, at time.Time) float64 {
	elapsed := float64(at.Sub(before.middle()))
	distance := float64(after.middle().Sub(before.middle()))
	return before.Value + (after.Value-before.Value)*elapsed/distance
}

func (r *resampler) gapError(at time.Time, next int) error {
	before, after := r.neighbours(next)
	if before == after {
		return input.Errorf(r.series.Path, after.Line,
			"no value for %s: the file runs from %s to %s; move start, or set year to take the dates from another year",
			r.formatTime(at), r.formatTime(r.fileStart()), r.formatTime(r.fileEnd()))
	}
	return input.Errorf(r.series.Path, after.Line,
		"no value for %s: there is a gap after line %d; %s", r.formatTime(at), before.Line, fillAdvice)
}

// conflictBetween describes the first conflict in a stretch of time, or gives nil.
func (r *resampler) conflictBetween(from, until time.Time) error {
	conflicts := r.series.Conflicts
	i := sort.Search(len(conflicts), func(i int) bool { return conflicts[i].End.After(from) })
	if i == len(conflicts) || !conflicts[i].Start.Before(until) {
		return nil
	}
	conflict := conflicts[i]
	return input.Errorf(r.series.Path, conflict.Line,
		"%s has two different values, here and on line %d; %s with the first",
		r.formatTime(conflict.Start), conflict.With.Line, fillAdvice)
}

// formatTime gives both the scenario's time and UTC, since the file may be in either. A
// typical year's times have no year.
func (r *resampler) formatTime(t time.Time) string {
	if r.series.typical != nil {
		return t.In(r.series.typical.zone).Format("2 January 15:04 MST")
	}
	local := t.In(r.grid.Start.Location()).Format(time.RFC3339)
	return local + " (" + t.UTC().Format("2006-01-02T15:04Z") + ")"
}
