package series

import (
	"testing"
)

func TestParseNumber(t *testing.T) {
	cases := []struct {
		cell string
		mark byte
		want float64
	}{
		{"1.5", '.', 1.5},
		{"-,5", ',', -0.5},
		{"−2", '.', -2},
		{"1.5e3", '.', 1500},
		{"1,234", '.', 1234},
		{"1,234", ',', 1.234},
		{"1.234.567,8", ',', 1234567.8},
		{"1'234.5", '.', 1234.5},
		{"1\u00a0234,5", ',', 1234.5},
	}
	for _, c := range cases {
		got, ok := ParseNumber(c.cell, c.mark)
		if !ok || got != c.want {
			t.Errorf("%q with the mark %q is %g (%t), want %g", c.cell, c.mark, got, ok, c.want)
		}
	}

	for _, cell := range []string{"", "1,5", "0,234", "1.2.3", "12 kW", "NaN", "Inf", "0x10", "1e16"} {
		got, ok := ParseNumber(cell, '.')
		if ok {
			t.Errorf("%q with a decimal point is taken for %g", cell, got)
		}
	}
}

func TestThreeDigitsAfterAMarkAreSettledByTheRestOfTheFile(t *testing.T) {
	cases := []struct {
		by     string
		first  string
		second string
		want   float64
	}{
		{by: "a decimal in the column", first: "\t1,234\t0", second: "\t2,5\t0", want: 1.234},
		{by: "millions in the column", first: "\t1,234\t0", second: "\t1,234,567\t0", want: 1234},
		{by: "both marks in the column", first: "\t1.234\t0", second: "\t1.234,567\t0", want: 1234},
		{by: "another column", first: "\t1,234\t0.5", second: "\t2\t0", want: 1234},
		{by: "semicolons", first: ";1,234;0", second: ";2;0", want: 1.234},
		{by: "commas", first: ",1.234,0", second: ",2,0", want: 1.234},
	}
	for _, c := range cases {
		text := lines("2025-01-15T00:00Z"+c.first, "2025-01-15T01:00Z"+c.second)
		got := mustRead(t, text, Options{Column: "2", Unit: "1"}).Intervals[0].Value
		if got != c.want {
			t.Errorf("by %s, the first value is %g, want %g", c.by, got, c.want)
		}
	}
}
