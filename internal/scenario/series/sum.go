package series

import (
	"slices"
	"strings"
	"time"
)

// readSum reads channels and adds them up.
func (t *table) readSum(channels []channel, o Options) (*Series, error) {
	var parts []*Series
	for _, c := range channels {
		part, err := t.readChannel(c, o)
		if err != nil {
			return nil, err
		}
		if len(part.Intervals) > 0 {
			parts = append(parts, part)
		}
	}
	if len(parts) == 0 {
		return nil, t.noValuesError(t.nameOf(channels[0]))
	}
	if len(parts) == 1 {
		return parts[0], nil
	}

	sum := *parts[0]
	sum.Conflicts = nil
	var names []string
	for _, part := range parts {
		names = append(names, part.Column)
		sum.Conflicts = append(sum.Conflicts, part.Conflicts...)
		sum.doubts.addAll(part.doubts)
	}
	if slices.ContainsFunc(parts, isNotEnergy) {
		return nil, t.errorf(t.headerLine(), "several columns fit; set column to one of %s", quoteAll(names))
	}
	if slices.ContainsFunc(channels, func(c channel) bool { return t.flowOf(c) != t.flowOf(channels[0]) }) {
		sum.doubts.addf(t.firstDataLine(), "%s are read as one series; set column to one of them", quoteAll(names))
	}
	slices.SortStableFunc(sum.Conflicts, func(a, b Conflict) int { return byStart(a.Interval, b.Interval) })
	sum.Column = strings.Join(names, " + ")
	sum.Intervals = addUp(parts)
	if slices.ContainsFunc(names, vagueTariffNames.isIn) && flowAtOnce(parts, &sum) {
		sum.doubts.addf(t.headerLine(),
			"%s are added up as tariffs, though they count at the same times; set column to one of them if not",
			quoteAll(names))
	}
	return &sum, nil
}

// flowAtOnce tells whether most of the sum's flows come from two parts or more. A tariff rests while another counts.
func flowAtOnce(parts []*Series, sum *Series) bool {
	countFlows := func(s *Series) int {
		count := 0
		for _, interval := range s.Intervals {
			if interval.Value != 0 {
				count++
			}
		}
		return count
	}
	inParts := 0
	for _, part := range parts {
		inParts += countFlows(part)
	}
	return 2*(inParts-countFlows(sum)) > countFlows(sum)
}

func isNotEnergy(s *Series) bool {
	return s.Quantity != Power && s.Quantity != Heat
}

// addUp sums series, and cuts time wherever one of them does.
//
// Registers either take turns, so that one with no value adds nothing, or they run side by
// side. Then a gap in one is a gap in the sum.
func addUp(parts []*Series) []Interval {
	rest := make([][]Interval, len(parts))
	values := 0
	for i, part := range parts {
		rest[i] = part.Intervals
		values += len(part.Intervals)
	}

	sum := make([]Interval, 0, values)
	hasGap := make([]bool, 0, values)
	var now time.Time
	for {
		next, ok := nextStretch(rest, now)
		if !ok {
			break
		}
		someGap := false
		for i, intervals := range rest {
			switch {
			case len(intervals) == 0:
			case intervals[0].Start.After(next.Start):
				someGap = someGap || len(intervals) < len(parts[i].Intervals)
			default:
				next.Value += intervals[0].Value
				next.Line = intervals[0].Line
				if !intervals[0].End.After(next.End) {
					rest[i] = intervals[1:]
				}
			}
		}
		sum = append(sum, next)
		hasGap = append(hasGap, someGap)
		now = next.End
	}

	// Side by side, most stretches have values in two parts or more.
	runSideBySide := 2*(values-len(sum)) > len(sum)
	if !runSideBySide {
		return sum
	}
	kept := sum[:0]
	for i, interval := range sum {
		if !hasGap[i] {
			kept = append(kept, interval)
		}
	}
	return kept
}

// nextStretch is the next time from now on in which no series changes. It reports false at the end.
func nextStretch(rest [][]Interval, now time.Time) (next Interval, ok bool) {
	for _, intervals := range rest {
		if len(intervals) > 0 && (!ok || intervals[0].Start.Before(next.Start)) {
			next = Interval{Start: intervals[0].Start, End: intervals[0].End}
			ok = true
		}
	}
	if next.Start.Before(now) {
		next.Start = now
	}
	for _, intervals := range rest {
		if len(intervals) == 0 {
			continue
		}
		change := intervals[0].End
		if intervals[0].Start.After(next.Start) {
			change = intervals[0].Start
		}
		if change.Before(next.End) {
			next.End = change
		}
	}
	return next, ok
}
