package series

import (
	"slices"
	"strconv"
	"strings"
)

// findHeader takes the row above the data. If that row holds only units, the names
// come from the row above it.
func findHeader(preamble []Row, stamps stampColumns) []string {
	above := preamble
	for len(above) > 0 && isRuledLine(above[len(above)-1]) {
		above = above[:len(above)-1]
	}
	if len(above) == 0 {
		return nil
	}
	lower := above[len(above)-1]
	if len(lower.Cells) < 2 {
		return nil // a title
	}

	header := slices.Clone(lower.Cells)
	if len(above) == 1 {
		return header
	}
	upper := above[len(above)-2]
	if isTwoRowHeader(upper, lower, stamps) {
		for i, name := range upper.Cells {
			header[i] = strings.TrimSpace(name + " " + lower.Cells[i])
		}
	}
	return header
}

// isRuledLine tells a row such as "-----" that underlines the header.
func isRuledLine(row Row) bool {
	return strings.Trim(strings.Join(row.Cells, ""), "-=_ ") == ""
}

func looksLikeHeader(row Row) bool {
	return len(row.Cells) > 1 && !slices.ContainsFunc(row.Cells, startsWithDigit)
}

// isTwoRowHeader tells whether upper holds the columns' names, and lower their units.
func isTwoRowHeader(upper, lower Row, stamps stampColumns) bool {
	if len(upper.Cells) != len(lower.Cells) || upper.Cell(1) == "" {
		return false
	}
	return lower.Cell(stamps.date) == "" || holdsOnlyUnits(lower.Cells[1:])
}

// holdsOnlyUnits also accepts single characters, such as "-" or "%".
func holdsOnlyUnits(cells []string) bool {
	for _, cell := range cells {
		_, isUnit := lookupUnit(cell)
		if !isUnit && len(cell) > 1 {
			return false
		}
	}
	return true
}

// headerOf is a column's header, or empty if it has none.
func (t *table) headerOf(column int) string {
	return Row{Cells: t.header}.Cell(column)
}

// label is what a user can call a column: its header, or else its position from 1.
func (t *table) label(column int) string {
	header := t.headerOf(column)
	if header == "" {
		return strconv.Itoa(column + 1)
	}
	return header
}

// quoteLabels lists columns for a message.
func (t *table) quoteLabels(columns []int) string {
	labels := make([]string, len(columns))
	for i, column := range columns {
		labels[i] = t.label(column)
	}
	return quoteAll(labels)
}

// column finds the header that is name, in any letter case, or gives noColumn.
func (t *table) column(name string) int {
	return slices.IndexFunc(t.header, func(header string) bool { return strings.EqualFold(header, name) })
}

func (t *table) hasColumn(name string) bool {
	return t.column(name) != noColumn
}

// columnStarting finds a header that starts with one of the prefixes, or gives noColumn.
// The prefixes are in lower case, and an earlier one is preferred.
func (t *table) columnStarting(prefixes ...string) int {
	for _, prefix := range prefixes {
		for column, header := range t.header {
			if strings.HasPrefix(strings.ToLower(header), prefix) {
				return column
			}
		}
	}
	return noColumn
}

func (t *table) hasColumnStarting(prefixes ...string) bool {
	return t.columnStarting(prefixes...) != noColumn
}
