package series

import (
	"math"
	"slices"
	"strings"
	"time"
)

const totalsLeftOut = "rows that hold the total of other rows are left out"

// totalTolerance is by what share a total may miss the sum of its rounded parts.
const totalTolerance = 0.01

var totalWords = newVocabulary(`total* *totaal totaux sum summe *summe summa somme suma gesamt* subtotal yhteensa`)

// rowStyle is how most rows of a table write their time.
type rowStyle struct {
	hasEnd   bool
	hasClock bool
}

// isLabelledTotal tells a row that says it is a total: by a word in place of its time, or by
// naming whole days where other rows do not. written is nil if its time cannot be read.
func (t *table) isLabelledTotal(row Row, written *span, usual rowStyle) bool {
	if written == nil {
		return slices.ContainsFunc(row.Cells, totalWords.isIn)
	}
	lacksClock := usual.hasClock && !written.from.hasClock && !written.until.hasClock
	switch {
	case lacksClock && (written.hasEnd || usual.hasEnd):
		return true
	case lacksClock:
		return t.stamps.start.clock != noColumn && slices.ContainsFunc(row.Cells, totalWords.isIn)
	case written.hasEnd && !usual.hasEnd:
		return !written.from.sameDate(written.until) || written.until.clock-written.from.clock >= shortInterval
	default:
		return false
	}
}

// hasTotalMark tells a row with a stamp that has a word such as "Total" where its neighbour has
// nothing, or the number of its hour.
func (t *table) hasTotalMark(row, neighbour Row) bool {
	for column, cell := range row.Cells {
		if cell == "" || mayBeNumber(cell) {
			continue
		}
		usual := neighbour.Cell(column)
		if usual != "" && !startsWithDigit(usual) {
			continue
		}
		isTotalWord := !strings.Contains(cell, " ") && totalWords.has(strings.ToLower(cell))
		if isTotalWord && (usual == "" || periodWords.isIn(t.headerOf(column))) {
			return true
		}
	}
	return false
}

// dropCoveringTotals removes each reading that spans several others, if it lasts a day or
// more, or holds their sum. The readings are sorted, and have their ends.
func (r *reader) dropCoveringTotals(readings []Interval) []Interval {
	var totals []int
	for i, reading := range readings {
		parts := partsWithin(readings, i)
		if len(parts) < 2 {
			continue
		}
		if reading.length() >= shortestDay || isSumOf(reading.Value, parts) {
			totals = append(totals, i)
		}
	}
	return r.without(readings, totals)
}

// maxRowsAtOneStart bounds the search among rows that start together: an interval, and the
// totals of its hour, day, week, month and year.
const maxRowsAtOneStart = 6

// partsWithin lists the shorter readings that follow each other inside one.
func partsWithin(readings []Interval, at int) []Interval {
	whole := readings[at]
	first := at
	for first > max(0, at-maxRowsAtOneStart) && readings[first-1].Start.Equal(whole.Start) {
		first--
	}

	// Two parts are enough to tell a long total, and a short one has no more than a day.
	var parts []Interval
	reached := whole.Start
	for i := first; i < min(len(readings), first+maxRowsPerDay) && readings[i].Start.Before(whole.End); i++ {
		if i != at && !readings[i].Start.Before(reached) && readings[i].length() < whole.length() {
			parts = append(parts, readings[i])
			reached = readings[i].End
		}
	}
	return parts
}

// maxRowsPerDay is that of a reading a minute, and a total.
const maxRowsPerDay = int(longestDay/time.Minute) + 1

// dropDailyTotals removes a second reading at one stamp, if it holds the sum of the day that
// starts or ends there. The readings are sorted.
func (r *reader) dropDailyTotals(readings []Interval) []Interval {
	var totals []int
	for i := 1; i < len(readings); i++ {
		isPair := readings[i].Start.Equal(readings[i-1].Start) && readings[i].Value != readings[i-1].Value
		if !isPair || i > 1 && readings[i].Start.Equal(readings[i-2].Start) {
			continue
		}
		total := i
		part := i - 1
		if readings[part].Value > readings[total].Value {
			total, part = part, total
		}
		rest := r.restOfDay(readings[i+1:], readings[i].Start)
		if len(rest) > 1 && isSumOf(readings[total].Value-readings[part].Value, rest) {
			totals = append(totals, total)
		}
	}
	return r.without(readings, totals)
}

// restOfDay is the first of the readings, up to the next midnight. It is empty unless start is a midnight.
func (r *reader) restOfDay(readings []Interval, start time.Time) []Interval {
	local := start.In(r.timing.zone)
	if local.Hour() != 0 || local.Minute() != 0 {
		return nil
	}
	end := local.AddDate(0, 0, 1)
	count := 0
	for count < len(readings) && readings[count].Start.Before(end) {
		count++
	}
	return readings[:count]
}

func isSumOf(total float64, parts []Interval) bool {
	sum := 0.0
	for _, part := range parts {
		if !part.isMissing() {
			sum += part.Value
		}
	}
	return math.Abs(total-sum) <= totalTolerance*math.Abs(total)
}

// without removes the totals at the given places, which are in order, and says so.
func (r *reader) without(readings []Interval, totals []int) []Interval {
	if len(totals) == 0 {
		return readings
	}
	r.out.doubts.add(readings[totals[0]].Line, totalsLeftOut)
	kept := readings[:0]
	for i, reading := range readings {
		if len(totals) > 0 && totals[0] == i {
			totals = totals[1:]
			continue
		}
		kept = append(kept, reading)
	}
	return kept
}
