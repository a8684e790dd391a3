package series

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Options settle what a file leaves open. The empty value lets the file decide.
type Options struct {
	Column, Unit, Timezone string
	DateOrder              string // dmy or mdy
	Decimal                string // point or comma
	Stamps                 string // start or end
	Kind                   string // interval or counter, for energy
	// Quantity is what the caller needs.
	Quantity Quantity
	// Home is the zone to assume, with a warning, when nothing names one.
	Home string
}

// Choices lists the values of the options that have few.
var Choices = map[string][]string{
	"date_order": {"dmy", "mdy"}, "decimal": {"point", "comma"}, "stamps": {"start", "end"},
	"kind": {"interval", "counter"}, "fill": {"linear", "previous", "zero"},
}

// Interval is a stretch of time with one value, in the product's unit.
type Interval struct {
	Start, End time.Time
	Value      float64
	Line       int
}

// Series is one column of a file, in the order of time.
type Series struct {
	Path, Layout, Column, Unit, Zone string
	Quantity                         Quantity
	Intervals                        []Interval
	// Conflicts are intervals that overlap one in Intervals with another value.
	Conflicts []Conflict
	Warnings  []string
	// typical holds the intervals again in one leap year, for a typical-year file.
	typical     []Interval
	typicalZone *time.Location
}

// Conflict is a second value for a time.
type Conflict struct {
	Interval
	With Interval
}

type reader struct {
	*table
	layout
	Options
	out *Series
}

func (r *reader) name(column int) string { return r.table.name(column) }

func (r *reader) warn(line int, format string, args ...any) {
	r.out.Warnings = append(r.out.Warnings, input.Errorf(r.Path, line, format, args...).Error())
}

// Series reads one column.
func (s *Sheet) Series(o Options) (*Series, error) {
	t, l, err := s.read()
	if err != nil {
		return nil, err
	}
	r := &reader{table: t, layout: l, Options: o, out: &Series{Path: s.Path, Layout: l.name}}
	column, err := r.pickColumn()
	if err != nil {
		return nil, err
	}
	u, err := r.pickUnit(column)
	if err != nil {
		return nil, err
	}
	r.out.Column += r.names([]int{column})[0]
	r.out.Unit, r.out.Quantity = u.name, u.quantity
	readings, err := r.readValues(column)
	if err != nil {
		return nil, err
	}
	if readings, err = r.placeInTime(readings); err != nil {
		return nil, err
	}
	if readings, err = r.toRates(readings, u, column); err != nil {
		return nil, err
	}
	r.out.keep(readings)
	if len(r.out.Intervals) == 0 {
		return nil, input.Errorf(s.Path, r.data[0].Line, "column %q has no values", input.Clip(r.out.Column))
	}
	if l.typical {
		r.out.foldIntoOneYear(r.zone)
	}
	return r.out, nil
}

// readValues gives one reading for each row. A missing value is NaN.
func (r *reader) readValues(column int) ([]Interval, error) {
	decimal := cmp.Or(map[string]byte{"point": '.', "comma": ','}[r.Decimal], r.decimal)
	if decimal == 0 {
		var err error
		if decimal, err = r.findDecimal(column); err != nil {
			return nil, err
		}
	}
	readings := make([]Interval, len(r.data))
	for i, row := range r.data {
		readings[i] = Interval{Value: math.NaN(), Line: row.Line}
		if extra := row.Cell(len(r.header)); len(r.header) > 0 && r.separator == ',' && startsWithDigit(extra) {
			return nil, input.Errorf(r.Path, row.Line, "the row has more cells than the header: a decimal comma needs quotes, or another separator")
		}
		if cell := row.Cell(column); !isMissing(cell) {
			var ok bool
			if readings[i].Value, ok = ParseNumber(cell, decimal); !ok {
				return nil, input.Errorf(r.Path, row.Line, "%q is not a number with the decimal mark %q", input.Clip(cell), decimal)
			}
		}
	}
	return readings, nil
}

// toRates gives every reading its interval, and converts it.
func (r *reader) toRates(readings []Interval, u unit, column int) ([]Interval, error) {
	slices.SortStableFunc(readings, func(a, b Interval) int { return a.Start.Compare(b.Start) })
	header := strings.ToLower(r.name(column))
	counter := r.Kind == "counter"
	if u.amount && r.Kind == "" {
		var err error
		if counter, err = r.isCounter(readings, header); err != nil {
			return nil, err
		}
	}
	switch {
	case counter && !u.amount:
		return nil, input.Errorf(r.Path, r.headerLine(), "a counter needs a unit of energy, such as kWh, not %s", u.name)
	case counter:
		r.out.Layout += ", rising counter"
		readings = differences(readings)
	case r.onChange:
		holdUntilNext(readings)
	case len(readings) > 0 && readings[0].End.IsZero():
		atEnd := r.Stamps == "end" || r.Stamps == "" && r.atEnd != nil && r.atEnd(header)
		if atEnd {
			r.out.Layout += ", stamps at the end"
		}
		if !inferLengths(readings, atEnd, r.typical) {
			return nil, input.Errorf(r.Path, readings[0].Line, "one time stamp does not tell how long its interval is; add a second row")
		}
	}
	for i := range readings {
		v := &readings[i]
		if v.Value = v.Value*u.scale + u.offset; u.amount {
			v.Value /= v.End.Sub(v.Start).Hours()
		}
	}
	return readings, nil
}

// keep stores the readings that have a value, and sets conflicting ones aside.
func (s *Series) keep(readings []Interval) {
	for _, v := range readings {
		if math.IsNaN(v.Value) || !v.End.After(v.Start) {
			continue
		}
		if n := len(s.Intervals); n > 0 && v.Start.Before(s.Intervals[n-1].End) {
			if last := s.Intervals[n-1]; v.Value != last.Value {
				s.Conflicts = append(s.Conflicts, Conflict{v, last})
			}
			if v.Start = s.Intervals[n-1].End; !v.End.After(v.Start) {
				continue
			}
		}
		s.Intervals = append(s.Intervals, v)
	}
}
