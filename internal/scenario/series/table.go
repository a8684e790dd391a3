package series

import (
	"regexp"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// table is the part of a sheet that has stamps, with the rows above it.
type table struct {
	*Sheet
	stampColumns
	preamble []Row
	header   []string
	data     []Row
}

// stampColumns tells which cells make up a row's time. An absent one is −1.
type stampColumns struct {
	date, clock, end int
}

var clockOnly = regexp.MustCompile(`(?i)^\d\d?:\d\d(:\d\d)?( ?[ap]m)?( ?- ?\d\d?:\d\d)?$`)

func (c stampColumns) text(row Row) string {
	text := row.Cell(c.date)
	if c.clock >= 0 {
		clock := strings.ReplaceAll(strings.ReplaceAll(row.Cell(c.clock), " - ", "-"), "-", " - ")
		text = strings.TrimSuffix(text, " 00:00:00") + " " + clock
	}
	if c.end >= 0 {
		text += " - " + row.Cell(c.end)
	}
	return text
}

func (c stampColumns) holds(column int) bool {
	return column == c.date || column == c.clock || column == c.end
}

func (c stampColumns) isData(row Row) bool {
	_, _, _, ok := parseSpan(c.text(row))
	return ok && len(row.Cells) > 1
}

// findStamps lets rows from all over the sheet vote, because a title or footer
// may hold a date too.
func findStamps(rows []Row) (best stampColumns, found bool) {
	votes := map[stampColumns]int{}
	for i := 0; i < len(rows); i += 1 + len(rows)/200 {
		if c, ok := stampsOf(rows[i]); ok {
			if votes[c]++; votes[c] >= votes[best] {
				best, found = c, true
			}
		}
	}
	return best, found
}

func stampsOf(row Row) (stampColumns, bool) {
	const leading = 8
	for column, cell := range row.Cells[:min(len(row.Cells), leading)] {
		from, _, hasEnd, ok := parseSpan(cell)
		onlyDigits := strings.Trim(cell, "0123456789") == ""
		if !ok || len(row.Cells) < 2 || onlyDigits && column > 0 {
			continue
		}
		c, next := stampColumns{column, -1, -1}, column+1
		if from.clock == 0 && clockOnly.MatchString(row.Cell(next)) {
			c.clock, next = next, next+1
		}
		if _, isStamp := parseStamp(row.Cell(next)); !hasEnd && len(row.Cells) > next+1 &&
			(isStamp || c.clock >= 0 && clockOnly.MatchString(row.Cell(next))) {
			c.end = next
		}
		return c, true
	}
	return stampColumns{}, false
}

func (s *Sheet) findTable() (*table, error) {
	columns, found := findStamps(s.Rows)
	if !found {
		return nil, input.Errorf(s.Path, 1, "found no rows with a date and a value, such as 2025-01-15T00:00Z,1.5")
	}
	first, last := slices.IndexFunc(s.Rows, columns.isData), len(s.Rows)-1
	if first < 0 {
		return nil, input.Errorf(s.Path, 1, "found no rows with a date and a value")
	}
	for !columns.isData(s.Rows[last]) && !columns.looksLikeData(s.Rows[last]) {
		last--
	}
	// A dated title has the header below it.
	const titleRows = 20
	for i := first + 1; i < min(last, first+titleRows); i++ {
		if row := s.Rows[i]; len(row.Cells) > 1 && !slices.ContainsFunc(row.Cells, startsWithDigit) &&
			!slices.ContainsFunc(s.Rows[first:i], columns.hasNumber) {
			first = i + 1
		}
	}
	for first > 0 && columns.looksLikeData(s.Rows[first-1]) && columns.hasNumber(s.Rows[first-1]) {
		first--
	}
	t := &table{Sheet: s, stampColumns: columns, preamble: s.Rows[:first]}
	t.findHeader()
	for _, row := range s.Rows[first : last+1] {
		if repeated := first > 0 && slices.Equal(row.Cells, s.Rows[first-1].Cells); !repeated && !strings.HasPrefix(row.Cells[0], "#") {
			t.data = append(t.data, row)
		}
	}
	if len(t.data) == 0 {
		return nil, input.Errorf(s.Path, s.Rows[first].Line, "every row with a date is commented out")
	}
	return t, nil
}

func startsWithDigit(cell string) bool { return cell != "" && cell[0] >= '0' && cell[0] <= '9' }

// looksLikeData keeps a damaged first or last row from passing for a title or footer.
func (c stampColumns) looksLikeData(row Row) bool {
	cell := row.Cell(c.date)
	return len(row.Cells) > 1 && startsWithDigit(cell) && len(cell) >= 8 && strings.Count(cell, " ") <= 3 && strings.ContainsAny(cell, ":-/")
}

func (c stampColumns) hasNumber(row Row) bool {
	for column, cell := range row.Cells {
		if !c.holds(column) && numeric.MatchString(cell) {
			return true
		}
	}
	return false
}

// findHeader takes the row above the data, and the one above that if this one
// holds only units.
func (t *table) findHeader() {
	width := 0
	for _, row := range t.data {
		width = max(width, len(row.Cells))
	}
	t.header = make([]string, width)
	above := t.preamble
	for len(above) > 0 && strings.Trim(strings.Join(above[len(above)-1].Cells, ""), "-=_ ") == "" {
		above = above[:len(above)-1]
	}
	if len(above) == 0 || len(above[len(above)-1].Cells) < 2 {
		return
	}
	last := above[len(above)-1]
	t.header = slices.Clone(last.Cells)
	if len(above) < 2 {
		return
	}
	names := above[len(above)-2]
	onlyUnits := !slices.ContainsFunc(last.Cells[1:], func(cell string) bool { _, ok := lookupUnit(cell); return !ok && len(cell) > 1 })
	if len(names.Cells) == len(last.Cells) && names.Cell(1) != "" && (last.Cell(t.date) == "" || onlyUnits) {
		for i, name := range names.Cells {
			t.header[i] = strings.TrimSpace(name + " " + last.Cells[i])
		}
	}
}

func (t *table) name(column int) string { return Row{Cells: t.header}.Cell(column) }

// column finds a header that is name, in any letter case, or −1.
func (t *table) column(name string) int {
	return slices.IndexFunc(t.header, func(h string) bool { return strings.EqualFold(h, name) })
}

// columnFrom finds the first header that starts with one of the prefixes, or −1.
func (t *table) columnFrom(prefixes ...string) int {
	for _, prefix := range prefixes {
		if i := slices.IndexFunc(t.header, func(h string) bool { return strings.HasPrefix(strings.ToLower(h), prefix) }); i >= 0 {
			return i
		}
	}
	return -1
}

func (t *table) headerLine() int {
	if len(t.preamble) == 0 {
		return 1
	}
	return t.preamble[len(t.preamble)-1].Line
}
