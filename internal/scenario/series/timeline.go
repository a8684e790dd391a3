package series

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

type span struct {
	from, until stamp
	hasEnd      bool
}

// placeInTime gives each reading its start in UTC, and its end if the file does.
func (r *reader) placeInTime(readings []Interval) ([]Interval, error) {
	spans := make([]span, len(r.data))
	for i, row := range r.data {
		var ok bool
		s := &spans[i]
		if s.from, s.until, s.hasEnd, ok = parseSpan(r.text(row)); !ok || s.hasEnd != spans[0].hasEnd {
			return nil, input.Errorf(r.Path, row.Line, "%q is not a date and time like those of the other rows", input.Clip(r.text(row)))
		}
	}
	order, err := r.findOrder(spans)
	if err != nil {
		return nil, err
	}
	if err := r.findZone(spans); err != nil {
		return nil, err
	}
	first, _ := spans[0].from.wall(order)
	last, _ := spans[len(spans)-1].from.wall(order)
	if last.Before(first) && !r.typical {
		slices.Reverse(spans)
		slices.Reverse(readings)
	}
	placed, seen := readings[:0], map[time.Time]bool{}
	for i, s := range spans {
		reading := readings[i]
		wall, ok := s.from.wall(order)
		if !ok {
			return nil, input.Errorf(r.Path, reading.Line, "there is no such date")
		}
		if r.hourly {
			wall = wall.Truncate(time.Hour)
		}
		starts := r.instantsOf(s.from, wall)
		if len(starts) == 0 {
			if math.IsNaN(reading.Value) {
				continue
			}
			return nil, input.Errorf(r.Path, reading.Line, "the clocks skip %s in %s, so the file is in another zone; set timezone, to UTC or a fixed offset such as +01:00",
				wall.Format("2006-01-02 15:04"), r.zone)
		}
		// The doubled hour is read in the order of the rows.
		reading.Start = starts[0]
		if len(starts) == 2 {
			if seen[wall] || len(placed) > 0 && placed[len(placed)-1].Start.After(starts[0]) {
				reading.Start = starts[1]
			}
			seen[wall] = true
		}
		if s.hasEnd {
			if reading.End = r.endOf(s, order, wall, reading.Start); reading.End.IsZero() {
				return nil, input.Errorf(r.Path, reading.Line, "the interval does not end after it starts")
			}
		}
		placed = append(placed, reading)
	}
	return placed, nil
}

func (r *reader) instantsOf(s stamp, wall time.Time) []time.Time {
	if s.hasOffset {
		return []time.Time{wall.Add(-time.Duration(s.offset) * time.Second)}
	}
	return instants(wall, r.zone)
}

// endOf takes the shortest reading of a label: publishers write the hour before
// a clock change both as 01:00 - 02:00 and as 01:00 - 03:00.
func (r *reader) endOf(s span, order dateOrder, startWall, start time.Time) (end time.Time) {
	wall, ok := s.until.wall(order)
	if !ok {
		return end
	}
	candidates := r.instantsOf(s.until, wall)
	if length := wall.Sub(startWall); length < 12*time.Hour {
		candidates = append(candidates, start.Add(length))
	}
	// SMARD dates the end of that hour a day too early.
	if length := wall.AddDate(0, 0, 1).Sub(startWall); length <= time.Hour && len(r.instantsOf(s.until, startWall.Add(length))) == 0 {
		candidates = append(candidates, start.Add(length))
	}
	for _, t := range candidates {
		if t.After(start) && (end.IsZero() || t.Before(end)) {
			end = t
		}
	}
	return end
}

