package series

import (
	"slices"
	"strings"
)

// Meter is what a meter's export holds, in kW. Both are never negative. One of them is nil
// if the file does not have that direction.
type Meter struct {
	Import *Series
	Export *Series
	// Doubts are what was assumed, each one short sentence with the option that settles it,
	// without the file's path. They include the two series' warnings, once each.
	Doubts []string
}

// MeterColumns name the two directions, as Options.Column does. Empty lets the file decide.
type MeterColumns struct{ Import, Export string }

// ValueColumns lists the names of the columns that hold numbers.
func (s *Sheet) ValueColumns() ([]string, error) {
	columns, err := s.Columns()
	return columns.WithNumbers, err
}

// Meter reads the import and the export. Stamps that name no zone are in o.Home.
func (s *Sheet) Meter(o Options, columns MeterColumns) (*Meter, error) {
	t, _, err := recognise(s)
	if err != nil {
		return nil, err
	}
	if columns == (MeterColumns{}) {
		names, err := s.ValueColumns()
		if err != nil {
			return nil, err
		}
		columns.Import = firstWithDirection(names, imported, consumed)
		columns.Export = firstWithDirection(names, exported, supplied, generated)
		if columns == (MeterColumns{}) && len(names) > 1 {
			return nil, t.errorf(t.headerLine(), "cannot tell import from export among %s; "+
				"set --import-column and --export-column, or --member-per-column", quoteAll(names))
		}
		if columns == (MeterColumns{}) {
			columns.Import = names[0]
		}
	}

	meter := &Meter{}
	meter.Import, err = meter.read(s, o, columns.Import)
	if err != nil {
		return nil, err
	}
	meter.Export, err = meter.read(s, o, columns.Export)
	if err != nil {
		return nil, err
	}
	return meter, nil
}

func firstWithDirection(names []string, directions ...direction) string {
	for _, wanted := range directions {
		for _, name := range names {
			if directionOf(name) == wanted {
				return name
			}
		}
	}
	return ""
}

func (m *Meter) read(sheet *Sheet, o Options, column string) (*Series, error) {
	if column == "" {
		return nil, nil
	}
	o.Column = column
	o.Quantity = Power
	read, err := sheet.Series(o)
	if err != nil {
		return nil, err
	}
	for i := range read.Intervals {
		read.Intervals[i].Value = max(read.Intervals[i].Value, 0)
	}
	for _, warning := range read.Warnings {
		_, doubt, _ := strings.Cut(strings.TrimPrefix(warning, sheet.Path), ": ")
		if !slices.Contains(m.Doubts, doubt) && !strings.Contains(doubt, "name no time zone") {
			m.Doubts = append(m.Doubts, doubt)
		}
	}
	return read, nil
}
