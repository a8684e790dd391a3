package chart

import (
	"fmt"
	"html/template"
	"image/color"
	"math"
	"strings"
)

// The layout of a bar chart, in points.
const (
	barsLeft   = 46
	barsTop    = 20
	barsRight  = width - 4
	barsBottom = height - 22
	// barShare is the part of its place that a bar fills, and widestBar keeps a lone bar from filling the chart.
	barShare  = 0.75
	widestBar = 48
	// barLetterWidth is the room for a letter of a label, with its share of the gap to the next label.
	barLetterWidth = 9
)

// Bars is a chart of stacked bars. Every member's statement has some, so they are written as SVG directly:
// gonum/plot would take most of a large run's time.
type Bars struct {
	Title string
	Unit  string
	// Labels has one for each bar.
	Labels []string
	// Layers are stacked from zero outward. Negative values go down.
	Layers []Layer
}

// Layer is one part of each bar.
type Layer struct {
	Name   string
	Values []float64
	Colour color.NRGBA
}

// Lighter is a colour's pale twin, which stays apart from it in a grey print.
func Lighter(c color.NRGBA) color.NRGBA {
	halfwayToWhite := func(part uint8) uint8 { return part + (255-part)/2 }
	return color.NRGBA{R: halfwayToWhite(c.R), G: halfwayToWhite(c.G), B: halfwayToWhite(c.B), A: c.A}
}

// Figure draws the chart for a page.
func (b Bars) Figure() Figure {
	low, high := b.valueRange()
	y := func(value float64) float64 { return barsBottom - (barsBottom-barsTop)*(value-low)/(high-low) }

	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg viewBox="0 0 %d %d" font-size="%d">`, width, height, fontSize)
	writeText(&svg, barsLeft-axisPadding, fontSize, "end", b.Unit)
	for _, tick := range (roundTicks{}).Ticks(low, high) {
		writeRule(&svg, y(tick.Value), "#e6eaef")
		writeText(&svg, barsLeft-axisPadding, y(tick.Value)+fontSize/3, "end", strings.TrimPrefix(tick.Label, "-"))
	}
	for bar := range b.Labels {
		b.writeBar(&svg, bar, y)
	}
	writeRule(&svg, y(0), inkColour)
	svg.WriteString("</svg>")

	figure := Figure{Title: b.Title, SVG: inlineSVG(svg.String(), b.Title)}
	for _, layer := range b.Layers {
		figure.Legend = append(figure.Legend, LegendEntry{Name: layer.Name, Colour: cssColour(layer.Colour)})
	}
	return figure
}

// valueRange holds zero and all bars. It is never empty.
func (b Bars) valueRange() (low, high float64) {
	for bar := range b.Labels {
		var down, up float64
		for _, layer := range b.Layers {
			down += min(0, layer.Values[bar])
			up += max(0, layer.Values[bar])
		}
		low = min(low, down)
		high = max(high, up)
	}
	if low == high {
		high = 1
	}
	return low, high
}

func (b Bars) writeBar(svg *strings.Builder, bar int, y func(value float64) float64) {
	place := float64(barsRight-barsLeft) / float64(len(b.Labels))
	middle := barsLeft + place*(float64(bar)+0.5)
	barWidth := min(barShare*place, widestBar)

	svg.WriteString("<g>" + tooltip(b.describe(bar)))
	var down, up float64
	for _, layer := range b.Layers {
		value := layer.Values[bar]
		top := down
		if value > 0 {
			up += value
			top = up
		} else {
			down += value
		}
		if value != 0 {
			fmt.Fprintf(svg, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`,
				middle-barWidth/2, y(top), barWidth, y(0)-y(max(value, -value)), cssColour(layer.Colour))
		}
	}

	svg.WriteString("</g>")

	if bar%b.barsBetweenLabels() == 0 {
		writeText(svg, middle, height-axisPadding, "middle", b.Labels[bar])
	}
}

// describe gives a bar's numbers, which a browser shows under the mouse with no script.
func (b Bars) describe(bar int) string {
	lines := []string{b.Labels[bar]}
	for _, layer := range b.Layers {
		lines = append(lines, fmt.Sprintf("%s: %.2f %s", layer.Name, math.Abs(layer.Values[bar]), b.Unit))
	}
	return strings.Join(lines, "\n")
}

// barsBetweenLabels keeps the labels from running into each other.
func (b Bars) barsBetweenLabels() int {
	letters := 1
	for _, label := range b.Labels {
		letters = max(letters, len(label))
	}
	maxLabels := max(1, (barsRight-barsLeft)/(letters*barLetterWidth))
	return ceilDiv(len(b.Labels), maxLabels)
}

func writeRule(svg *strings.Builder, y float64, colour string) {
	fmt.Fprintf(svg, `<path d="M%d %.1fH%d" stroke="%s" stroke-width="0.7"/>`, barsLeft, y, barsRight, colour)
}

func writeText(svg *strings.Builder, x, y float64, anchor, text string) {
	fmt.Fprintf(svg, `<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`,
		x, y, anchor, template.HTMLEscapeString(text))
}
