package series

import (
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// noColumn stands for a column that a table lacks. Every row's cell there is empty.
const noColumn = -1

// maxTitleRows is how far below a title with a date the header is looked for.
const maxTitleRows = 20

// table is the part of a sheet that has stamps, with the rows above it. It is found once, and
// serves every column that is read.
type table struct {
	sheet  *Sheet
	layout *layout
	stamps stampColumns
	// localTwin is nil unless the stamps are in UTC, and have the local time beside them.
	localTwin *timeField
	// preamble is all the rows above the data: titles, notes and the header.
	preamble []Row
	header   []string // empty if the file has none
	// upperRows are those above the header that line up with it, from the nearest.
	upperRows []Row
	data      []Row
	// spans holds the time of each row of data.
	spans  []span
	doubts doubts

	groups       []group
	groupColumns []int
	// groupOfRow is nil unless the groups take turns, so that their rows make one line of time.
	groupOfRow []int

	// These are worked out when they are first needed.
	withNumbers []int
	withValues  []int
	withUnits   []int
	byFlow      map[direction][]channel
	timings     map[timingID]*timing
}

func newTable(sheet *Sheet) *table {
	return &table{sheet: sheet, layout: plainLayout(), stamps: onlyDateIn(noColumn), timings: map[timingID]*timing{}}
}

// findTable cuts titles, footers, comments and repeated headers from a sheet's rows.
func findTable(sheet *Sheet, rows []Row) (*table, error) {
	votes := voteOnTimeCells(rows)
	if len(votes.rows) == 0 {
		return nil, input.Errorf(sheet.Path, 1, "found no rows with a date and a value, such as 2025-01-15T00:00Z,1.5")
	}
	fields := votes.fields()
	stamps := onlyDateIn(noColumn)
	stamps.start = fields[0]
	stamps.all = slices.Concat(votes.dates, votes.clocks)
	rows = withDatesFilledDown(rows, stamps.start)

	firstDated := slices.IndexFunc(rows, stamps.isData)
	if firstDated < 0 {
		return nil, input.Errorf(sheet.Path, 1, "found no rows with a date and a value")
	}
	last := lastDataRow(rows, stamps)
	first := firstDataRow(rows, stamps, firstDated, last)

	t := newTable(sheet)
	t.stamps = stamps
	t.preamble = t.withoutRowsBelowHeader(rows[:first])
	t.findHeader()
	t.pickStartAndEnd(fields, votes.rows[len(votes.rows)/2])

	t.data = make([]Row, 0, last+1-first)
	for _, row := range rows[first : last+1] {
		repeatsHeader := len(t.preamble) > 0 && slices.Equal(row.Cells, t.preamble[len(t.preamble)-1].Cells)
		isComment := strings.HasPrefix(row.Cells[0], "#")
		if !repeatsHeader && !isComment {
			t.data = append(t.data, row)
		}
	}
	if len(t.data) == 0 {
		return nil, t.errorf(rows[first].Line, "every row with a date is commented out")
	}
	return t, t.readSpans()
}

// withDatesFilledDown repeats a date that stands only in the first row of its day, as merged cells leave it.
func withDatesFilledDown(rows []Row, start timeField) []Row {
	lacksDate := func(row Row) bool {
		return row.Cell(start.date) == "" && start.date < len(row.Cells) && clockOnly.MatchString(row.Cell(start.clock))
	}
	if !slices.ContainsFunc(rows, lacksDate) {
		return rows
	}
	rows = slices.Clone(rows)
	for i := 1; i < len(rows); i++ {
		if lacksDate(rows[i]) {
			rows[i].Cells = slices.Clone(rows[i].Cells)
			rows[i].Cells[start.date] = rows[i-1].Cell(start.date)
		}
	}
	return rows
}

// lastDataRow skips the footer. Some row must be data.
func lastDataRow(rows []Row, stamps stampColumns) int {
	last := len(rows) - 1
	for !stamps.isData(rows[last]) && !stamps.looksLikeData(rows[last]) {
		last--
	}
	return last
}

// firstDataRow corrects the guess that the data begin at the first row with a date.
func firstDataRow(rows []Row, stamps stampColumns, firstDated, last int) int {
	first := firstDated

	// A date with no value, above a row of words, belongs to a title.
	for i := first + 1; i < min(last, first+maxTitleRows); i++ {
		if looksLikeHeader(rows[i]) && !slices.ContainsFunc(rows[first:i], stamps.hasNumber) {
			first = i + 1
		}
	}

	// A row with a damaged stamp is data too, so that it is reported and not lost.
	for first > 0 && stamps.hasDamagedStamp(rows[first-1]) && stamps.hasNumber(rows[first-1]) {
		first--
	}
	return first
}

// errorf describes a fault of the table's file. Line 0 stands for the whole file.
func (t *table) errorf(line int, format string, args ...any) error {
	return input.Errorf(t.sheet.Path, line, format, args...)
}

func (t *table) headerLine() int {
	if len(t.preamble) == 0 {
		return 1
	}
	return t.preamble[len(t.preamble)-1].Line
}

func (t *table) firstDataLine() int {
	return t.data[0].Line
}

// setCell changes a copy of the row, because the sheet's own rows are open to its users.
func (t *table) setCell(row, column int, text string) {
	cells := slices.Clone(t.data[row].Cells)
	cells[column] = text
	t.data[row].Cells = cells
}
