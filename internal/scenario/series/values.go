package series

import (
	"math"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// currencySigns may stand before or after a price.
const currencySigns = "€$£ "

// valueReader reads the cells of one channel.
type valueReader struct {
	*table
	column int
	mark   byte
	// unitColumn is noColumn unless each row names its unit in a cell of its own.
	unitColumn int
	// rowUnit is the channel's unit. A row that names another is converted to it.
	rowUnit string
}

func (r *reader) newValueReader(c channel, mark byte) valueReader {
	cells := valueReader{table: r.table, column: c.column, mark: mark, unitColumn: noColumn}
	inRows := r.unitInRows(c)
	inFile, _ := r.unitInFile(c)
	cells.rowUnit = inFile.name
	if r.options.Unit != "" && inRows != "" {
		cells.rowUnit = inRows
	}

	// A column headed "unit" may also name a flat or a power plant.
	_, converts := factorBetween(inRows, cells.rowUnit)
	if converts {
		cells.unitColumn = r.unitColumnOf(c.column)
	}
	return cells
}

// readValues gives a reading for each placed row.
func (r *reader) readValues(c channel, placed *placement) ([]Interval, error) {
	mark, err := r.pickDecimalMark(c.column)
	if err != nil {
		return nil, err
	}
	cells := r.newValueReader(c, mark)

	readings := slices.Clone(placed.stamps)
	for i, row := range placed.rows {
		if r.groupOfRow != nil && r.groupOfRow[row] != c.group {
			readings[i].Value = math.NaN()
			continue
		}
		readings[i].Value, err = cells.read(r.data[row])
		if err != nil {
			return nil, err
		}
	}

	// Some publishers keep an empty row for the hour that the clocks skip.
	for _, row := range placed.skipped {
		value, err := cells.read(r.data[row])
		if err != nil {
			return nil, err
		}
		isPadding := math.IsNaN(value) || value == 0 && r.layout.countsIntervals
		if !isPadding {
			return nil, r.skippedTimeError(row)
		}
	}
	return readings, nil
}

func (r *reader) skippedTimeError(row int) error {
	written := r.spans[row]
	line := r.data[row].Line
	if max(written.from.clock, written.until.clock) > oneDay {
		return r.errorf(line, "the row has a 25th hour, which its day lacks in %s; set timezone", r.timing.zone)
	}
	wall, _ := written.from.wallTime(r.timing.order)
	return r.errorf(line,
		"the clocks skip %s in %s, so the file is in another zone; "+
			"set timezone, to UTC or a fixed offset such as +01:00",
		wall.Format("2006-01-02 15:04"), r.timing.zone)
}

// read gives NaN for no value.
func (v valueReader) read(row Row) (float64, error) {
	if v.isSplitByDecimalComma(row) {
		return 0, v.errorf(row.Line,
			"the row has more cells than the header: a decimal comma needs quotes, or another separator")
	}
	cell := row.Cell(v.column)
	unitName := row.Cell(v.unitColumn)
	value, ok := ParseNumber(cell, v.mark)
	if !ok && meansNoValue(cell) {
		return math.NaN(), nil
	}
	if !ok {
		var number string
		number, unitName = splitOffUnit(cell)
		value, ok = ParseNumber(number, v.mark)
	}
	if !ok {
		return 0, v.errorf(row.Line, "%q is not a number with the decimal mark %q", input.Clip(cell), v.mark)
	}

	if unitName == "" || unitName == v.rowUnit {
		return value, nil
	}
	factor, ok := factorBetween(unitName, v.rowUnit)
	if !ok {
		return 0, v.errorf(row.Line, "the row is in %q, unlike the others", input.Clip(unitName))
	}
	return value * factor, nil
}

// splitOffUnit parts "1.5 kWh" into its number and its unit, and drops a currency's sign. It
// also moves the minus of "1.5-", as SAP writes it, to the front.
func splitOffUnit(cell string) (number, unitName string) {
	if startsWithDigit(cell) && strings.HasSuffix(cell, "-") {
		return "-" + strings.TrimSuffix(cell, "-"), ""
	}
	afterNumber := strings.IndexFunc(cell, func(char rune) bool { return !strings.ContainsRune(digits+"+-.,' ", char) })
	if afterNumber > 0 {
		u, isUnit := lookupUnit(cell[afterNumber:])
		// A lone letter is more often part of a name, as in "3C".
		if isUnit && (len(u.name) > 1 || u.name == "W") {
			return strings.TrimSpace(cell[:afterNumber]), u.name
		}
	}
	unsigned, isNegative := strings.CutPrefix(cell, "-")
	if isNegative {
		return "-" + strings.Trim(unsigned, currencySigns), ""
	}
	return strings.Trim(cell, currencySigns), ""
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
