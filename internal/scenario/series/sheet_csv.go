package series

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

const (
	// maxRows is nearly five times the rows of ten years of five-minute readings.
	maxRows = 5_000_000
	// separatorSampleBytes is how much of a file decides its separator. It reaches
	// well past a title, and keeps the search short in a large file.
	separatorSampleBytes = 64 << 10
)

func parseCSV(path string, data []byte) (*Sheet, error) {
	text, err := input.Text(path, data)
	if err != nil {
		return nil, err
	}
	if strings.Count(text, "\n") > maxRows {
		return nil, input.Errorf(path, 0, "the file has more than the limit of %d rows", maxRows)
	}

	sheet := &Sheet{Path: path, separator: findSeparator(text)}
	lineNumber := 0
	for line := range strings.SplitSeq(text, "\n") {
		lineNumber++
		sheet.addRow(lineNumber, splitLine(line, sheet.separator))
	}
	return sheet, nil
}

// splitLine sees one line only, so a stray quote in a title cannot swallow data.
func splitLine(line string, separator rune) []string {
	if !strings.Contains(line, `"`) {
		return strings.Split(line, string(separator))
	}

	reader := csv.NewReader(strings.NewReader(strings.TrimRight(line, " ")))
	reader.Comma = separator
	reader.LazyQuotes = true
	// A tab counts as space, so trimming would drop the empty cells between tabs.
	reader.TrimLeadingSpace = separator != '\t'
	cells, err := reader.Read()
	if err != nil && !errors.Is(err, io.EOF) {
		return []string{line}
	}
	return cells
}

// findSeparator takes the first of tab, semicolon and bar that splits more than half
// as many lines as its rivals. The comma comes last, since it may be a decimal mark.
func findSeparator(text string) rune {
	linesWith := countLinesWithSeparators(text[:min(len(text), separatorSampleBytes)])
	rivals := max(linesWith[','], linesWith[';'])
	for _, separator := range "\t;|" {
		if 2*linesWith[separator] > rivals {
			return separator
		}
	}
	return ','
}

// countLinesWithSeparators counts, for each possible separator, the lines that have
// it outside quotes. Lines with no digit hold no data, and are left out.
func countLinesWithSeparators(text string) map[rune]int {
	linesWith := map[rune]int{}
	for line := range strings.SplitSeq(text, "\n") {
		if !strings.ContainsAny(line, digits) {
			continue
		}
		quoted := false
		seen := map[rune]bool{}
		for _, char := range strings.TrimRight(line, " \t") {
			if char == '"' {
				quoted = !quoted
			}
			if !quoted && strings.ContainsRune("\t;|,", char) && !seen[char] {
				seen[char] = true
				linesWith[char]++
			}
		}
	}
	return linesWith
}
