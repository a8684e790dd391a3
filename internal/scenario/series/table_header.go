package series

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxHeaderRows is how far above a row of units the names are looked for.
const maxHeaderRows = 8

// inBrackets matches a unit that this package does not know, such as [Hz].
var inBrackets = regexp.MustCompile(`^(\[.*\]|\(.*\))$`)

// plainHeader respells the brackets of Asian keyboards and no-break spaces, so that names and units are known.
var plainHeader = strings.NewReplacer("（", "(", "）", ")", "［", "[", "］", "]", "\u00a0", " ")

// channelTypes fill the row that SMA's inverters write between the names and the units.
var channelTypes = newVocabulary(`analog counter status`)

// withoutRowsBelowHeader drops what lies between the header and the data, and would pass for the
// header: totals, and stamps whose values are all empty.
func (t *table) withoutRowsBelowHeader(above []Row) []Row {
	end := len(above)
	for end > 0 && (t.holdsOnlyFigures(above[end-1]) || t.holdsOnlyStamp(above[end-1])) {
		end--
	}
	if end == 0 || len(above[end-1].Cells) < 2 || !t.namesTime(above[end-1]) {
		return above
	}
	for _, row := range above[end:] {
		if t.holdsOnlyFigures(row) {
			t.doubts.add(row.Line, totalsLeftOut)
		}
	}
	return above[:end]
}

// holdsOnlyFigures tells a row with nothing but numbers beside its label. Whole numbers may
// also be the names of meters or hours, so then the label must say that they are totals.
func (t *table) holdsOnlyFigures(row Row) bool {
	isTotal := slices.ContainsFunc(row.Cells, totalWords.isIn)
	hasFraction := false
	for column, cell := range row.Cells {
		if cell == "" || t.stamps.includes(column) {
			continue
		}
		if !isNumber(cell) || obisCode.MatchString(cell) {
			return false
		}
		hasFraction = hasFraction || !isAllDigits(cell)
	}
	return isTotal && t.stamps.hasNumber(row) || hasFraction && !t.namesTime(row)
}

// holdsOnlyStamp tells a workbook's row with no value, since a workbook leaves out empty cells at a row's end.
func (t *table) holdsOnlyStamp(row Row) bool {
	return len(row.Cells) == 1 && isStamp(row.Cells[0])
}

// namesTime tells whether a row has a word such as "Date" above the stamps.
func (t *table) namesTime(row Row) bool {
	cell := row.Cell(t.stamps.start.date)
	return !startsWithDigit(cell) && (timeWords.isIn(cell) || roleOf(cell) != noRole)
}

// findHeader takes the row above the data. If that row holds only units, the names
// come from a row above it.
func (t *table) findHeader() {
	above := t.preamble
	for len(above) > 0 && isRuledLine(above[len(above)-1]) {
		above = above[:len(above)-1]
	}
	if len(above) == 0 || len(above[len(above)-1].Cells) < 2 {
		return // there is at most a title
	}
	lower := above[len(above)-1]
	for _, cell := range lower.Cells {
		t.header = append(t.header, plainHeader.Replace(cell))
	}

	for i := len(above) - 2; i >= max(0, len(above)-maxHeaderRows) && couldHoldNames(above[i], lower); i-- {
		t.upperRows = append(t.upperRows, above[i])
	}
	if len(t.upperRows) == 0 || lower.Cell(t.stamps.start.date) != "" && !t.holdsOnlyUnits(lower) {
		return
	}
	upper := slices.MaxFunc(t.upperRows, func(a, b Row) int { return t.countNames(a) - t.countNames(b) })
	if t.countNames(upper) == 0 {
		return
	}
	for i, name := range upper.Cells[:min(len(upper.Cells), len(t.header))] {
		t.header[i] = strings.TrimSpace(name + " " + t.header[i])
	}
}

// isRuledLine tells a row such as "-----" that underlines the header.
func isRuledLine(row Row) bool {
	return strings.Trim(strings.Join(row.Cells, ""), "-=_ ") == ""
}

func looksLikeHeader(row Row) bool {
	return len(row.Cells) > 1 && !slices.ContainsFunc(row.Cells, startsWithDigit)
}

// couldHoldNames tells a row that is as wide as the header's last, but for empty cells.
func couldHoldNames(upper, lower Row) bool {
	return filledWidth(upper) > 1 && (len(upper.Cells) == len(lower.Cells) || filledWidth(upper) == filledWidth(lower))
}

// filledWidth counts a row's cells up to the last that is not empty.
func filledWidth(row Row) int {
	width := len(row.Cells)
	for width > 0 && row.Cells[width-1] == "" {
		width--
	}
	return width
}

// countNames counts the different names that a row has beside the time.
func (t *table) countNames(row Row) int {
	names := map[string]bool{}
	for column, cell := range row.Cells {
		if cell != "" && !t.stamps.includes(column) && !channelTypes.has(strings.ToLower(cell)) && !isStamp(cell) {
			names[cell] = true
		}
	}
	return len(names)
}

// holdsOnlyUnits also accepts single characters, such as "-" or "%".
func (t *table) holdsOnlyUnits(row Row) bool {
	for column, cell := range row.Cells {
		_, isUnit := lookupUnit(cell)
		isUnit = isUnit || inBrackets.MatchString(cell) || directionOf(cell) == unrelated && len(cell) <= len("kvarh")
		if !isUnit && len(cell) > 1 && !t.stamps.includes(column) {
			return false
		}
	}
	return true
}

// headerOf is a column's header, or empty if it has none.
func (t *table) headerOf(column int) string {
	return Row{Cells: t.header}.Cell(column)
}

func (t *table) headersOf(columns []int) []string {
	headers := make([]string, len(columns))
	for i, column := range columns {
		headers[i] = t.headerOf(column)
	}
	return headers
}

// textsAbove joins, for each column, its cells in the rows above the header.
func (t *table) textsAbove(columns []int) []string {
	texts := make([]string, len(columns))
	for i, column := range columns {
		for _, row := range t.upperRows {
			texts[i] += row.Cell(column) + " "
		}
	}
	return texts
}

// label is what a user can call a column: its header, or else its position from 1.
func (t *table) label(column int) string {
	header := t.headerOf(column)
	if header == "" {
		return strconv.Itoa(column + 1)
	}
	return header
}

func (t *table) labels(columns []int) []string {
	labels := make([]string, len(columns))
	for i, column := range columns {
		labels[i] = t.label(column)
	}
	return labels
}

// column finds the header that is name, in any letter case, or gives noColumn.
func (t *table) column(name string) int {
	return indexOfName(t.header, name)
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

// valueAbove is the cell under a key, where two rows above the table hold keys and their values.
// The key is in lower case and without accents.
func (t *table) valueAbove(key string) string {
	rows := t.preamble[:min(len(t.preamble), maxTitleRows)]
	for i := 0; i+2 < len(rows); i++ {
		for column, cell := range rows[i].Cells {
			if strings.Join(plainWords(cell), " ") == key {
				return rows[i+1].Cell(column)
			}
		}
	}
	return ""
}
