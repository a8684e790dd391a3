package series

import (
	"math"
	"slices"
	"strconv"
)

// A spreadsheet that has lost its formats saves a date as its count of days.
//
//	time,load_kw
//	45700.0104,0.39

// The counts of days from 1982 to 2064.
const (
	minSerialDate = 30_000
	maxSerialDate = 60_000
)

func hasSerialDates(sheet *Sheet) bool {
	_, columns := findSerialDates(sheet.Rows)
	return len(columns) > 0
}

// findSerialDates looks for such counts under headers that name a time, in a table with no other dates.
func findSerialDates(rows []Row) (firstRow int, columns []int) {
	for i := 1; i < min(len(rows), maxPreambleRows); i++ {
		if !looksLikeHeader(rows[i-1]) {
			continue
		}
		for column, header := range rows[i-1].Cells {
			if isSerialDate(rows[i].Cell(column)) && timeWords.isIn(header) {
				columns = append(columns, column)
			}
		}
		if len(columns) > 0 && hasWholeDates(rows[i:]) {
			return 0, nil
		}
		if len(columns) > 0 {
			return i, columns
		}
	}
	return 0, nil
}

func isSerialDate(cell string) bool {
	_, ok := serialDays(cell)
	return ok
}

// serialDays rounds to the minute, because a spreadsheet saves only the digits that it shows.
func serialDays(cell string) (float64, bool) {
	const minutesPerDay = 24 * 60
	days, ok := ParseNumber(withDecimalPoint(cell), pointMark)
	return math.Round(days*minutesPerDay) / minutesPerDay, ok && days >= minSerialDate && days <= maxSerialDate
}

func spellOutSerialDates(sheet *Sheet) (*table, error) {
	firstRow, columns := findSerialDates(sheet.Rows)
	rows := slices.Clone(sheet.Rows)
	for i := firstRow; i < len(rows); i++ {
		rows[i].Cells = slices.Clone(rows[i].Cells)
		for _, column := range columns[:min(len(columns), maxTimeColumns)] {
			days, ok := serialDays(rows[i].Cell(column))
			if ok {
				rows[i].Cells[column], _ = spellOutDays(strconv.FormatFloat(days, 'f', -1, 64), false)
			}
		}
	}

	t, err := findTable(sheet, rows)
	if err != nil {
		return nil, err
	}
	t.doubts.add(rows[firstRow].Line, "the times are numbers, and are read as a spreadsheet's days since 1900")
	return t, nil
}
