package series

import (
	"slices"
	"strconv"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// periodWords head a column that numbers the intervals of each day.
var periodWords = newVocabulary(`
	hour hr he hora heure stunde ora uur timme tunti period periodo periode viertelstunde interval quarter isp`)

// meterSteps are the steps that meters and markets use, from the longest.
var meterSteps = []time.Duration{time.Hour, 30 * time.Minute, 15 * time.Minute, 10 * time.Minute, 5 * time.Minute}

// readSpans reads the time of each row, and drops the rows that only hold totals.
func (t *table) readSpans() error {
	reader := newStampReader()
	t.spans = make([]span, len(t.data))
	unreadable := map[int]bool{}
	withEnds := 0
	for i, row := range t.data {
		written, ok := t.stamps.read(reader, row)
		t.spans[i] = written
		if !ok {
			unreadable[i] = true
		}
		if written.hasEnd {
			withEnds++
		}
	}

	haveEnds := 2*withEnds > len(t.data)
	kept := 0
	for i, row := range t.data {
		fits := !unreadable[i] && t.spans[i].hasEnd == haveEnds
		if t.isLabelledTotal(row, t.spans[i], fits) {
			t.doubts.add(row.Line, totalsLeftOut)
			continue
		}
		if !fits {
			return t.errorf(row.Line,
				"%q is not a date and time like those of the other rows", input.Clip(t.stamps.text(row)))
		}
		t.data[kept] = row
		t.spans[kept] = t.spans[i]
		kept++
	}
	if kept == 0 {
		return t.errorf(t.firstDataLine(), "every row with a date is a total")
	}
	t.data = t.data[:kept]
	t.spans = t.spans[:kept]

	t.readPeriodNumbers()
	if haveEnds {
		closeRanges(t.spans)
	} else {
		carryMidnights(t.spans)
	}
	return nil
}

// readPeriodNumbers takes the time of day from a column that counts each day's hours,
// half-hours or quarter-hours, if the rows have only a date.
func (t *table) readPeriodNumbers() {
	if slices.ContainsFunc(t.spans, func(s span) bool { return s.from.clock != 0 || s.hasEnd }) {
		return
	}
	if dayLabelsOf(t.header) != nil {
		return
	}
	for column, header := range t.header {
		if t.stamps.includes(column) || !periodWords.isIn(header) {
			continue
		}
		numbers, ok := t.periodNumbersIn(column)
		if !ok {
			continue
		}
		step, ok := stepOfPeriods(slices.Max(numbers))
		if !ok {
			continue
		}
		for i, number := range numbers {
			t.spans[i].from.clock = time.Duration(number) * step
		}
		t.stamps.all = append(t.stamps.all, column)
		t.layout.countsIntervals = true
		t.layout.stampsAtEnd = nil
		t.layout.likelyAtEnd = slices.Min(numbers) > 0
		return
	}
}

// periodNumbersIn reports false unless the column counts up or down within some day.
func (t *table) periodNumbersIn(column int) (numbers []int, ok bool) {
	for i, row := range t.data {
		number, err := strconv.Atoi(row.Cell(column))
		if err != nil || number < 0 {
			return nil, false
		}
		numbers = append(numbers, number)
		if i > 0 && t.spans[i].from.sameDate(t.spans[i-1].from) && number != numbers[i-1] {
			ok = true
		}
	}
	return numbers, ok
}

// stepOfPeriods is the longest step at which so many periods fit into a day.
func stepOfPeriods(periods int) (time.Duration, bool) {
	for _, step := range meterSteps {
		if periods <= int(longestDay/step) {
			return step, true
		}
	}
	return 0, false
}

// closeRanges lengthens an interval that is written by its last minute or second, such as
// 00:00 to 00:14:59, or by its first, such as 00:01 to 00:15.
func closeRanges(spans []span) {
	for i := range spans {
		s := &spans[i]
		length := s.until.clock - s.from.clock
		for _, tick := range []time.Duration{time.Second, time.Minute} {
			step := length + tick
			if step != oneDay && !slices.Contains(meterSteps, (step+oneDay)%oneDay) {
				continue
			}
			step = (step+oneDay-1)%oneDay + 1 // the end may be on the next date
			if s.from.clock%step == 0 {
				s.until.clock += tick
			} else if s.until.clock%step == 0 && s.from.clock >= tick {
				s.from.clock -= tick
			}
		}
	}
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
