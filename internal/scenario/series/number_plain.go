package series

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Nearly every cell is digits with at most one mark. These functions spare it the patterns.

// maxExactDigits is how many decimal digits a float64 always holds exactly. Dividing two such
// numbers rounds once, so it gives what strconv.ParseFloat gives.
const maxExactDigits = 15

// parsePlainNumber reads a cell such as -12.5. It reports false for every other spelling.
func parsePlainNumber(cell string, decimalMark byte) (float64, bool) {
	unsigned, isNegative := strings.CutPrefix(cell, "-")
	if !startsWithDigit(unsigned) || len(unsigned) > maxExactDigits {
		return 0, false
	}
	whole := 0.0
	divisor := 1.0
	pastMark := false
	for i := range len(unsigned) {
		char := unsigned[i]
		if char == decimalMark && !pastMark {
			pastMark = true
			continue
		}
		if char < '0' || char > '9' {
			return 0, false
		}
		whole = 10*whole + float64(char-'0')
		if pastMark {
			divisor *= 10
		}
	}
	if isNegative {
		whole = -whole
	}
	return whole / divisor, true
}

func isPlainNumber(cell string) bool {
	_, withPoint := parsePlainNumber(cell, pointMark)
	_, withComma := parsePlainNumber(cell, commaMark)
	return withPoint || withComma
}

// mayBeNumber is false for a cell that is empty or starts like a word.
func mayBeNumber(cell string) bool {
	if cell == "" {
		return false
	}
	return startsWithDigit(cell) || cell[0] >= utf8.RuneSelf || strings.ContainsRune("+-.,$", rune(cell[0]))
}

// isNumber tells a number with any marks, also in the wide digits of Asian keyboards.
func isNumber(cell string) bool {
	if !mayBeNumber(cell) {
		return false
	}
	if isPlainNumber(cell) {
		return true
	}
	hasOtherLetters := strings.ContainsFunc(cell, func(char rune) bool {
		return char >= 'A' && char <= 'z' && char != 'e' && char != 'E'
	})
	return !hasOtherLetters && numberPattern.MatchString(width.Narrow.String(cell))
}
