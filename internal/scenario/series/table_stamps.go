package series

import (
	"regexp"
	"slices"
	"strings"
)

const (
	// votingRows is about how many rows choose the stamp columns: enough to outvote a
	// title and a footer, and few enough to be quick.
	votingRows = 100
	// maxTimeColumns is twice what the most generous publisher has. Further ones are not looked at.
	maxTimeColumns = 12

	// A damaged stamp is at least as long as "15/01/25", and has no more spaces than
	// "2025-01-15 1:00 AM CET". Other text that starts with a digit is taken for a title.
	minDamagedStampLength = 8
	maxDamagedStampSpaces = 3
)

// timeOfDay matches "13:00", "13h00" and "1:00:00 PM".
const timeOfDay = `\d\d?[:h]\d\d(:\d\d)?( ?[ap]m| uhr)?`

// clockOnly matches a cell with a time of day, with two around a dash, or with one and an offset east of UTC.
var clockOnly = regexp.MustCompile(`(?i)^` + timeOfDay + `( ?[-–] ?` + timeOfDay + `|z|\+\d\d:\d\d)?$`)

// timeCells lists the columns in which a row has dates, with or without a time of day, and
// those in which it has a time of day alone.
type timeCells struct {
	dates  []int
	clocks []int
}

func (c timeCells) equal(other timeCells) bool {
	return slices.Equal(c.dates, other.dates) && slices.Equal(c.clocks, other.clocks)
}

// ballot is one arrangement of time cells, with the rows that have it.
type ballot struct {
	timeCells
	rows []Row
}

// voteOnTimeCells lets rows from all over the sheet vote, because a title or a footer may
// hold a date too. The winner has no rows if no row has a date.
func voteOnTimeCells(rows []Row) ballot {
	var ballots []ballot
	var best ballot
	for _, row := range sampleOf(rows) {
		cells := timeCellsOf(row)
		if len(cells.dates) == 0 {
			continue
		}
		at := slices.IndexFunc(ballots, func(b ballot) bool { return b.equal(cells) })
		if at < 0 {
			at = len(ballots)
			ballots = append(ballots, ballot{timeCells: cells})
		}
		ballots[at].rows = append(ballots[at].rows, row)
		if len(ballots[at].rows) >= len(best.rows) {
			best = ballots[at]
		}
	}
	return best
}

// sampleOf takes runs of neighbouring rows, so that the sample shows what changes from one
// row to the next, and cannot fall in step with the days.
func sampleOf(rows []Row) []Row {
	const runLength = 5
	if len(rows) <= votingRows {
		return rows
	}
	var sample []Row
	for i := 0; i+runLength <= len(rows); i += runLength * len(rows) / votingRows {
		sample = append(sample, rows[i:i+runLength]...)
	}
	return sample
}

func timeCellsOf(row Row) timeCells {
	if len(row.Cells) < 2 {
		return timeCells{}
	}
	var cells timeCells
	var inDigits []int
	for column, cell := range row.Cells {
		if len(cells.dates)+len(cells.clocks)+len(inDigits) == maxTimeColumns {
			break
		}
		switch {
		case strings.ContainsAny(cell, ":h") && clockOnly.MatchString(cell):
			cells.clocks = append(cells.clocks, column)
		case !isStamp(cell):
		case isAllDigits(cell):
			inDigits = append(inDigits, column)
		default:
			cells.dates = append(cells.dates, column)
		}
	}

	// Past the first column, 20250115 beside a proper date is a reading or a meter's number.
	if len(inDigits) == 0 || inDigits[0] > 0 && len(cells.dates) > 0 {
		return cells
	}
	cells.dates = append(cells.dates, inDigits[0])
	hasEndInDigits := len(inDigits) > 1 && inDigits[1] == inDigits[0]+1 && len(row.Cells) > 2
	if hasEndInDigits {
		cells.dates = append(cells.dates, inDigits[1])
	}
	slices.Sort(cells.dates)
	return cells
}

func isStamp(cell string) bool {
	if isPlainNumber(cell) && !isAllDigits(cell) {
		return false // spares the patterns most cells of a wide file
	}
	_, ok := parseSpan(cell)
	return ok
}

// stampColumns tells which cells make up a row's time.
type stampColumns struct {
	start timeField
	// end has noColumn for its date if the rows have one stamp each.
	end timeField
	// all has every column that tells a time, also those that are not used.
	all []int
}

// onlyDateIn is the stampColumns of a table with one column of time, or with noColumn.
func onlyDateIn(column int) stampColumns {
	return stampColumns{
		start: timeField{date: column, clock: noColumn},
		end:   timeField{date: noColumn, clock: noColumn},
		all:   []int{column},
	}
}

func (c stampColumns) hasEnd() bool {
	return c.end.date != noColumn
}

// read gives a row's time.
func (c stampColumns) read(reader *stampReader, row Row) (span, bool) {
	start, ok := c.start.read(reader, row)
	if !ok || !c.hasEnd() {
		return start, ok
	}
	end, ok := c.end.read(reader, row)
	if c.end.date == c.start.date {
		return sameDaySpan(start.from, end.from), ok
	}
	return span{from: start.from, until: end.from, hasEnd: true}, ok
}

// areSame tells whether two rows write the same time, as those of two registers do.
func (c stampColumns) areSame(a, b Row) bool {
	for _, column := range [...]int{c.start.clock, c.start.date, c.end.clock, c.end.date} {
		if a.Cell(column) != b.Cell(column) {
			return false
		}
	}
	return true
}

// text is a row's time, for a message.
func (c stampColumns) text(row Row) string {
	if c.hasEnd() {
		return c.start.text(row) + " - " + c.end.text(row)
	}
	return c.start.text(row)
}

func (c stampColumns) includes(column int) bool {
	return slices.Contains(c.all, column)
}

// isData tells a row that has a readable time and something else.
func (c stampColumns) isData(row Row) bool {
	_, ok := c.read(newStampReader(), row)
	return ok && len(row.Cells) > 1
}

// looksLikeData keeps a damaged first or last row from passing for a title or a footer.
func (c stampColumns) looksLikeData(row Row) bool {
	cell := row.Cell(c.start.date)
	return len(row.Cells) > 1 &&
		startsWithDigit(cell) &&
		len(cell) >= minDamagedStampLength &&
		strings.Count(cell, " ") <= maxDamagedStampSpaces &&
		strings.ContainsAny(cell, ":-/")
}

// hasDamagedStamp also tells a date that a spreadsheet has saved as its count of days.
func (c stampColumns) hasDamagedStamp(row Row) bool {
	return c.looksLikeData(row) || isSerialDate(row.Cell(c.start.date))
}

// hasNumber tells whether a row has a number beside its time.
func (c stampColumns) hasNumber(row Row) bool {
	for column, cell := range row.Cells {
		if !c.includes(column) && isNumber(cell) {
			return true
		}
	}
	return false
}
