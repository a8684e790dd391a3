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

func parseWorkbook(path string, data []byte) (*Sheet, error) {
	bad := func(err error) error { return input.Errorf(path, 0, "cannot read the workbook: %v", err) }
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: 2 * input.MaxFileBytes, UnzipXMLSizeLimit: 2 * input.MaxFileBytes,
	})
	if err != nil {
		return nil, bad(err)
	}
	defer func() { _ = book.Close() }()
	sheet := &Sheet{Path: path}
	for _, name := range book.GetSheetList() {
		rows, err := book.GetRows(name)
		if err != nil {
			return nil, bad(err)
		}
		sheet.Rows = nil
		for i, cells := range rows {
			sheet.add(i+1, cells)
		}
		spellDates(book, name, sheet.Rows)
		if _, found := findStamps(sheet.Rows); found {
			break
		}
	}
	return sheet, nil
}

// spellDates rewrites the day counts in date-formatted columns as text.
func spellDates(book *excelize.File, sheet string, rows []Row) {
	if len(rows) == 0 {
		return
	}
	properties, err := book.GetWorkbookProps()
	from1904 := err == nil && properties.Date1904 != nil && *properties.Date1904
	middle := rows[len(rows)/2]
	for column := range middle.Cells {
		if !isDateCell(book, sheet, column, middle.Line) {
			continue
		}
		for _, row := range rows {
			days, err := strconv.ParseFloat(row.Cell(column), 64)
			if err != nil {
				continue
			}
			if days >= 0 && days <= 1 {
				row.Cells[column] = time.Time{}.Add(time.Duration(days * 24 * float64(time.Hour))).Round(time.Second).Format(time.TimeOnly)
			} else if when, err := excelize.ExcelDateToTime(days, from1904); err == nil {
				row.Cells[column] = when.Round(time.Second).Format(time.DateTime)
			}
		}
	}
}

func isDateCell(book *excelize.File, sheet string, column, line int) bool {
	cell, err := excelize.CoordinatesToCellName(column+1, line)
	if err != nil {
		return false
	}
	id, err := book.GetCellStyle(sheet, cell)
	if err != nil {
		return false
	}
	style, err := book.GetStyle(id)
	if err != nil {
		return false
	}
	if style.CustomNumFmt != nil {
		format := strings.ToLower(*style.CustomNumFmt)
		return strings.Contains(format, "yy") || strings.Contains(format, "h:m") || strings.Contains(format, "dd")
	}
	builtInDates := []int{14, 15, 16, 17, 18, 19, 20, 21, 22, 45, 46, 47}
	return slices.Contains(builtInDates, style.NumFmt)
}
