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

const (
	// maxRows is nearly five times the rows of ten years of five-minute readings.
	maxRows = 5_000_000
	// maxDepth is how deep JSON and XML may nest. It is the same as for a scenario.
	maxDepth = 40
	// sniffedBytes is how much of a text tells JSON and XML from CSV.
	sniffedBytes = 1024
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

// Sheet is a file split into cells. It remembers what it has found out, so it is not safe for
// use by two goroutines at once.
type Sheet struct {
	Path string
	// Rows are those of the first part that holds a series. XML has none.
	Rows      []Row
	separator rune // 0 unless the file is CSV

	// parts is empty for a file that is a single table. Each part has a name.
	parts       []*Sheet
	name        string
	hasSiblings bool
	isWorkbook  bool
	// keys is nil unless the file is JSON. It holds the simple values outside the lists.
	keys map[string]string

	table    *table
	tableErr error
}

// Open reads a file of CSV, JSON or XML, a workbook, or a zip archive of such files.
func Open(path string) (*Sheet, error) {
	data, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Open for a file that has been read. It goes by the content, because the name may have any extension.
func Parse(path string, data []byte) (*Sheet, error) {
	if bytes.HasPrefix(data, []byte(zipSignature)) {
		return parseZip(path, data)
	}
	if bytes.HasPrefix(data, []byte(oldExcelSignature)) {
		return nil, input.Errorf(path, 0, "this is an old or encrypted Excel file; save it as xlsx or CSV")
	}

	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	text = withoutCodeFence(text)
	start := text[:min(len(text), sniffedBytes)]
	switch {
	case jsonStart.MatchString(start):
		return parseJSON(path, text)
	case xmlStart.MatchString(start):
		return parseXML(path, text)
	default:
		return parseCSV(path, text)
	}
}

// withoutCodeFence empties the first and last lines of a text that was copied from a web page with them.
func withoutCodeFence(text string) string {
	const fence = "```"
	lineEnd := strings.IndexByte(text, '\n')
	if !strings.HasPrefix(text, fence) || lineEnd < 0 {
		return text
	}
	return strings.TrimSuffix(strings.TrimRight(text[lineEnd:], " \n"), fence)
}

// noSeriesError is the fault of a sound file that holds something else. An archive may have such files.
type noSeriesError struct{ error }

func (e noSeriesError) Unwrap() error {
	return e.error
}

func tooManyRows(path string) error {
	return input.Errorf(path, 0, "the file has more than the limit of %d rows", maxRows)
}

func tooDeep(path string, line int) error {
	return input.Errorf(path, line, "nesting is deeper than the limit of %d", maxDepth)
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
