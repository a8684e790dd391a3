package series

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// shortInterval is the length under which an interval may be taken to last as long as its
// wall times say. A longer one, such as a day, does gain or lose the hour of a clock change.
const shortInterval = 12 * time.Hour

// placeInTime gives each reading its start in UTC, and its end if the file has one.
func (r *reader) placeInTime(readings []Interval) ([]Interval, error) {
	spans, err := r.parseSpans()
	if err != nil {
		return nil, err
	}
	order, err := r.pickDateOrder(spans)
	if err != nil {
		return nil, err
	}
	if err := r.findZone(spans); err != nil {
		return nil, err
	}

	// A typical year may end in an earlier year than it begins, and still run forward.
	if runsBackward(spans, order) && !r.layout.typicalYear {
		slices.Reverse(spans)
		slices.Reverse(readings)
	}

	line := &timeline{reader: r, order: order, placed: readings[:0], repeated: map[time.Time]bool{}}
	for i, written := range spans {
		if err := line.place(readings[i], written); err != nil {
			return nil, err
		}
	}
	return line.placed, nil
}

// parseSpans reads the time of each data row.
func (t *table) parseSpans() ([]span, error) {
	spans := make([]span, len(t.data))
	for i, row := range t.data {
		text := t.stamps.text(row)
		written, ok := parseSpan(text)
		spans[i] = written
		if !ok || written.hasEnd != spans[0].hasEnd {
			return nil, t.errorf(row.Line, "%q is not a date and time like those of the other rows", input.Clip(text))
		}
	}
	return spans, nil
}

// runsBackward tells a file that has its newest row first.
func runsBackward(spans []span, order dateOrder) bool {
	first, _ := spans[0].from.wallTime(order)
	last, _ := spans[len(spans)-1].from.wallTime(order)
	return last.Before(first)
}

// timeline turns wall times into instants, row after row. It remembers the rows so far,
// because only their order tells the two passes of a repeated hour apart.
type timeline struct {
	*reader
	order  dateOrder
	placed []Interval
	// repeated holds the wall times of a repeated hour that have had a row.
	repeated map[time.Time]bool
}

// place adds a reading at the time that its row gives.
func (t *timeline) place(reading Interval, written span) error {
	wall, exists := written.from.wallTime(t.order)
	if !exists {
		return t.errorf(reading.Line, "there is no such date")
	}
	if t.layout.stampsWithinHour {
		wall = wall.Truncate(time.Hour)
	}

	starts := t.instants(written.from, wall)
	if len(starts) == 0 && reading.isMissing() {
		return nil // some publishers keep an empty row for the skipped hour
	}
	if len(starts) == 0 {
		return t.errorf(reading.Line,
			"the clocks skip %s in %s, so the file is in another zone; "+
				"set timezone, to UTC or a fixed offset such as +01:00",
			wall.Format("2006-01-02 15:04"), t.zone)
	}
	reading.Start = starts[0]
	if len(starts) == 2 {
		if t.isSecondPass(wall, starts[0]) {
			reading.Start = starts[1]
		}
		t.repeated[wall] = true
	}

	if written.hasEnd {
		reading.End = t.findEnd(written.until, wall, reading.Start)
		if reading.End.IsZero() {
			return t.errorf(reading.Line, "the interval does not end after it starts")
		}
	}
	t.placed = append(t.placed, reading)
	return nil
}

// instants lists what a stamp's wall time can mean: no instant, one or two.
func (t *timeline) instants(s stamp, wall time.Time) []time.Time {
	if s.hasOffset {
		return []time.Time{atOffset(wall, s.offsetSeconds)}
	}
	return instantsIn(t.zone, wall)
}

// isSecondPass tells whether the rows have already passed a repeated wall time once.
func (t *timeline) isSecondPass(wall, firstInstant time.Time) bool {
	if t.repeated[wall] {
		return true
	}
	return len(t.placed) > 0 && t.placed[len(t.placed)-1].Start.After(firstInstant)
}

// findEnd gives the earliest instant after start that an end stamp can mean, or the zero
// time. Publishers write the hour before a clock change as 01:00 - 02:00 or as 01:00 - 03:00.
func (t *timeline) findEnd(until stamp, startWall, start time.Time) time.Time {
	endWall, exists := until.wallTime(t.order)
	if !exists {
		return time.Time{}
	}
	candidates := t.instants(until, endWall)
	writtenLength := endWall.Sub(startWall)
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
