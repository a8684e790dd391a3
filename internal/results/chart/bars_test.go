package chart

import (
	"strings"
	"testing"
)

func TestBarsAreStackedFromZeroBothWays(t *testing.T) {
	bars := Bars{Labels: []string{"<a>"}, Layers: []Layer{
		{Values: []float64{1}}, {Values: []float64{2}}, {Values: []float64{-3}},
	}}
	svg := string(bars.Figure().SVG)

	// The range from -3 to 3 runs from 218 up to 20.
	for _, want := range []string{
		`y="86.0" width="48.0" height="33.0"`, `y="20.0" width="48.0" height="66.0"`,
		`y="119.0" width="48.0" height="99.0"`, "&lt;a&gt;",
	} {
		if !strings.Contains(svg, want) {
			t.Errorf("%s is not in %s", want, svg)
		}
	}
}

func TestBarsOfNothingHaveAnAxis(t *testing.T) {
	svg := string(Bars{Labels: []string{"a"}}.Figure().SVG)
	if strings.Contains(svg, "NaN") || !strings.Contains(svg, ">0.4<") {
		t.Error(svg)
	}
}
