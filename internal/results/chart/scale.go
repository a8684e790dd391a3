package chart

import (
	"fmt"
	"image/color"
	"slices"
	"strings"
)

// The size of a scale's bar, in points.
const (
	scaleBoxWidth  = 44
	scaleBoxHeight = 7
	scaleHeight    = 26
	smallFontSize  = 9
	// scaleLineHeight is the room for the bounds under the bar.
	scaleLineHeight = 11
)

// Scale sorts values into classes, and gives each class a colour.
type Scale struct {
	Unit string
	// Bounds rise. There is one colour more, since values can lie beyond both ends.
	Bounds  []float64
	Colours []color.NRGBA
}

// Colour counts a value that is on the first or the last bound as inside it.
func (s Scale) Colour(value float64) color.NRGBA {
	class, isOnBound := slices.BinarySearch(s.Bounds, value)
	if class == 0 && isOnBound {
		class = 1
	}
	return s.Colours[class]
}

// write draws the scale as a bar, with each bound under the edge between its two colours.
func (s Scale) write(svg *strings.Builder, left, top float64) {
	edge := func(class int) float64 { return left + float64(class*scaleBoxWidth) }
	for class, colour := range s.Colours {
		fmt.Fprintf(svg, `<rect x="%.1f" y="%.1f" width="%d" height="%d" fill="%s"/>`,
			edge(class), top, scaleBoxWidth, scaleBoxHeight, cssColour(colour))
	}
	for i, bound := range s.Bounds {
		writeText(svg, edge(i+1), top+scaleBoxHeight+scaleLineHeight, "middle", fmt.Sprintf("%.4g", bound))
	}
	writeText(svg, edge(len(s.Colours))+axisPadding, top+scaleBoxHeight, "start", s.Unit)
}
