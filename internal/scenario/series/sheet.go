package series

import (
	"bytes"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// The first bytes of the files that are not text.
const (
	zipSignature      = "PK\x03\x04" // an xlsx workbook is a zip archive
	oldExcelSignature = "\xd0\xcf\x11\xe0"
)

// Row is a line of a file that has something in it.
type Row struct {
	Line  int
	Cells []string
}

// Cell is a column's text, or empty beyond the row's end.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Sheet is a file split into cells.
type Sheet struct {
	Path      string
	Rows      []Row
	separator rune // 0 for a workbook
}

// Open reads a CSV file, or the first sheet of a workbook that has dates in it.
func Open(path string) (*Sheet, error) {
	data, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Open for a file that has been read. It goes by the content, because the name may have any extension.
func Parse(path string, data []byte) (*Sheet, error) {
	switch {
	case bytes.HasPrefix(data, []byte(zipSignature)):
		return parseWorkbook(path, data)
	case bytes.HasPrefix(data, []byte(oldExcelSignature)):
		return nil, input.Errorf(path, 0, "this is an old or encrypted Excel file; save it as xlsx or CSV")
	default:
		return parseCSV(path, data)
	}
}

// addRow trims the cells, and keeps the row unless all of them are empty.
func (s *Sheet) addRow(line int, cells []string) {
	empty := true
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
		if cells[i] != "" {
			empty = false
		}
	}
	if !empty {
		s.Rows = append(s.Rows, Row{Line: line, Cells: cells})
	}
}
