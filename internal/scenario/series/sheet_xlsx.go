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

// parseWorkbook takes the first sheet that has stamps, or else the last.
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

	sheet := &Sheet{Path: path}
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name)
		if err != nil {
			return nil, unreadableWorkbook(path, err)
		}
		sheet.Rows = nil
		for i, cells := range rows {
			sheet.addRow(i+1, cells)
		}
		spellOutDates(book, name, sheet.Rows)

		_, hasStamps := findStampColumns(sheet.Rows)
		if hasStamps {
			break
		}
	}
	return sheet, nil
}

func unreadableWorkbook(path string, err error) error {
	return input.Errorf(path, 0, "cannot read the workbook: %v", err)
}

// spellOutDates rewrites dates as text. Excel stores a date as a count of days, which
// only the cell's format tells from a number.
func spellOutDates(book *excelize.File, sheetName string, rows []Row) {
	if len(rows) == 0 {
		return
	}
	from1904 := countsFrom1904(book)

	// The middle row is the least likely to be a title or a footer.
	middle := rows[len(rows)/2]
	for column := range middle.Cells {
		if !isDateCell(book, sheetName, column, middle.Line) {
			continue
		}
		for _, row := range rows {
			text, ok := spellOutDays(row.Cell(column), from1904)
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
	if days >= 0 && days <= 1 {
		sinceMidnight := time.Duration(days * 24 * float64(time.Hour))
		return time.Time{}.Add(sinceMidnight).Round(time.Second).Format(time.TimeOnly), true
	}
	date, err := excelize.ExcelDateToTime(days, from1904)
	if err != nil {
		return "", false
	}
	return date.Round(time.Second).Format(time.DateTime), true
}

func isDateCell(book *excelize.File, sheetName string, column, line int) bool {
	cell, err := excelize.CoordinatesToCellName(column+1, line)
	if err != nil {
		return false
	}
	styleID, err := book.GetCellStyle(sheetName, cell)
	if err != nil {
		return false
	}
	style, err := book.GetStyle(styleID)
	if err != nil {
		return false
	}
	if style.CustomNumFmt != nil {
		return containsAnyOf(strings.ToLower(*style.CustomNumFmt), "yy", "h:m", "dd")
	}
	return slices.Contains(builtInDateFormats, style.NumFmt)
}
