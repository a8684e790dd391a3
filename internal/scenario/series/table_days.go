package series

import (
	"cmp"
	"slices"
)

// Some files have a row for each day, and a column for each of its intervals.
//
//	Giorno;00:00-00:15;00:15-00:30;…;23:45-00:00
//	17/02/2025;0,144;0,115;…;0,157

func hasRowForEachDay(t *table) bool {
	hasTime := func(s span) bool { return s.from.clock != 0 || s.hasEnd }
	return dayLabelsOf(t.header) != nil && !slices.ContainsFunc(t.spans, hasTime)
}

// unfoldedDateColumn follows the columns of a record, so that a message can quote the date.
const unfoldedDateColumn = recordUnitColumn + 1

// unfoldDays makes a table with a row for each value.
func unfoldDays(days *table) (*table, error) {
	labels := dayLabelsOf(days.header)
	firstLabel := days.headerOf(labels[0].column)
	for _, label := range labels {
		days.stamps.all = append(days.stamps.all, label.column)
	}
	if err := days.findGroups(); err != nil {
		return nil, err
	}
	seriesOfRow := make([]string, len(days.data))
	for _, g := range days.groups {
		for _, row := range g.rows {
			seriesOfRow[row] = g.name
		}
	}

	t := newUnfoldedTable(days)
	if isAllDigits(firstLabel) {
		t.doubts.add(days.headerLine(), "the numbered columns are read as the intervals of each row's day")
	}
	labelUnit, _ := unitInHeader(firstLabel)
	unitColumn := slices.IndexFunc(days.header, unitWords.isIn)
	labels = withLongDay(labels, days.header)
	for i, row := range days.data {
		if isNumber(row.Cell(max(len(days.header), labels[len(labels)-1].column+1))) {
			return nil, t.errorf(row.Line, "the row has more values than a day has intervals")
		}
		unitName := cmp.Or(row.Cell(unitColumn), labelUnit.name)
		for _, label := range labels {
			// An empty cell gets no row, or the spare columns of the autumn hour would repeat it every day.
			if meansNoValue(row.Cell(label.column)) {
				continue
			}
			cells := []string{seriesOfRow[i], row.Cell(label.column), unitName, days.stamps.text(row)}
			if err := t.addRow(Row{Line: row.Line, Cells: cells}, label.on(days.spans[i].from)); err != nil {
				return nil, err
			}
		}
	}
	if len(t.data) == 0 {
		return nil, days.noNumbersError()
	}
	return t, t.findGroups()
}

// newUnfoldedTable keeps what the format has said about the days.
func newUnfoldedTable(days *table) *table {
	t := newDocument(days.sheet)
	t.header = append(t.header, "date")
	t.stamps = onlyDateIn(unfoldedDateColumn)
	t.preamble = days.preamble
	t.doubts = days.doubts

	t.layout = days.layout
	t.layout.name += ", a row for each day"
	t.layout.groupColumn = recordSeriesColumn
	t.layout.valueColumn = recordValueColumn
	t.layout.countsIntervals = true
	return t
}

// withLongDay adds labels past the header's end, where the row of a 25-hour day may go on.
func withLongDay(labels []dayLabel, header []string) []dayLabel {
	last := labels[len(labels)-1]
	if last.column+1 != filledWidth(Row{Cells: header}) {
		return labels
	}
	step := last.until - last.from
	for last.until+step <= longestDay {
		last = dayLabel{column: last.column + 1, from: last.until, until: last.until + step}
		labels = append(labels, last)
	}
	return labels
}

func (l dayLabel) on(day stamp) span {
	written := span{from: day.date(), until: day.date(), hasEnd: true}
	written.from.clock = l.from
	written.until.clock = l.until
	return written
}
