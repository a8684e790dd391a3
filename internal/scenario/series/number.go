package series

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// largest is beyond any real reading, and keeps sums of readings finite.
const largest = 1e15

var (
	numeric  = regexp.MustCompile(`^[-+−]?[.,]?\d[\d.,'’ \x{a0}\x{202f}]*([eE][-+]?\d+)?$`)
	grouped  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}([.,]\d{3})+$`)
	unspaced = strings.NewReplacer("'", "", "’", "", " ", "", "\u00a0", "", "\u202f", "", "−", "-")
)

func isMissing(cell string) bool {
	return slices.Contains([]string{"", "-", "–", "--", "n/e", "n/a", "#n/a", "na", "nan", "null", "none", "unknown", "unavailable"}, strings.ToLower(cell))
}

// decimalEvidence is the decimal mark that a number proves, or 0.
func decimalEvidence(cell string) byte {
	cell = unspaced.Replace(cell)
	last := strings.LastIndexAny(cell, ".,")
	switch {
	case last < 0 || !numeric.MatchString(cell):
		return 0
	case !grouped.MatchString(cell), strings.Contains(cell, ".") && strings.Contains(cell, ","):
		return cell[last]
	case strings.Count(cell, cell[last:last+1]) > 1:
		return '.' + ',' - cell[last]
	}
	return 0
}

// findDecimal tells 1.234 from 1,234: by the column's other numbers, then by the
// other columns, then by the separator.
func (t *table) findDecimal(column int) (byte, error) {
	var doubtful *Row
	for i, row := range t.data {
		if mark := decimalEvidence(row.Cell(column)); mark != 0 {
			return mark, nil
		}
		if doubtful == nil && grouped.MatchString(row.Cell(column)) {
			doubtful = &t.data[i]
		}
	}
	if doubtful == nil {
		return '.', nil
	}
	for _, row := range t.data {
		for other, cell := range row.Cells {
			if mark := decimalEvidence(cell); mark != 0 && !t.holds(other) {
				return mark, nil
			}
		}
	}
	cell := doubtful.Cell(column)
	switch comma := strings.Contains(cell, ","); {
	case !comma && t.separator != ';':
		return '.', nil
	case comma && t.separator == ';':
		return ',', nil
	}
	return 0, input.Errorf(t.Path, doubtful.Line, "%q may have a decimal mark or a thousands mark; set decimal to point or comma", cell)
}

// ParseNumber reads a number with the given decimal mark. The other mark may
// only separate thousands.
func ParseNumber(cell string, decimal byte) (float64, bool) {
	if !numeric.MatchString(cell) {
		return 0, false
	}
	whole, fraction, _ := strings.Cut(unspaced.Replace(cell), string(decimal))
	if thousands := string('.' + ',' - decimal); strings.Contains(whole, thousands) {
		if !grouped.MatchString(whole) {
			return 0, false
		}
		whole = strings.ReplaceAll(whole, thousands, "")
	}
	if fraction != "" {
		whole += "." + fraction
	}
	value, err := strconv.ParseFloat(whole, 64)
	return value, err == nil && math.Abs(value) <= largest
}
