package series

import (
	"slices"
	"strings"
)

// timeField is one of the times that a row tells, in one cell or in two.
type timeField struct {
	date  int // the date, with or without the time of day
	clock int // the time of day, or noColumn
}

func (f timeField) read(reader *stampReader, row Row) (span, bool) {
	return reader.cells(row.Cell(f.date), row.Cell(f.clock))
}

func (f timeField) text(row Row) string {
	return strings.TrimSpace(row.Cell(f.date) + " " + row.Cell(f.clock))
}

// follows tells whether no other column lies between two fields.
func (f timeField) follows(before timeField) bool {
	isNext := func(column int) bool { return column > 0 && (column == before.date+1 || column == before.clock+1) }
	return isNext(f.date) || isNext(f.clock)
}

// fields joins each time of day with its date. There is at least one field, and the
// fields come in the order of their columns.
func (b ballot) fields() []timeField {
	var fields []timeField
	var days []int
	for _, column := range b.dates {
		if b.hasTimesOfDay(column) {
			fields = append(fields, timeField{date: column, clock: noColumn})
		} else {
			days = append(days, column)
		}
	}

	for i, clock := range b.clocks {
		if len(days) == 0 {
			break
		}
		day := nearestColumn(days, clock)
		if len(days) == len(b.clocks) {
			day = days[i]
		}
		// With a row for each day, a time of day further off is that of a sunrise or a peak.
		isBeside := clock == day+1 || slices.Contains(b.clocks, day+1) && clock == day+2
		if isBeside || b.repeats(day) {
			fields = append(fields, timeField{date: day, clock: clock})
		}
	}

	// A date alone counts unless it only says which day a finer stamp belongs to.
	isFiner := len(fields) > 0
	for _, day := range days {
		isTaken := slices.ContainsFunc(fields, func(f timeField) bool { return f.date == day })
		if !isTaken && (!isFiner || !b.repeats(day)) {
			fields = append(fields, timeField{date: day, clock: noColumn})
		}
	}
	slices.SortStableFunc(fields, func(a, b timeField) int { return a.date - b.date })
	return b.withoutConstants(fields)
}

// hasTimesOfDay is false for a column of dates. In a workbook, those come with a midnight.
func (b ballot) hasTimesOfDay(column int) bool {
	return slices.ContainsFunc(b.rows, func(row Row) bool {
		written, _ := parseSpan(row.Cell(column))
		return written.from.clock != 0 || written.hasEnd
	})
}

// repeats tells whether some row has the same cell as the one before.
func (b ballot) repeats(column int) bool {
	for i := 1; i < len(b.rows); i++ {
		if b.rows[i].Cell(column) == b.rows[i-1].Cell(column) {
			return true
		}
	}
	return false
}

// withoutConstants drops the fields that never change, such as the time of the download.
func (b ballot) withoutConstants(fields []timeField) []timeField {
	changing := slices.DeleteFunc(slices.Clone(fields), func(f timeField) bool {
		first := f.text(b.rows[0])
		return !slices.ContainsFunc(b.rows, func(row Row) bool { return f.text(row) != first })
	})
	if len(changing) == 0 {
		return fields
	}
	return changing
}

// nearestColumn prefers the left one of two.
func nearestColumn(columns []int, to int) int {
	distance := func(column int) int { return max(column-to, to-column) }
	return slices.MinFunc(columns, func(a, b int) int { return distance(a) - distance(b) })
}
