package series

import (
	"regexp"
	"strings"
)

const (
	// votingRows is about how many rows choose the stamp columns: enough to outvote a
	// title and a footer, and few enough to be quick.
	votingRows = 200
	// leadingColumns is how far to the right a stamp is looked for.
	leadingColumns = 8

	// A damaged stamp is at least as long as "15/01/25", and has no more spaces than
	// "2025-01-15 1:00 AM CET". Other text that starts with a digit is taken for a title.
	minDamagedStampLength = 8
	maxDamagedStampSpaces = 3
)

// clockOnly matches a cell such as "13:00", "1:00 PM" or "13:00 - 14:00".
var clockOnly = regexp.MustCompile(`(?i)^\d\d?:\d\d(:\d\d)?( ?[ap]m)?( ?- ?\d\d?:\d\d)?$`)

// stampColumns tells which cells make up a row's time.
type stampColumns struct {
	date  int // the date, with or without the time of day
	clock int // the time of day, or noColumn
	end   int // the end of the interval, or noColumn
}

// findStampColumns lets rows from all over the sheet vote, because a title or a footer
// may hold a date too.
func findStampColumns(rows []Row) (best stampColumns, found bool) {
	votes := map[stampColumns]int{}
	stride := 1 + len(rows)/votingRows
	for i := 0; i < len(rows); i += stride {
		columns, ok := stampColumnsOf(rows[i])
		if !ok {
			continue
		}
		votes[columns]++
		if votes[columns] >= votes[best] {
			best = columns
			found = true
		}
	}
	return best, found
}

// stampColumnsOf finds a row's first date, and the parts of its time that follow it.
func stampColumnsOf(row Row) (stampColumns, bool) {
	if len(row.Cells) < 2 {
		return stampColumns{}, false
	}
	for column, cell := range row.Cells[:min(len(row.Cells), leadingColumns)] {
		// Past the first column, 20250115 is more likely a reading than a date.
		if column > 0 && strings.Trim(cell, digits) == "" {
			continue
		}
		written, ok := parseSpan(cell)
		if ok {
			return stampColumnsFrom(row, column, written), true
		}
	}
	return stampColumns{}, false
}

// stampColumnsFrom looks to the right of a date for a time of day, and then for an end.
func stampColumnsFrom(row Row, dateColumn int, written span) stampColumns {
	columns := stampColumns{date: dateColumn, clock: noColumn, end: noColumn}
	next := dateColumn + 1
	if written.from.clock == 0 && clockOnly.MatchString(row.Cell(next)) {
		columns.clock = next
		next++
	}

	leavesAValue := len(row.Cells) > next+1
	if written.hasEnd || !leavesAValue {
		return columns
	}
	_, isStamp := parseStamp(row.Cell(next))
	isSecondClock := columns.clock != noColumn && clockOnly.MatchString(row.Cell(next))
	if isStamp || isSecondClock {
		columns.end = next
	}
	return columns
}

// text joins the parts of a row's time into one text that parseSpan reads.
func (c stampColumns) text(row Row) string {
	text := row.Cell(c.date)
	if c.clock != noColumn {
		// parseSpan needs spaces around the dash of "13:00-14:00".
		clock := strings.ReplaceAll(row.Cell(c.clock), " - ", "-")
		clock = strings.ReplaceAll(clock, "-", " - ")
		// A workbook's dates come with a midnight.
		text = strings.TrimSuffix(text, " 00:00:00") + " " + clock
	}
	if c.end != noColumn {
		text += " - " + row.Cell(c.end)
	}
	return text
}

func (c stampColumns) includes(column int) bool {
	return column == c.date || column == c.clock || column == c.end
}

// isData tells a row that has a readable time and something else.
func (c stampColumns) isData(row Row) bool {
	_, ok := parseSpan(c.text(row))
	return ok && len(row.Cells) > 1
}

// looksLikeData keeps a damaged first or last row from passing for a title or a footer.
func (c stampColumns) looksLikeData(row Row) bool {
	cell := row.Cell(c.date)
	return len(row.Cells) > 1 &&
		startsWithDigit(cell) &&
		len(cell) >= minDamagedStampLength &&
		strings.Count(cell, " ") <= maxDamagedStampSpaces &&
		strings.ContainsAny(cell, ":-/")
}

// hasNumber tells whether a row has a number beside its time.
func (c stampColumns) hasNumber(row Row) bool {
	for column, cell := range row.Cells {
		if !c.includes(column) && numberPattern.MatchString(cell) {
			return true
		}
	}
	return false
}
