package series

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// readSpans reads the time of each row, and drops the rows that only hold totals.
func (t *table) readSpans() error {
	reader := newStampReader()
	t.spans = make([]span, len(t.data))
	unreadable := make([]bool, len(t.data))
	withEnds := 0
	withClocks := 0
	for i, row := range t.data {
		if i > 0 && t.stamps.areSame(row, t.data[i-1]) {
			t.spans[i] = t.spans[i-1]
			unreadable[i] = unreadable[i-1]
		} else {
			written, ok := t.stamps.read(reader, row)
			t.spans[i] = written
			unreadable[i] = !ok
		}
		if t.spans[i].hasEnd {
			withEnds++
		}
		if t.spans[i].from.hasClock {
			withClocks++
		}
	}

	usual := rowStyle{hasEnd: 2*withEnds > len(t.data), hasClock: 2*withClocks > len(t.data)}
	if err := t.keepIntervalRows(usual, unreadable); err != nil {
		return err
	}

	t.readPeriodNumbers()
	if usual.hasEnd {
		includeLastDays(t.spans)
		closeRanges(t.spans)
	} else {
		carryMidnights(t.spans)
	}
	return nil
}

// keepIntervalRows drops the totals. Any other row must write its time in the usual way.
func (t *table) keepIntervalRows(usual rowStyle, unreadable []bool) error {
	kept := 0
	neighbour := t.data[min(1, len(t.data)-1)]
	for i, row := range t.data {
		written := &t.spans[i]
		if unreadable[i] {
			written = nil
		}
		if t.isLabelledTotal(row, written, usual) || t.hasTotalMark(row, neighbour) {
			t.doubts.add(row.Line, totalsLeftOut)
			continue
		}
		if written == nil || written.hasEnd != usual.hasEnd {
			return t.errorf(row.Line,
				"%q is not a date and time like those of the other rows", input.Clip(t.stamps.text(row)))
		}
		if kept < i {
			t.data[kept] = row
			t.spans[kept] = t.spans[i]
		}
		kept++
		neighbour = row
	}
	if kept == 0 {
		return t.errorf(t.firstDataLine(), "every row with a date is a total")
	}
	t.data = t.data[:kept]
	t.spans = t.spans[:kept]
	return nil
}

// includeLastDays lengthens days and months that are written by their last day, such as 1 to 31 January.
func includeLastDays(spans []span) {
	const shortestMonth = 28
	for _, s := range spans {
		// The order of day and month is not known yet.
		isMonth := min(s.from.first, s.from.second) == 1 && max(s.from.first, s.from.second) <= 12 &&
			max(s.until.first, s.until.second) >= shortestMonth
		if s.from.clock != 0 || s.until.clock != 0 || !isMonth && !s.from.sameDate(s.until) {
			return
		}
	}
	for i := range spans {
		spans[i].until.clock = oneDay
	}
}

// closeRanges lengthens intervals that are written by their last minute or second, such as
// 00:00 to 00:14:59, or by their first, such as 00:01 to 00:15. Most rows must be written so,
// or the row must be the last of its day, since a logged event may last 14 minutes by chance.
func closeRanges(spans []span) {
	for _, tick := range []time.Duration{time.Second, time.Minute} {
		var open []int
		for i := range spans {
			if lacksTick(&spans[i], tick) {
				open = append(open, i)
			}
		}
		for _, i := range open {
			s := &spans[i]
			switch {
			case 2*len(open) <= len(spans) && s.until.clock+tick != oneDay:
			case s.from.clock%shortestMeterStep == 0:
				s.until.clock += tick
			default:
				s.from.clock -= tick
			}
		}
	}
}

// lacksTick tells an interval that a tick at one end would bring onto a meter's steps.
func lacksTick(s *span, tick time.Duration) bool {
	const step = shortestMeterStep
	startsLate := s.from.clock%step == tick && s.until.clock%step == 0
	endsEarly := s.from.clock%step == 0 && s.until.clock%step == step-tick
	return startsLate || endsEarly
}

// carryMidnights makes 24:00 of a 00:00 that closes the day under whose date it stands.
func carryMidnights(spans []span) {
	for first := 0; first < len(spans); {
		midnight := spans[first].from
		end := first + 1
		for end < len(spans) && spans[end].from == midnight {
			end++
		}
		if midnight.clock == 0 && midnight.hasClock && closesItsDay(spans, first, end) {
			for i := first; i < end; i++ {
				spans[i].from.clock = oneDay
			}
		}
		first = end
	}
}

// closesItsDay tells whether the only neighbours of spans[first:end] on their date lie in its last hour.
func closesItsDay(spans []span, first, end int) bool {
	closes := false
	for _, i := range []int{first - 1, end} {
		if i < 0 || i == len(spans) || !spans[i].from.sameDate(spans[first].from) {
			continue
		}
		if spans[i].from.clock < oneDay-time.Hour {
			return false
		}
		closes = true
	}
	return closes
}
