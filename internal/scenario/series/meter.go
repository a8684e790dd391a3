package series

import (
	"cmp"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/input"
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

// Meter reads the import and the export. Stamps that name no zone are in o.Home, with no doubt.
// Numbers with no unit are kWh, with a doubt, unless their name says power. o.Column and
// o.Quantity are not used.
func (s *Sheet) Meter(o Options, columns MeterColumns) (*Meter, error) {
	o.Column = ""
	o.Quantity = Power
	o.forMeter = true
	found, err := s.findSides(o, columns)
	if err != nil {
		return nil, err
	}

	meter := &Meter{}
	meter.Import, err = s.readSide(o, columns.Import, found.imports)
	if err != nil {
		return nil, err
	}
	meter.Export, err = s.readSide(o, columns.Export, found.exports)
	if err != nil {
		return nil, err
	}
	if meter.Import == nil && meter.Export == nil {
		return nil, cmp.Or(found.emptyErr,
			input.Errorf(s.Path, 0, "the file holds no power or energy; set --import-column if it does"))
	}

	all := found.doubts
	meter.settleSigns(&all)
	for _, side := range []*Series{meter.Import, meter.Export} {
		if side != nil {
			side.Warnings = side.doubts.warnings(side.Path)
			all.addAll(side.doubts)
		}
	}
	for _, one := range all {
		meter.Doubts = append(meter.Doubts, one.text)
	}
	return meter, nil
}

// sides is what the parts of a file hold for the directions that the caller has not named.
type sides struct {
	imports []partSeries
	exports []partSeries
	doubts  doubts
	// emptyErr says which column had no values, in case none has any.
	emptyErr error
}

func (s *Sheet) findSides(o Options, columns MeterColumns) (*sides, error) {
	found := &sides{}
	if columns.Import != "" && columns.Export != "" {
		return found, nil
	}
	for _, part := range s.allParts() {
		err := found.addPart(part, o, columns)
		hasSome := len(found.imports)+len(found.exports) > 0
		if err != nil && s.isWorkbook && hasSome {
			found.doubts.addf(0, "the sheet %q is left out; set --import-column to SHEET!COLUMN to read it", part.name)
		} else if err != nil {
			return nil, s.inPart(part, err)
		}
	}
	return found, nil
}

func (found *sides) addPart(part *Sheet, o Options, columns MeterColumns) error {
	t, err := part.recognise()
	if err != nil {
		return err
	}
	picked, err := t.pickFlows(o, columns)
	if err != nil {
		return err
	}
	imports, err := found.read(t, picked.imports, o)
	if err != nil {
		return err
	}
	exports, err := found.read(t, picked.exports, o)
	if err != nil {
		return err
	}
	found.imports = append(found.imports, imports...)
	found.exports = append(found.exports, exports...)
	found.doubts.addAll(picked.doubts)
	return nil
}

// read gives nothing for channels with no values, such as the export of a home with no plant.
func (found *sides) read(t *table, channels []channel, o Options) ([]partSeries, error) {
	if len(channels) == 0 {
		return nil, nil
	}
	if !slices.ContainsFunc(channels, t.hasValues) {
		found.emptyErr = t.noValuesError(t.nameOf(channels[0]))
		return nil, nil
	}
	sum, err := t.readSum(channels, o)
	return []partSeries{{part: t.sheet, series: sum}}, err
}

func (t *table) hasValues(c channel) bool {
	return slices.ContainsFunc(t.groups[c.group].rows, func(row int) bool {
		return !meansNoValue(t.data[row].Cell(c.column))
	})
}

// readSide gives nil if the direction is neither named nor found.
func (s *Sheet) readSide(o Options, column string, found []partSeries) (*Series, error) {
	if column != "" {
		o.Column = column
		return s.Series(o)
	}
	if len(found) == 0 {
		return nil, nil
	}
	return s.join(found)
}
