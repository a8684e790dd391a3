package series

import (
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// minIDDigits is the length from which a whole number that never changes is the number of a
// meter or a customer. No home uses a million of any unit in every interval.
const minIDDigits = 7

// idWords head a column whose numbers are names.
var idWords = newVocabulary(`
	id mprn mpan nmi ean prm pod cups serial customer meter contador *nummer number code postcode zahlpunkt* channel`)

// sureIDWords do so even if the number is short, unlike "meter" or "customer", which may head a home's values.
var sureIDWords = newVocabulary(`id mprn mpan nmi ean prm serial *nummer postcode`)

// Columns names the columns beside the time, as Options.Column takes them.
type Columns struct {
	// WithNumbers has at least one.
	WithNumbers []string
	// Others have a header, and no number.
	Others []string
}

// Columns lists the sheet's.
func (s *Sheet) Columns() (Columns, error) {
	t, err := s.recognise()
	if err != nil {
		return Columns{}, err
	}
	withNumbers := t.columnsWithNumbers()
	names, err := t.uniqueLabels(withNumbers)
	if err != nil {
		return Columns{}, err
	}

	columns := Columns{WithNumbers: names}
	for column, header := range t.header {
		if header != "" && !t.stamps.includes(column) && !slices.Contains(withNumbers, column) {
			columns.Others = append(columns.Others, header)
		}
	}
	return columns, nil
}

// ValueColumns lists the names of the columns that hold numbers, other than those of meters and
// customers. For a file with one such column and a row for each home, it lists the homes.
func (s *Sheet) ValueColumns() ([]string, error) {
	t, err := s.recognise()
	if err != nil {
		return nil, err
	}
	columns := t.defaultColumns()
	if len(columns) == 1 && len(t.groups) > 1 {
		return t.groupNames(firstNumbers(len(t.groups))), nil
	}
	return t.uniqueLabels(columns)
}

func (t *table) uniqueLabels(columns []int) ([]string, error) {
	if len(columns) == 0 {
		return nil, t.noNumbersError()
	}
	for _, column := range columns {
		first := t.column(t.label(column))
		if first != noColumn && first != column {
			return nil, t.errorf(t.headerLine(), "two columns are called %q", input.Clip(t.label(column)))
		}
	}
	return t.labels(columns), nil
}

func (t *table) noNumbersError() error {
	return t.errorf(t.firstDataLine(), "no column beside the time holds numbers")
}

// columnsWithNumbers lists the columns beside the time that hold a number in some row.
func (t *table) columnsWithNumbers() []int {
	if t.withNumbers != nil {
		return t.withNumbers
	}
	t.withNumbers = []int{}
	var isSettled []bool
	for _, row := range t.data {
		for column, cell := range row.Cells {
			if column == len(isSettled) {
				isSettled = append(isSettled, t.stamps.includes(column) || slices.Contains(t.groupColumns, column))
			}
			if !isSettled[column] && t.holdsValue(column, cell) {
				isSettled[column] = true
				t.withNumbers = append(t.withNumbers, column)
			}
		}
	}
	slices.Sort(t.withNumbers)
	return t.withNumbers
}

// holdsValue tells a number, also one with its unit. A sum of money counts only under a header
// with a unit, which tells a price from the cost beside a meter's energy.
func (t *table) holdsValue(column int, cell string) bool {
	if !mayBeNumber(cell) {
		return false
	}
	if isNumber(cell) {
		isRegisterCode := len(cell) <= len("16.29.0") && obisCode.MatchString(cell)
		return !isRegisterCode
	}
	if isPlainText(cell) {
		return false
	}
	number, unitName := splitOffUnit(cell)
	if unitName == "" && !strings.Contains(t.headerOf(column), "/") {
		return false
	}
	return isNumber(number)
}

// isPlainText spares holdsValue the work on a serial number such as 1SAG002571. A number with a
// unit does not end in a digit, unless a sign stands before it or the unit is per m2.
func isPlainText(cell string) bool {
	return startsWithDigit(cell) && startsWithDigit(cell[len(cell)-1:]) && !strings.Contains(cell, "/")
}

// defaultColumns lists the columns that may be meant when none is named.
func (t *table) defaultColumns() []int {
	if t.layout.valueColumn != noColumn {
		return []int{t.layout.valueColumn}
	}
	if t.withValues == nil {
		t.withValues = slices.DeleteFunc(slices.Clone(t.columnsWithNumbers()), t.holdsIDs)
	}
	if len(t.withValues) == 0 {
		return t.columnsWithNumbers()
	}
	return t.withValues
}

// holdsIDs tells a column that repeats the number of a meter or a customer.
func (t *table) holdsIDs(column int) bool {
	header := t.headerOf(column)
	_, hasUnit := unitInHeader(header)
	id := t.data[0].Cell(column)
	isNamedID := idWords.isIn(header) && !counterWords.isIn(header)
	isSureID := sureIDWords.isIn(header) && !strings.ContainsAny(header, digits)

	// Under a telling header, a spreadsheet may have put marks into it, and the meter may be replaced.
	if hasUnit || len(id) < minIDDigits && !isSureID || !isNamedID && !isAllDigits(id) {
		return false
	}
	isLikeID := func(cell string) bool {
		return cell == id || isNamedID && isAllDigits(cell) && len(cell) >= minIDDigits
	}
	return !slices.ContainsFunc(t.data, func(row Row) bool { return !isLikeID(row.Cell(column)) })
}
