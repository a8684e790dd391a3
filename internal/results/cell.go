package results

import (
	"math"
	"strconv"
	"strings"
)

// Inert keeps a spreadsheet from taking a user's text for a formula, by putting an apostrophe before it if need be.
func Inert(text string) string {
	const formulaStarts = "=+-@"

	trimmed := strings.TrimLeft(text, " '")
	if trimmed != "" && strings.ContainsAny(trimmed[:1], formulaStarts) {
		return "'" + text
	}
	return text
}

// textCell makes a CSV cell of a user's text. It also quotes semicolons and spaces, at which a spreadsheet may split.
func textCell(text string) string {
	text = Inert(text)
	if !strings.ContainsAny(text, `",; `) {
		return text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

// labelCells makes the text cells that stand between a row's time and its numbers, with a comma at each end.
func labelCells(texts ...string) string {
	label := ","
	for _, text := range texts {
		label += textCell(text) + ","
	}
	return label
}

// appendNumber appends x, rounded to five decimals and without trailing zeros. It works in integers because that is
// much faster than strconv.AppendFloat, and a large run writes millions of numbers.
func appendNumber(text []byte, x float64) []byte {
	const scale = 100_000

	scaled := int64(math.Round(x * scale))
	if scaled < 0 {
		text = append(text, '-')
		scaled = -scaled
	}
	text = strconv.AppendInt(text, scaled/scale, 10)

	fraction := scaled % scale
	if fraction > 0 {
		text = append(text, '.')
	}
	for place := int64(scale / 10); fraction > 0; place /= 10 {
		text = append(text, byte('0'+fraction/place))
		fraction %= place
	}
	return text
}
