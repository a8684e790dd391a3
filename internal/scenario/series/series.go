package series

import (
	"math"
	"time"
)

// Interval is a stretch of time with one value, in the product's unit.
type Interval struct {
	Start time.Time
	End   time.Time
	Value float64
	Line  int // in the file
}

func (v Interval) length() time.Duration {
	return v.End.Sub(v.Start)
}

func (v Interval) middle() time.Time {
	return v.Start.Add(v.length() / 2)
}

func (v Interval) isEmpty() bool {
	return !v.End.After(v.Start)
}

// isMissing tells a reading whose cell held no value.
func (v Interval) isMissing() bool {
	return math.IsNaN(v.Value)
}

func byStart(a, b Interval) int {
	return a.Start.Compare(b.Start)
}

// Conflict is a second value for a time.
type Conflict struct {
	Interval
	// With is the interval whose value was kept.
	With Interval
}

// Series is one column of a file.
type Series struct {
	// These say how the file was understood, in words for the user.
	Path   string
	Layout string
	Column string
	Unit   string // the file's
	Zone   string

	Quantity Quantity
	// Intervals are in the order of time, and do not overlap.
	Intervals []Interval
	// Conflicts are intervals that overlap one in Intervals with another value.
	Conflicts []Conflict
	Warnings  []string

	// doubts become the Warnings.
	doubts doubts
	// isCounted is set if the values are the rises of a counter.
	isCounted bool
	// typical is nil unless the file holds a typical year.
	typical *typicalYear
}

// Gaps lists the stretches with no value, each with the line that follows it.
func (s *Series) Gaps() []Interval {
	intervals := s.timeline()
	var gaps []Interval
	for i := 1; i < len(intervals); i++ {
		before := intervals[i-1]
		after := intervals[i]
		if after.Start.After(before.End) {
			gaps = append(gaps, Interval{Start: before.End, End: after.Start, Line: after.Line})
		}
	}
	return gaps
}

// timeline is the intervals in which times are looked up.
func (s *Series) timeline() []Interval {
	if s.typical != nil {
		return s.typical.intervals
	}
	return s.Intervals
}

// add appends a reading that has a value. Readings must come in the order of their
// starts. Where one overlaps the one before, the earlier keeps that time.
func (s *Series) add(reading Interval) {
	if reading.isMissing() || reading.isEmpty() {
		return
	}
	if len(s.Intervals) > 0 {
		last := s.Intervals[len(s.Intervals)-1]
		if reading.Start.Before(last.End) {
			if reading.Value != last.Value {
				s.Conflicts = append(s.Conflicts, Conflict{Interval: reading, With: last})
			}
			reading.Start = last.End
		}
	}
	if !reading.isEmpty() {
		s.Intervals = append(s.Intervals, reading)
	}
}