func (r *reader) findZone(spans []span) error {
	if r.Timezone != "" {
		zone, ok := Zone(r.Timezone)
		if !ok {
			return input.Errorf(r.Path, 0, "unknown timezone %q; use one such as Europe/Zurich, UTC or +01:00", input.Clip(r.Timezone))
		}
		r.zone = zone
	}
	naive := slices.IndexFunc(spans, func(s span) bool { return !s.from.hasOffset })
	switch {
	case naive < 0:
		r.zone, r.out.Zone = cmp.Or(r.zone, time.UTC), "given in each stamp"
		return nil
	case r.zone == nil && r.Home == "":
		return input.Errorf(r.Path, r.data[naive].Line, "the stamps name no time zone; set timezone to one such as UTC, Europe/Zurich or +01:00")
	case r.zone == nil:
		r.zone, _ = Zone(r.Home)
		r.warn(r.data[naive].Line, "the stamps name no time zone, so they are read as %s; set timezone to say so or to change it", r.Home)
	}
	r.out.Zone = r.zone.String()
	return nil
}

// findOrder tells 03/04 from 04/03: by a number over 12, or else by the order in
// which the rows follow each other without a break.
func (r *reader) findOrder(spans []span) (dateOrder, error) {
	if order := cmp.Or(map[string]dateOrder{"dmy": dayFirst, "mdy": monthFirst}[r.DateOrder], r.order); order != unknownOrder {
		return order, nil
	}
	doubtful := -1
	for i, s := range spans {
		switch {
		case s.from.order != unknownOrder:
		case s.from.first > 12:
			return dayFirst, nil
		case s.from.second > 12:
			return monthFirst, nil
		case s.from.first != s.from.second && doubtful < 0:
			doubtful = i
		}
	}
	if doubtful < 0 {
		return dayFirst, nil
	}
	unbroken := func(order dateOrder) bool {
		for i := 1; i < len(spans); i++ {
			before, _ := spans[i-1].from.wall(order)
			if now, _ := spans[i].from.wall(order); now.Sub(before).Abs() > 12*time.Hour {
				return false
			}
		}
		return true
	}
	switch dmy, mdy := unbroken(dayFirst), unbroken(monthFirst); {
	case dmy && !mdy:
		return dayFirst, nil
	case mdy && !dmy:
		return monthFirst, nil
	}
	row := r.data[doubtful]
	return 0, input.Errorf(r.Path, row.Line, "%q may have the day or the month first; set date_order to dmy or mdy", input.Clip(r.text(row)))
}

// inferLengths gives sorted readings the step that the rows around them keep. A
// step must repeat to count, so a missing row is a gap and not a long interval.
func inferLengths(readings []Interval, atEnd, oneStep bool) bool {
	var times []time.Time
	for _, v := range readings {
		if len(times) == 0 || v.Start.After(times[len(times)-1]) {
			times = append(times, v.Start)
		}
	}
	if len(times) < 2 {
		return false
	}
	gaps, count := make([]time.Duration, len(times)-1), map[time.Duration]int{}
	var usual time.Duration
	for i := range gaps {
		gaps[i] = times[i+1].Sub(times[i])
		if count[gaps[i]]++; count[gaps[i]] > count[usual] || count[gaps[i]] == count[usual] && gaps[i] < usual {
			usual = gaps[i]
		}
	}
	if atEnd {
		slices.Reverse(gaps)
	}
	const repeats = 4
	lengths, step := make([]time.Duration, len(times)), usual
	for i := range lengths {
		if run := gaps[i:min(i+repeats, len(gaps))]; !oneStep && len(run) == repeats && slices.Min(run) == slices.Max(run) && run[0] <= max(usual, time.Hour) {
			step = run[0]
		}
		// A stamp that is a little early or late, or a day of 25 hours, is no gap.
		if lengths[i] = step; i < len(gaps) && gaps[i] < step+step/4 {
			lengths[i] = gaps[i]
		}
	}
	if atEnd {
		slices.Reverse(lengths)
	}
	at := 0
	for i := range readings {
		v := &readings[i]
		if v.Start.After(times[at]) {
			at++
		}
		if v.End = v.Start.Add(lengths[at]); atEnd {
			v.Start, v.End = v.Start.Add(-lengths[at]), v.Start
		}
	}
	return true
}

func holdUntilNext(readings []Interval) {
	for i := range readings {
		readings[i].End = readings[min(i+1, len(readings)-1)].Start
	}
}
