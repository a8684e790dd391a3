package chart

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The empty edges of a figure, in points. The last labels of the axes reach into the right and the top one.
const (
	borderLeft   = 2
	borderRight  = 10
	borderBottom = 2
	borderTop    = 4
)

// Figure is a chart that has been drawn for a page.
type Figure struct {
	Title string
	SVG   template.HTML
	// Legend is kept out of the SVG because its names are users' text, which the page's template must escape.
	Legend []LegendEntry
	// Pointer is JSON for the page's script, which shows the values under the reader's pointer. It is a list of rows.
	// Each has its place as a share of the figure's width, the name of that X, and then each line's value as text.
	Pointer string
	// Packed is the Data of a chart that zooms. The script then draws the chart anew, and needs no Pointer.
	Packed string
	// Wide marks a drawing whose text would be too small at the width of a phone, so that it scrolls there.
	Wide bool
}

// LegendEntry names one line.
type LegendEntry struct {
	Name string
	// Colour is as in CSS: #rrggbb.
	Colour string
	Dashed bool
	Faint  bool
}

// Figure draws the chart for a page.
func (c Chart) Figure() (Figure, error) {
	canvas := vgsvg.New(width, height)
	area := draw.Crop(draw.New(canvas), borderLeft, -borderRight, borderBottom, -borderTop)
	p := c.plot(legendOutside)
	p.Draw(area)

	var document bytes.Buffer
	if _, err := canvas.WriteTo(&document); err != nil {
		return Figure{}, err
	}
	figure := Figure{Title: c.Title, SVG: inlineSVG(document.String(), c.Title), Legend: c.legend()}

	if c.Zooms {
		packed, err := new(Packer).Pack(c.Data())
		figure.Packed = packed
		return figure, err
	}
	pointer, err := json.Marshal(c.pointerRows(p, area))
	figure.Pointer = string(pointer)
	return figure, err
}

// inlineSVG drops the XML prologue of an SVG document, and names the image for screen readers.
func inlineSVG(document, title string) template.HTML {
	_, rest, _ := strings.Cut(document, "<svg")
	return template.HTML(`<svg role="img" aria-label="` + template.HTMLEscapeString(title) + `"` + rest)
}

func (c Chart) legend() []LegendEntry {
	var entries []LegendEntry
	for _, line := range c.Lines {
		entries = append(entries, LegendEntry{
			Name:   line.Name,
			Colour: cssColour(line.Colour),
			Dashed: line.Dashed,
			Faint:  line.Faint,
		})
	}
	return entries
}

func cssColour(c color.NRGBA) string {
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

// pointerRows makes the rows of Figure.Pointer, one for each bucket of X.
func (c Chart) pointerRows(p *plot.Plot, area draw.Canvas) [][]any {
	// Rounding a place to this many parts of the width keeps the page small, and is still finer than a pixel.
	const placesInWidth = 1e4

	dataArea := p.DataCanvas(area)
	var rows [][]any
	for i := 0; i < len(c.X); i += bucketSize(len(c.X)) {
		fromLeft := float64(dataArea.X(p.X.Norm(c.X[i])))
		place := math.Round(placesInWidth*fromLeft/width) / placesInWidth

		row := []any{place, c.FormatX(c.X[i])}
		for _, line := range c.Lines {
			row = append(row, line.formatValue(i, c.unit()))
		}
		rows = append(rows, row)
	}
	return rows
}

// formatValue is empty where the line has no value.
func (l Line) formatValue(i int, unit string) string {
	if i >= len(l.Y) || !isFinite(l.Y[i]) {
		return ""
	}
	number := fmt.Sprintf("%.*g", shownDigits, l.Y[i])
	if strings.Contains(number, "e+") {
		number = fmt.Sprintf("%.0f", l.Y[i])
	}
	return strings.TrimSpace(number + " " + unit)
}
