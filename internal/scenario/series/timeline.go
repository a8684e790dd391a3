package series

import (
	"slices"
	"time"
)

// shortInterval is the length under which an interval may be taken to last as long as its
// wall times say. A longer one, such as a day, does gain or lose the hour of a clock change.
const shortInterval = 12 * time.Hour

// timeline turns wall times into instants, row after row. It remembers the rows so far,
// because only their order tells the two passes of a repeated hour apart.
type timeline struct {
	*table
	timing *timing
	atEnd  bool
	clocks zoneClocks
	placed *placement

	// rowsAt counts the rows of each wall time that the clocks repeat, and passed those so far.
	rowsAt map[time.Time]int
	passed map[time.Time]int
	// countedDays holds the offset at midnight of each day whose times count from then.
	countedDays map[stamp]int
}

func newTimeline(t *table, timing *timing, atEnd bool) *timeline {
	return &timeline{
		table:  t,
		timing: timing,
		atEnd:  atEnd,
		clocks: zoneClocks{zone: timing.zone},
		placed: &placement{},
		rowsAt: map[time.Time]int{},
		passed: map[time.Time]int{},
	}
}

// placeAll gives each row its start in UTC, and its end if the file has one.
func (t *timeline) placeAll(rows []int) error {
	if t.runsBackward(rows) {
		rows = slices.Clone(rows)
		slices.Reverse(rows)
	}
	t.countedDays = t.findCountedDays(rows)

	walls := make([]time.Time, len(rows))
	for i, row := range rows {
		from := t.spans[row].from
		wall, exists := from.wallTime(t.timing.order)
		if !exists {
			return t.errorf(t.data[row].Line, "there is no such date")
		}
		if t.layout.stampsWithinHour {
			wall = wall.Truncate(time.Hour)
		}
		walls[i] = wall
		if !t.isSteady(from, wall) {
			t.rowsAt[wall]++
		}
	}

	t.placed.stamps = make([]Interval, 0, len(rows))
	t.placed.rows = make([]int, 0, len(rows))
	for i, row := range rows {
		if err := t.place(row, walls[i]); err != nil {
			return err
		}
	}
	return nil
}

// runsBackward tells a file that has its newest row first. It counts steps, because the days
// may run backward while each runs forward, and a typical year jumps between years.
func (t *timeline) runsBackward(rows []int) bool {
	balance := 0
	for i := 1; i < len(rows); i++ {
		before := t.spans[rows[i-1]].from.sortKey(t.timing.order)
		after := t.spans[rows[i]].from.sortKey(t.timing.order)
		if after > before {
			balance++
		}
		if after < before {
			balance--
		}
	}
	return balance < 0
}

// place adds a row at its time, or notes that there is no such time.
func (t *timeline) place(row int, wall time.Time) error {
	written := t.withCountedOffset(t.spans[row])
	reading := Interval{Line: t.data[row].Line}
	start, exists := t.findStart(written, wall)
	if !exists {
		t.placed.skipped = append(t.placed.skipped, row)
		return nil
	}
	reading.Start = start

	if written.hasEnd {
		reading.End = t.findEnd(written, wall, start)
		if reading.End.IsZero() {
			return t.errorf(reading.Line, "the interval does not end after it starts")
		}
	}
	t.placed.stamps = append(t.placed.stamps, reading)
	t.placed.rows = append(t.placed.rows, row)
	return nil
}

// isSteady tells a stamp that no clock change can touch.
func (t *timeline) isSteady(s stamp, wall time.Time) bool {
	_, steady := t.steadyOffset(s, wall)
	return steady
}

func (t *timeline) steadyOffset(s stamp, wall time.Time) (offsetSeconds int, ok bool) {
	if s.hasOffset {
		return s.offsetSeconds, true
	}
	return t.clocks.steadyOffset(wall)
}

// findStart gives the instant of a row's first stamp.
func (t *timeline) findStart(written span, wall time.Time) (start time.Time, exists bool) {
	if !written.from.hasOffset && max(written.from.clock, written.until.clock) > oneDay {
		return time.Time{}, false // only a counted day has a 25th hour
	}
	offset, isSteady := t.steadyOffset(written.from, wall)
	if isSteady {
		return atOffset(wall, offset), true
	}

	instants := instantsIn(t.timing.zone, wall)
	if t.atEnd {
		instants = endInstantsIn(t.timing.zone, wall)
	}
	if len(instants) == 0 {
		return time.Time{}, false
	}
	if len(instants) > 1 && t.isSecondPass(wall, instants) {
		return instants[1], true
	}
	return instants[0], true
}

// isSecondPass tells which of its two instants a repeated wall time means. If it has two
// rows, they are the two passes, be they an hour apart or next to each other.
func (t *timeline) isSecondPass(wall time.Time, instants []time.Time) bool {
	t.passed[wall]++
	if t.passed[wall] > 1 {
		return true
	}
	if len(t.placed.stamps) == 0 {
		return false
	}
	previous := t.placed.stamps[len(t.placed.stamps)-1]
	hasPassed := !previous.Start.Before(instants[0])
	if t.rowsAt[wall] != 2 {
		return hasPassed
	}
	if hasPassed {
		t.placed.doubts.add(previous.Line, "each time of the repeated autumn hour comes twice in a row, "+
			"and the earlier row of a pair is read as summer time")
	}
	return false
}

// instants lists what a stamp's wall time can mean: no instant, one or two.
func (t *timeline) instants(s stamp, wall time.Time) []time.Time {
	if s.hasOffset {
		return []time.Time{atOffset(wall, s.offsetSeconds)}
	}
	return instantsIn(t.timing.zone, wall)
}

// findEnd gives the earliest instant after start that an end stamp can mean, or the zero
// time. Publishers write the hour before a clock change as 01:00 - 02:00 or as 01:00 - 03:00.
func (t *timeline) findEnd(written span, startWall, start time.Time) time.Time {
	until := written.until
	endWall, exists := until.wallTime(t.timing.order)
	if !exists {
		return time.Time{}
	}
	writtenLength := endWall.Sub(startWall)
	offset, isSteady := t.steadyOffset(until, endWall)
	if isSteady && writtenLength > 0 && atOffset(startWall, offset).Equal(start) {
		return atOffset(endWall, offset)
	}

	candidates := t.instants(until, endWall)
	if writtenLength < shortInterval {
		candidates = append(candidates, start.Add(writtenLength))
	}

	// SMARD dates an end that falls on the skipped hour a day too early.
	dayLater := endWall.AddDate(0, 0, 1)
	correctedLength := dayLater.Sub(startWall)
	if correctedLength <= time.Hour && len(t.instants(until, startWall.Add(correctedLength))) == 0 {
		candidates = append(candidates, start.Add(correctedLength))
	}

	var end time.Time
	for _, candidate := range candidates {
		if candidate.After(start) && (end.IsZero() || candidate.Before(end)) {
			end = candidate
		}
	}
	return end
}
