package series

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// The decimal marks. The one that a file does not use may separate its thousands.
const (
	unknownMark byte = 0
	pointMark   byte = '.'
	commaMark   byte = ','
)

// maxMagnitude is beyond any real reading, and keeps sums of readings finite.
const maxMagnitude = 1e15

var (
	// numberPattern matches a number with any marks, such as -1.5e3, 1'500,5 or 1 500.
	numberPattern = regexp.MustCompile(`^[-+−]?[.,]?\d[\d.,'’ \x{a0}\x{202f}]*([eE][-+]?\d+)?$`)
	// groupsOfThree matches a number whose marks could all separate thousands.
	groupsOfThree = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,]\d{3})+$`)
	// plainSpelling drops the marks that only ever separate thousands, and makes a
	// typographic minus a hyphen.
	plainSpelling = strings.NewReplacer("'", "", "’", "", " ", "", "\u00a0", "", "\u202f", "", "−", "-")
)

// noValueWords are what publishers and spreadsheets write in place of a value.
var noValueWords = []string{
	"", "-", "–", "--", "n/e", "n/a", "#n/a", "na", "nan", "null", "none", "unknown", "unavailable",
}

func meansNoValue(cell string) bool {
	return slices.Contains(noValueWords, strings.ToLower(cell))
}

func otherMark(mark byte) byte {
	if mark == pointMark {
		return commaMark
	}
	return pointMark
}

// withDecimalPoint respells a number that is known to have no thousands mark.
func withDecimalPoint(cell string) string {
	return strings.ReplaceAll(cell, ",", ".")
}

// ParseNumber reads a number with the given decimal mark, '.' or ','. The other mark may
// only separate thousands.
func ParseNumber(cell string, decimalMark byte) (float64, bool) {
	plain, isPlain := parsePlainNumber(cell, decimalMark)
	if isPlain {
		return plain, true
	}
	if !isNumber(cell) {
		return 0, false
	}
	cell = width.Narrow.String(cell)
	text, fraction, _ := strings.Cut(plainSpelling.Replace(cell), string(decimalMark))

	thousandsMark := string(otherMark(decimalMark))
	if strings.Contains(text, thousandsMark) {
		if !groupsOfThree.MatchString(text) {
			return 0, false
		}
		text = strings.ReplaceAll(text, thousandsMark, "")
	}
	if fraction != "" {
		text += "." + fraction
	}

	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil && math.Abs(value) <= maxMagnitude
}

// provenMark is the decimal mark that a cell proves, or unknownMark.
func provenMark(cell string) byte {
	if !mayBeNumber(cell) || isAllDigits(cell) {
		return unknownMark
	}
	if !isNumber(cell) {
		cell, _ = splitOffUnit(cell)
	}
	cell = plainSpelling.Replace(width.Narrow.String(cell))
	last := strings.LastIndexAny(cell, ".,")
	if last < 0 || !numberPattern.MatchString(cell) {
		return unknownMark
	}

	mark := cell[last]
	switch {
	case !groupsOfThree.MatchString(cell): // 1,5
		return mark
	case strings.IndexByte(cell, otherMark(mark)) >= 0: // 1.234,567
		return mark
	case strings.IndexByte(cell, mark) < last: // 1,234,567
		return otherMark(mark)
	default: // 1,234
		return unknownMark
	}
}

// findDecimalMark settles whether 1,234 is over a thousand: by the column's other numbers,
// then by the other columns, then by the separator.
func (t *table) findDecimalMark(column int) (byte, error) {
	var ambiguous *Row
	for i, row := range t.data {
		cell := row.Cell(column)
		if isAllDigits(cell) {
			continue
		}
		mark := provenMark(cell)
		if mark != unknownMark {
			return mark, nil
		}
		number, _ := splitOffUnit(cell)
		if ambiguous == nil && groupsOfThree.MatchString(number) {
			ambiguous = &t.data[i]
		}
	}
	if ambiguous == nil {
		return pointMark, nil
	}

	mark := t.markProvenByAnyColumn()
	if mark != unknownMark {
		return mark, nil
	}

	// Semicolons separate cells where the comma is the decimal mark.
	cell := ambiguous.Cell(column)
	hasComma := strings.Contains(cell, ",")
	hasSemicolons := t.sheet.separator == ';'
	switch {
	case hasComma && hasSemicolons:
		return commaMark, nil
	case !hasComma && !hasSemicolons:
		return pointMark, nil
	default:
		return unknownMark, t.errorf(ambiguous.Line,
			"%q may have a decimal mark or a thousands mark; set decimal to point or comma", cell)
	}
}

func (t *table) markProvenByAnyColumn() byte {
	for _, row := range t.data {
		for _, column := range t.columnsWithNumbers() {
			mark := provenMark(row.Cell(column))
			if mark != unknownMark {
				return mark
			}
		}
	}
	return unknownMark
}
