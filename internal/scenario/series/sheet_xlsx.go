package series

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// maxUnzippedBytes keeps a small archive from filling the memory.
const maxUnzippedBytes = 2 * input.MaxFileBytes

// builtInDateFormats are the numbers of Excel's own formats for dates and times.
var builtInDateFormats = []int{14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47}

// parseWorkbook takes the sheets that hold a series. If none does, it takes the first with dates, or else the last.
func parseWorkbook(path string, data []byte) (*Sheet, error) {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue:      true,
		UnzipSizeLimit:    maxUnzippedBytes,
		UnzipXMLSizeLimit: maxUnzippedBytes,
	})
	if err != nil {
		return nil, unreadableWorkbook(path, err)
	}
	defer func() { _ = book.Close() }()

	var sheets []*Sheet
	rowsLeft := maxRows
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name)
		if err != nil {
			return nil, unreadableWorkbook(path, err)
		}
		rowsLeft -= len(rows)
		if rowsLeft < 0 {
			return nil, tooManyRows(path)
		}
		sheet := &Sheet{Path: path, name: name, isWorkbook: true}
		for i, cells := range rows {
			sheet.addRow(i+1, cells)
		}
		spellOutDates(book, sheet)
		sheets = append(sheets, sheet)
	}

	whole := gather(sheets)
	if whole != nil {
		return whole, nil
	}
	last := &Sheet{Path: path}
	for _, last = range sheets {
		if len(voteOnTimeCells(last.Rows).rows) > 0 {
			break
		}
	}
	return last, nil
}

func unreadableWorkbook(path string, err error) error {
	return input.Errorf(path, 0, "cannot read the workbook: %v", err)
}

// spellOutDates rewrites dates as text. Excel stores a date as a count of days, which
// only the cell's format tells from a number.
func spellOutDates(book *excelize.File, sheet *Sheet) {
	if len(sheet.Rows) == 0 {
		return
	}
	from1904 := countsFrom1904(book)
	styles := &dateStyles{book: book, sheetName: sheet.name, isDate: map[int]bool{}}

	// A cell with no format of its own is a date too if the middle row has one there. That row
	// is the least likely to be a title or a footer.
	middle := sheet.Rows[len(sheet.Rows)/2]
	holdsDates := map[int]bool{}
	holdsStamps := map[int]bool{}
	for column, cell := range middle.Cells {
		holdsDates[column] = styles.isDateCell(column, middle.Line)
		holdsStamps[column] = isStamp(cell) && !isAllDigits(cell)
	}

	for _, row := range sheet.Rows {
		for column, cell := range row.Cells {
			_, err := strconv.ParseFloat(cell, 64)
			if err != nil {
				continue
			}
			isLikeOthers := holdsDates[column] || holdsStamps[column] && isSerialDate(cell)
			if !isLikeOthers && !styles.isDateCell(column, row.Line) {
				continue
			}
			text, ok := spellOutDays(cell, from1904)
			if ok {
				row.Cells[column] = text
			}
		}
	}
}

// countsFrom1904 tells a workbook that counts its days from 1904 and not from 1900.
func countsFrom1904(book *excelize.File) bool {
	properties, err := book.GetWorkbookProps()
	return err == nil && properties.Date1904 != nil && *properties.Date1904
}

// spellOutDays writes a count of days as a date. Up to one day, it is a time of day.
func spellOutDays(cell string, from1904 bool) (string, bool) {
	days, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return "", false
	}
	if days == 1 {
		return "24:00:00", true
	}
	if days >= 0 && days < 1 {
		sinceMidnight := time.Duration(days * 24 * float64(time.Hour))
		return time.Time{}.Add(sinceMidnight).Round(time.Second).Format(time.TimeOnly), true
	}
	date, err := excelize.ExcelDateToTime(days, from1904)
	if err != nil {
		return "", false
	}
	return date.Round(time.Second).Format(time.DateTime), true
}

// dateStyles remembers which of a workbook's styles show dates.
type dateStyles struct {
	book      *excelize.File
	sheetName string
	isDate    map[int]bool
}

func (d *dateStyles) isDateCell(column, line int) bool {
	cell, err := excelize.CoordinatesToCellName(column+1, line)
	if err != nil {
		return false
	}
	styleID, err := d.book.GetCellStyle(d.sheetName, cell)
	if err != nil {
		return false
	}
	isDate, known := d.isDate[styleID]
	if !known {
		style, err := d.book.GetStyle(styleID)
		isDate = err == nil && showsDate(style)
		d.isDate[styleID] = isDate
	}
	return isDate
}

func showsDate(style *excelize.Style) bool {
	if style.CustomNumFmt != nil {
		return containsAnyOf(strings.ToLower(*style.CustomNumFmt), "yy", "h:m", "h]:m", "dd")
	}
	return slices.Contains(builtInDateFormats, style.NumFmt)
}
