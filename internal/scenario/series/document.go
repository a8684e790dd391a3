package series

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// A document is a file that is no table, such as XML. Its reader lists its values as records,
// which make a table with a row for each.

// documentValueHeader heads the values of a table that is made of records.
const documentValueHeader = "value"

// The columns of such a table.
const (
	recordSeriesColumn = iota
	recordValueColumn
	recordUnitColumn
)

// record is one value. The records of one series have one name, which may be empty.
type record struct {
	line   int
	series string
	value  string
	unit   string
}

func newDocument(sheet *Sheet) *table {
	t := newTable(sheet)
	t.header = []string{"series", documentValueHeader, "unit"}
	t.layout.groupColumn = recordSeriesColumn
	t.layout.valueColumn = recordValueColumn
	t.layout.decimalMark = pointMark
	t.layout.neverCounts = true
	return t
}

// addRecord adds a value that lasts from start for some length.
func (t *table) addRecord(r record, start time.Time, length time.Duration) error {
	end := start.Add(length)
	if start.Year() < minYear || end.Year() > maxYear || length <= 0 {
		return t.errorf(r.line, "the value needs a length, and a time from the year %d to %d", minYear, maxYear)
	}
	return t.addRow(Row{Line: r.line, Cells: []string{r.series, r.value, r.unit}},
		span{from: stampAt(start), until: stampAt(end), hasEnd: true})
}

func (t *table) addRow(row Row, written span) error {
	if len(t.data) == maxRows {
		return tooManyRows(t.sheet.Path)
	}
	t.data = append(t.data, row)
	t.spans = append(t.spans, written)
	return nil
}

// instantAt reads the time in an element's child. One with no offset is in UTC, as the
// standards of these documents demand.
func (t *table) instantAt(parent *element, path ...string) (time.Time, error) {
	text := parent.textAt(path...)
	written, isStamp := parseStamp(text)
	wall, exists := written.wallTime(dayFirst)
	if !isStamp || !exists {
		return time.Time{}, t.errorf(parent.line,
			"%s must be a date and time, not %q", path[len(path)-1], input.Clip(text))
	}
	return atOffset(wall, written.offsetSeconds), nil
}

// period is a stretch of time whose values are numbered from 1.
type period struct {
	start time.Time
	step  time.Duration
	steps int
}

// newPeriod checks that the step divides the stretch.
func (t *table) newPeriod(line int, start, end time.Time, step time.Duration) (period, error) {
	length := end.Sub(start)
	if length <= 0 || length%step != 0 {
		return period{}, t.errorf(line, "the period is no whole number of steps of %s", step)
	}
	return period{start: start, step: step, steps: int(length / step)}, nil
}

// addAt adds the value at a position in a period.
func (t *table) addAt(p period, position int, r record) error {
	if position < 1 || position > p.steps {
		return t.errorf(r.line, "the position must be from 1 to %d, the steps of its period", p.steps)
	}
	return t.addRecord(r, p.start.Add(time.Duration(position-1)*p.step), p.step)
}
