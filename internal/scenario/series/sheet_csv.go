package series

import (
	"bufio"
	"encoding/csv"
	"errors"
	"io"
	"strings"
)

const (
	// separatorSampleBytes is how much of a file decides its separator. It reaches
	// well past a title, and keeps the search short in a large file.
	separatorSampleBytes = 64 << 10
	// maxCellLines is how many lines a quoted cell may have, such as a header in several languages.
	maxCellLines = 6
	// cellsPerBlock is how many cells are allocated at once, which spares each row an allocation.
	cellsPerBlock = 8192
)

func parseCSV(path, text string) (*Sheet, error) {
	if strings.Count(text, "\n") > maxRows {
		return nil, tooManyRows(path)
	}
	lines := strings.Split(text, "\n")
	sheet := &Sheet{Path: path, Rows: make([]Row, 0, len(lines)), separator: findSeparator(text)}
	splitter := &lineSplitter{separator: byte(sheet.separator), buffer: bufio.NewReader(nil)}
	for i := 0; i < len(lines); {
		cells, used := splitter.splitRow(lines[i:])
		sheet.addRow(i+1, cells)
		i += used
	}
	return sheet, nil
}

// lineSplitter splits lines into cells.
type lineSplitter struct {
	separator byte
	buffer    *bufio.Reader
	block     []string
}

// splitRow splits the first of the lines, and says how many it has used. It goes on into the
// next only for a well-formed quoted cell, so a stray quote in a title cannot swallow data.
func (s *lineSplitter) splitRow(lines []string) (cells []string, used int) {
	cells, ok := s.splitUnquoted(lines[0])
	if ok {
		return cells, 1
	}

	quotes := strings.Count(lines[0], `"`)
	for used = 2; quotes%2 == 1 && used <= min(len(lines), maxCellLines); used++ {
		quotes += strings.Count(lines[used-1], `"`)
		if quotes%2 == 1 {
			continue
		}
		cells, ok = s.splitQuoted(strings.Join(lines[:used], "\n"), false)
		if ok {
			return cells, used
		}
	}

	cells, ok = s.splitQuoted(lines[0], true)
	if !ok {
		return []string{lines[0]}, 1
	}
	return cells, 1
}

// splitUnquoted reports false if a cell starts with a quote.
func (s *lineSplitter) splitUnquoted(line string) ([]string, bool) {
	count := strings.Count(line, string(s.separator)) + 1
	if count > len(s.block) {
		s.block = make([]string, max(count, cellsPerBlock))
	}
	cells := s.block[:count:count]
	hasQuote := strings.Contains(line, `"`)
	for i := range cells {
		end := strings.IndexByte(line, s.separator)
		if end < 0 {
			end = len(line)
		}
		cells[i] = line[:end]
		line = line[min(end+1, len(line)):]
		if hasQuote && strings.HasPrefix(strings.TrimSpace(cells[i]), `"`) {
			return nil, false
		}
	}
	s.block = s.block[count:]
	return cells, true
}

func (s *lineSplitter) splitQuoted(text string, lazyQuotes bool) ([]string, bool) {
	s.buffer.Reset(strings.NewReader(strings.TrimRight(text, " ")))
	reader := csv.NewReader(s.buffer)
	reader.Comma = rune(s.separator)
	reader.LazyQuotes = lazyQuotes
	// A tab counts as space, so trimming would drop the empty cells between tabs.
	reader.TrimLeadingSpace = s.separator != '\t'
	cells, err := reader.Read()
	return cells, err == nil || errors.Is(err, io.EOF)
}

// findSeparator takes the first of tab, semicolon and bar that splits more than half
// as many lines as its rivals. The comma comes last, since it may be a decimal mark.
func findSeparator(text string) rune {
	sample := text[:min(len(text), separatorSampleBytes)]
	linesWith := countLinesWithSeparators(sample)
	// A bar that is rarer than the commas is part of a name, as in ENTSO-E's "BZN|FI".
	if 2*strings.Count(sample, "|") < strings.Count(sample, ",") {
		linesWith['|'] = 0
	}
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
		unquoted := ""
		for i, piece := range strings.Split(strings.TrimRight(line, " \t"), `"`) {
			if i%2 == 0 {
				unquoted += piece
			}
		}
		for _, separator := range "\t;|," {
			if strings.ContainsRune(unquoted, separator) {
				linesWith[separator]++
			}
		}
	}
	return linesWith
}
