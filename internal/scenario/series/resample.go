package series

import (
	"slices"
	"sort"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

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

// leapYear holds a typical year, because it has every date.
const leapYear = 2000

func inYear(t time.Time, year int) time.Time {
	day := t.Day()
	if t.Month() == time.February && day == 29 && time.Date(year, 2, 29, 0, 0, 0, 0, time.UTC).Day() != 29 {
		day = 28
	}
	return time.Date(year, t.Month(), day, t.Hour(), t.Minute(), t.Second(), 0, t.Location())
}

// foldIntoOneYear leaves a file alone that has some date twice: it spans years.
func (s *Series) foldIntoOneYear(zone *time.Location) {
	var year, spare []Interval
	hasLeapDay := false
	for _, v := range s.Intervals {
		length := v.End.Sub(v.Start)
		v.Start = inYear(v.Start.In(zone), leapYear)
		v.End = v.Start.Add(length)
		year = append(year, v)
		hasLeapDay = hasLeapDay || v.Start.YearDay() == 60
		if v.Start.YearDay() == 59 {
			spare = append(spare, Interval{v.Start.AddDate(0, 0, 1), v.End.AddDate(0, 0, 1), v.Value, v.Line})
		}
	}
	if !hasLeapDay {
		year = append(year, spare...)
	}
	slices.SortFunc(year, func(a, b Interval) int { return a.Start.Compare(b.Start) })
	for i := 1; i < len(year); i++ {
		if year[i].Start.Equal(year[i-1].Start) {
			return
		}
	}
	s.typical, s.typicalZone = year, zone
}

// Resample gives each slot's mean, which keeps energy. It also counts the slots
// that needed the fill.
func (s *Series) Resample(g Grid) (values []float64, filled int, err error) {
	values = make([]float64, g.Slots)
	for slot := range values {
		from, intervals := g.Start.Add(time.Duration(slot)*g.Step), s.Intervals
		switch {
		case s.typical != nil:
			from, intervals = inYear(from.In(s.typicalZone), leapYear), s.typical
		case g.Year != 0:
			from = inYear(from, from.Year()+g.Year-g.Start.Year())
		}
		mean, trouble := s.mean(intervals, from, from.Add(g.Step), g)
		if trouble != nil {
			if g.Fill == "" || !s.covers(intervals, from, g.Step) {
				return nil, 0, trouble
			}
			filled++
		}
		values[slot] = mean
	}
	return values, filled, nil
}

// covers keeps a fill from inventing data for a file of the wrong period.
func (s *Series) covers(intervals []Interval, from time.Time, step time.Duration) bool {
	const reach = 24 * time.Hour
	return from.Add(step+reach).After(intervals[0].Start) && from.Add(-reach).Before(intervals[len(intervals)-1].End)
}

func (s *Series) mean(intervals []Interval, from, until time.Time, g Grid) (mean float64, trouble error) {
	show := func(t time.Time) string {
		if s.typical != nil {
			return t.In(s.typicalZone).Format("2 January 15:04 MST")
		}
		return t.In(g.Start.Location()).Format(time.RFC3339) + " (" + t.UTC().Format("2006-01-02T15:04Z") + ")"
	}
	const advice = "set fill to linear, previous or zero to go on"
	if i := sort.Search(len(s.Conflicts), func(i int) bool { return s.Conflicts[i].End.After(from) }); i < len(s.Conflicts) && s.Conflicts[i].Start.Before(until) {
		c := s.Conflicts[i]
		trouble = input.Errorf(s.Path, c.Line, "%s has two different values, here and on line %d; %s with the first", show(c.Start), c.With.Line, advice)
	}
	i := sort.Search(len(intervals), func(i int) bool { return intervals[i].End.After(from) })
	for at := from; at.Before(until); {
		var value float64
		end := until
		if i < len(intervals) && !intervals[i].Start.After(at) {
			end, value = earlier(until, intervals[i].End), intervals[i].Value
			i++
		} else {
			before, after := intervals[max(i-1, 0)], intervals[min(i, len(intervals)-1)]
			if i < len(intervals) {
				end = earlier(until, after.Start)
			}
			value = fillValue(g.Fill, before, after, at.Add(end.Sub(at)/2))
			if trouble == nil && before == after {
				trouble = input.Errorf(s.Path, after.Line, "no value for %s: the file runs from %s to %s; move start, or set year to take the dates from another year",
					show(at), show(intervals[0].Start), show(intervals[len(intervals)-1].End))
			} else if trouble == nil {
				trouble = input.Errorf(s.Path, after.Line, "no value for %s: there is a gap after line %d; %s", show(at), before.Line, advice)
			}
		}
		mean += value * (float64(end.Sub(at)) / float64(until.Sub(from)))
		at = end
	}
	return mean, trouble
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func fillValue(fill string, before, after Interval, at time.Time) float64 {
	switch {
	case fill == "zero":
		return 0
	case fill == "previous" || before == after:
		return before.Value
	}
	middle := func(v Interval) time.Time { return v.Start.Add(v.End.Sub(v.Start) / 2) }
	return before.Value + (after.Value-before.Value)*float64(at.Sub(middle(before)))/float64(middle(after).Sub(middle(before)))
}

// Gaps lists the stretches with no value, each with the line that follows it.
func (s *Series) Gaps() []Interval {
	intervals := s.Intervals
	if s.typical != nil {
		intervals = s.typical
	}
	var gaps []Interval
	for i := 1; i < len(intervals); i++ {
		if intervals[i].Start.After(intervals[i-1].End) {
			gaps = append(gaps, Interval{Start: intervals[i-1].End, End: intervals[i].Start, Line: intervals[i].Line})
		}
	}
	return gaps
}
