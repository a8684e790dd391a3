package series

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// reader turns one column of a table into a Series. Its steps pass on readings: one
// Interval for each row, which they fill in bit by bit. A missing value is NaN.
type reader struct {
	*table
	layout  *layout
	options Options
	// zone is that of the stamps with no offset. findZone sets it.
	zone *time.Location
	out  *Series
}

// Series reads one column.
func (s *Sheet) Series(o Options) (*Series, error) {
	t, l, err := recognise(s)
	if err != nil {
		return nil, err
	}
	r := &reader{
		table:   t,
		layout:  l,
		options: o,
		out:     &Series{Path: s.Path, Layout: l.name},
	}
	if err := r.read(); err != nil {
		return nil, err
	}
	return r.out, nil
}

func (r *reader) read() error {
	column, err := r.pickColumn()
	if err != nil {
		return err
	}
	r.out.Column += r.label(column)

	u, err := r.pickUnit(column)
	if err != nil {
		return err
	}
	r.out.Unit = u.name
	r.out.Quantity = u.quantity

	readings, err := r.readValues(column)
	if err != nil {
		return err
	}
	readings, err = r.placeInTime(readings)
	if err != nil {
		return err
	}
	readings, err = r.makeIntervals(readings, column, u)
	if err != nil {
		return err
	}

	for _, reading := range readings {
		reading.Value = u.toRate(reading.Value, reading.length())
		r.out.add(reading)
	}
	if len(r.out.Intervals) == 0 {
		return r.errorf(r.firstDataLine(), "column %q has no values", input.Clip(r.out.Column))
	}
	if r.layout.typicalYear {
		r.out.typical = foldIntoOneYear(r.out.Intervals, r.zone)
	}
	return nil
}

func (r *reader) warn(line int, format string, args ...any) {
	r.out.Warnings = append(r.out.Warnings, r.errorf(line, format, args...).Error())
}

// readValues gives each row's value and line.
func (r *reader) readValues(column int) ([]Interval, error) {
	mark, err := r.pickDecimalMark(column)
	if err != nil {
		return nil, err
	}

	readings := make([]Interval, len(r.data))
	for i, row := range r.data {
		if r.isSplitByDecimalComma(row) {
			return nil, r.errorf(row.Line,
				"the row has more cells than the header: a decimal comma needs quotes, or another separator")
		}
		readings[i] = Interval{Value: math.NaN(), Line: row.Line}
		cell := row.Cell(column)
		if meansNoValue(cell) {
			continue
		}
		value, ok := ParseNumber(cell, mark)
		if !ok {
			return nil, r.errorf(row.Line, "%q is not a number with the decimal mark %q", input.Clip(cell), mark)
		}
		readings[i].Value = value
	}
	return readings, nil
}

func (r *reader) pickDecimalMark(column int) (byte, error) {
	switch {
	case r.options.Decimal == decimalPoint:
		return pointMark, nil
	case r.options.Decimal == decimalComma:
		return commaMark, nil
	case r.layout.decimalMark != unknownMark:
		return r.layout.decimalMark, nil
	default:
		return r.findDecimalMark(column)
	}
}

// isSplitByDecimalComma tells a row in which an unquoted 1,5 has become two cells.
func (t *table) isSplitByDecimalComma(row Row) bool {
	if t.sheet.separator != ',' || len(t.header) == 0 {
		return false
	}
	return startsWithDigit(row.Cell(len(t.header)))
}

// makeIntervals sorts the readings, and gives each the stretch of time that it stands for.
func (r *reader) makeIntervals(readings []Interval, column int, u unit) ([]Interval, error) {
	slices.SortStableFunc(readings, byStart)
	header := strings.ToLower(r.headerOf(column))
	counter, err := r.isCounter(readings, header, u)
	if err != nil {
		return nil, err
	}

	switch {
	case counter:
		r.out.Layout += ", rising counter"
		return differences(readings), nil
	case r.layout.rowPerChange:
		holdUntilNext(readings)
		return readings, nil
	case len(readings) == 0 || haveEnds(readings):
		return readings, nil
	}

	atEnd := r.stampsAtEnd(header)
	if atEnd {
		r.out.Layout += ", stamps at the end"
	}
	// A typical year jumps between years from month to month, but keeps one step.
	if !inferLengths(readings, stepRules{stampsAtEnd: atEnd, oneStep: r.layout.typicalYear}) {
		return nil, r.errorf(readings[0].Line,
			"one time stamp does not tell how long its interval is; add a second row")
	}
	return readings, nil
}

// haveEnds tells whether the file gives the ends of its intervals. All rows do, or none.
func haveEnds(readings []Interval) bool {
	return len(readings) > 0 && !readings[0].End.IsZero()
}

func (r *reader) stampsAtEnd(header string) bool {
	if r.options.Stamps != "" {
		return r.options.Stamps == stampsEnd
	}
	return r.layout.stampsAtEnd != nil && r.layout.stampsAtEnd(header)
}
