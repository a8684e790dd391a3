package report

import (
	"fmt"
	"math"

	"github.com/gridmoot/gridmoot/internal/results"
)

// maxRows keeps the page of a large community small enough to open. The files beside it have every row.
const maxRows = 1000

// Fixed formats a number with so many decimals. A number that rounds to zero gets no minus sign.
func Fixed(x float64, decimals int) string {
	lastPlace := math.Pow(10, -float64(decimals))
	if math.Abs(x) < lastPlace/2 {
		x = 0
	}
	return fmt.Sprintf("%.*f", decimals, x)
}

// Percent formats a share, of which 1 is 100%.
func Percent(share float64, decimals int) string {
	return Fixed(100*share, decimals) + "%"
}

// Plural gives a number with its noun: "1 day", "3 days".
func Plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// several is Plural for use after "the first" or "every", where a 1 is not spoken: "day", "3 days".
func several(count int, noun string) string {
	if count == 1 {
		return noun
	}
	return Plural(count, noun)
}

// Worst is the size of a violation, with its unit.
func Worst(v results.Violation) string {
	decimals := 2
	switch {
	case v.IsNoConvergence():
		decimals = 0
	case v.Unit == "pu":
		decimals = 5 // as the tolerance on a voltage has, so that no violation shows as 0
	}
	return Fixed(v.Worst, decimals) + " " + v.Unit
}

// shortened cuts a long table to maxRows, and names the file that has the rest.
func (s Section) shortened(fullFile string) Section {
	rows := len(s.Table) - 1 // without the header
	if rows > maxRows {
		s.Note += fmt.Sprintf(" These are the first %d of %d; %s has them all.", maxRows, rows, fullFile)
		s.Table = s.Table[:1+maxRows]
	}
	return s
}
