package series

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// MaxRows is the most rows in one file: ten years of five-minute readings, five times over.
const MaxRows = 5_000_000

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
	return parseSheet(path, data)
}

func parseSheet(path string, data []byte) (*Sheet, error) {
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return parseWorkbook(path, data)
	}
	if bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, input.Errorf(path, 0, "this is an old or encrypted Excel file; save it as xlsx or CSV")
	}
	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	if strings.Count(text, "\n") > MaxRows {
		return nil, tooManyRows(path)
	}
	sheet := &Sheet{Path: path, separator: findSeparator(text)}
	number := 0
	for line := range strings.SplitSeq(text, "\n") {
		number++
		sheet.add(number, splitLine(line, sheet.separator))
	}
	return sheet, nil
}

func tooManyRows(path string) error {
	return input.Errorf(path, 0, "the file has more than the limit of %d rows", MaxRows)
}

func (s *Sheet) add(line int, cells []string) {
	used := 0
	for i, cell := range cells {
		if cells[i] = strings.TrimSpace(cell); cells[i] != "" {
			used = i + 1
		}
	}
	if used > 0 {
		s.Rows = append(s.Rows, Row{line, cells})
	}
}

// splitLine works line by line, so a stray quote in a title cannot swallow data.
func splitLine(line string, separator rune) []string {
	if !strings.Contains(line, `"`) {
		return strings.Split(line, string(separator))
	}
	reader := csv.NewReader(strings.NewReader(strings.TrimRight(line, " ")))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
	cells, err := reader.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		return []string{line}
	}
	return cells
}

// findSeparator takes the first of tab, semicolon and bar that splits about as
// many lines with digits as the comma does: a comma may be a decimal mark.
func findSeparator(text string) rune {
	const sample = 64 << 10
	text = text[:min(len(text), sample)]
	votes := map[rune]int{}
	for line := range strings.SplitSeq(text, "\n") {
		if !strings.ContainsAny(line, "0123456789") {
			continue
		}
		quoted, seen := false, map[rune]bool{}
		for _, r := range strings.TrimRight(line, " \t") {
			quoted = quoted != (r == '"')
			if !quoted && strings.ContainsRune("\t;|,", r) && !seen[r] {
				seen[r] = true
				votes[r]++
			}
		}
	}
	for _, r := range "\t;|" {
		if 2*votes[r] > max(votes[','], votes[';']) {
			return r
		}
	}
	return ','
}
