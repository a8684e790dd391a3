package series

import "strings"

// A file may name its unit outside the header: in each row, or above the table.

// unitWords head a column of units.
var unitWords = newVocabulary(`unit units uom einheit masseinheit eenheid unite unidad unidade unita enhet enhed`)

// unitColumnOf finds the column that names the unit of another in each row, or gives noColumn.
// Among several columns of numbers, it speaks only for the one that it follows or is named after.
func (t *table) unitColumnOf(column int) int {
	own := strings.ToLower(t.headerOf(column))
	for _, other := range t.unitColumns() {
		isNamedAfter := own != "" && strings.HasPrefix(strings.ToLower(t.headerOf(other)), own)
		if len(t.defaultColumns()) == 1 || other == column+1 || isNamedAfter {
			return other
		}
	}
	return noColumn
}

func (t *table) unitColumns() []int {
	if t.withUnits != nil {
		return t.withUnits
	}
	t.withUnits = []int{}
	for column, header := range t.header {
		if unitWords.isIn(header) && !isNumber(t.data[0].Cell(column)) {
			t.withUnits = append(t.withUnits, column)
		}
	}
	return t.withUnits
}

// unitInRows is the unit that a channel's first row with a value names, or empty.
func (t *table) unitInRows(c channel) string {
	unitColumn := t.unitColumnOf(c.column)
	for _, i := range t.groups[c.group].rows {
		row := t.data[i]
		if meansNoValue(row.Cell(c.column)) {
			continue
		}
		if row.Cell(unitColumn) != "" {
			return row.Cell(unitColumn)
		}
		_, unitName := splitOffUnit(row.Cell(c.column))
		return unitName
	}
	return ""
}

// factorBetween converts from one unit to another that differs only in size.
func factorBetween(fromName, toName string) (float64, bool) {
	from, isUnit := lookupUnit(fromName)
	to, isOtherUnit := lookupUnit(toName)
	alike := from.quantity == to.quantity && from.isAmount == to.isAmount && from.offset == to.offset
	// Prices in two currencies have no known factor.
	if !isUnit || !isOtherUnit || !alike || from.quantity == Price && unitKey(fromName) != unitKey(toName) {
		return 0, false
	}
	return from.scale / to.scale, true
}

// unitAboveTable finds the only unit that fills a cell above the header, or follows "Unit:" there.
func (t *table) unitAboveTable() (found unit, line int) {
	for _, row := range t.preamble {
		for _, cell := range row.Cells {
			key, value, hasKey := strings.Cut(cell, ":")
			if hasKey && unitWords.isIn(key) {
				cell = value
			}
			u, isUnit := lookupUnit(cell)
			switch {
			case !isUnit || len(u.name) == 1 && u.name != "W":
			case line == 0:
				found = u
				line = row.Line
			case unitKey(u.name) != unitKey(found.name):
				return unit{}, 0
			}
		}
	}
	return found, line
}
