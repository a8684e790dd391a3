// Package chart draws line charts with gonum/plot, for pages and for papers.
//
// Make a [Chart] with [OverTime], [OverRounds] or [OverSizes]. [Chart.Figure] then draws it for a page, and
// [Chart.Save] writes it to an SVG or PDF file. A new kind of x axis goes in axis.go. [Bars] is a chart of
// stacked bars, and [Diagram] draws a network.
//
// A chart that zooms also carries its [Data], from which the page's script draws any part of a [Timeline].
package chart

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// The size of a chart on a page, in points.
const (
	width  = 400
	height = 240
)

// Chart is lines over a common x axis.
type Chart struct {
	Title  string
	XLabel string
	YLabel string

	// X has the place of each value of the lines. A line may be shorter than X.
	X []float64
	// FormatX names the value of X that the reader's pointer is on.
	FormatX func(x float64) string
	// Ticks mark the x axis. If it is nil, round numbers are marked.
	Ticks []plot.Tick
	// Steps draws each value as a level from its X to X + 1.
	Steps bool
	// LogX makes the x axis logarithmic, and marks each point with a dot.
	LogX bool
	// Zooms marks a chart over time that starts where its page's Timeline does.
	Zooms bool
	// Edges is nil unless each value stands for several slots. InSpans sets it.
	Edges []int

	Lines []Line
}

// Line is one series. A value that is not finite is left out.
type Line struct {
	Name string
	Y    []float64
	// Low is set in a chart of spans. It has each span's lowest value, and Y then has the highest.
	Low []float64
	// Spread, if set, shades the area from Y − Spread to Y + Spread.
	Spread []float64
	// Pieces are for a line that forks. They are drawn besides Y.
	Pieces []plotter.XYs
	Colour color.NRGBA
	Dashed bool
	// Faint keeps a line in the background.
	Faint bool
	// Dots marks each value of Y, and does not join them.
	Dots bool
}

// The named colours. The first four are from Okabe and Ito's set, which colour-blind readers can tell apart.
var (
	Blue   = color.NRGBA{R: 0, G: 114, B: 178, A: 255}
	Orange = color.NRGBA{R: 213, G: 94, B: 0, A: 255}
	Green  = color.NRGBA{R: 0, G: 158, B: 115, A: 255}
	Purple = color.NRGBA{R: 204, G: 121, B: 167, A: 255}
	Grey   = color.NRGBA{R: 140, G: 140, B: 140, A: 255}
	Black  = color.NRGBA{R: 0, G: 0, B: 0, A: 255}
)

// More of Okabe and Ito's colours, for charts with many lines.
var (
	amber   = color.NRGBA{R: 230, G: 159, B: 0, A: 255}
	skyBlue = color.NRGBA{R: 86, G: 180, B: 233, A: 255}
)

var palette = [...]color.NRGBA{Blue, Orange, Green, Purple, amber, skyBlue, Black, Grey}

// Colours is the number of lines that Colour can tell apart.
const Colours = len(palette)

// Colour is the colour of a chart's line number i. After Colours lines it starts again.
func Colour(i int) color.NRGBA {
	return palette[i%Colours]
}

// unit is what follows a value in words: the end of the y axis's label, unless that only names a quantity.
func (c Chart) unit() string {
	parts := strings.Split(c.YLabel, ", ")
	unit := parts[len(parts)-1]
	if slices.Contains([]string{"cost", "level", "value"}, unit) {
		return ""
	}
	return unit
}

func isFinite(x float64) bool {
	return !math.IsNaN(x) && !math.IsInf(x, 0)
}

// ceilDiv divides and rounds up.
func ceilDiv(a, b int) int {
	return (a + b - 1) / b
}
