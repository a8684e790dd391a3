// Package chart draws line charts with gonum/plot, for pages and for papers.
package chart

import (
	"bytes"
	"encoding/json"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Colours that stay apart for colour-blind readers (Okabe and Ito).
var (
	Blue   = color.NRGBA{0, 114, 178, 255}
	Orange = color.NRGBA{213, 94, 0, 255}
	Green  = color.NRGBA{0, 158, 115, 255}
	Grey   = color.NRGBA{140, 140, 140, 255}
	Black  = color.NRGBA{0, 0, 0, 255}
	// Strategies colours thermostats, planning alone and cooperating.
	Strategies = []color.NRGBA{Grey, Orange, Blue}
	palette    = []color.NRGBA{Blue, Orange, Green, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, Black, Grey}
)

// Colour is the ith of a cycle.
func Colour(i int) color.NRGBA { return palette[i%len(palette)] }

// Line is one series. A value that is not finite is left out.
type Line struct {
	Name   string
	Y      []float64
	Spread []float64 // shades Y ± Spread, if set
	Colour color.NRGBA
	Dashed bool
}

// Chart is lines over a common axis.
type Chart struct {
	Title, XLabel, YLabel string
	X                     []float64
	// Label spells a value of X, for the pointer.
	Label func(x float64) string
	Ticks []plot.Tick
	// Steps holds each value until the next X, and the last for one more unit.
	Steps bool
	// Log marks each point, on a logarithmic X.
	Log   bool
	Lines []Line
}

const (
	width, height = 400, 240
	mostPoints    = 800
)

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// points keeps the extremes of each stretch of a long line, so that peaks survive.
func (c Chart) points(y func(i int) float64, n int) (xys plotter.XYs) {
	stride := (n + mostPoints - 1) / mostPoints
	for first := 0; first < n; first += stride {
		lo, hi := first, first
		for i := first; i < min(n, first+stride); i++ {
			if y(i) < y(lo) {
				lo = i
			}
			if y(i) > y(hi) {
				hi = i
			}
		}
		for _, i := range slices.Compact([]int{min(lo, hi), max(lo, hi)}) {
			if finite(y(i)) {
				xys = append(xys, plotter.XY{X: c.X[i], Y: y(i)})
			}
			if finite(y(i)) && c.Steps && stride == 1 {
				xys = append(xys, plotter.XY{X: c.X[i] + 1, Y: y(i)})
			}
		}
	}
	return xys
}

// pieces breaks a line of steps where it has no values.
func (c Chart) pieces(xys plotter.XYs, y []float64) (pieces []plotter.XYs) {
	if !c.Steps || !slices.ContainsFunc(y, math.IsNaN) {
		return []plotter.XYs{xys}
	}
	first, stride := 0, float64((len(y)+mostPoints-1)/mostPoints)
	for i := 1; i < len(xys); i++ {
		if xys[i].X-xys[i-1].X > 2*stride-1 {
			pieces, first = append(pieces, xys[first:i]), i
		}
	}
	return append(pieces, xys[first:])
}

func (c Chart) plot(legend bool) *plot.Plot {
	p := plot.New()
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 11}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Padding = sans, sans, 4
	}
	p.X.Label.Text, p.Y.Label.Text, p.Y.Tick.Marker = c.XLabel, c.YLabel, roundTicks{}
	p.Legend.TextStyle.Font, p.Legend.Top = sans, true
	// On the left, names follow their lines, so a viewer's wider font covers nothing.
	p.Legend.Left, p.Legend.XOffs = true, 8
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{235}, color.Gray{235}
	p.Add(grid)
	for _, l := range c.Lines {
		c.add(p, l, legend)
	}
	if p.X.Tick.Marker = plot.Ticker(roundTicks{}); c.Ticks != nil {
		p.X.Tick.Marker = plot.ConstantTicks(c.Ticks)
	}
	if p.Y.Min > p.Y.Max {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 1, 2, 0, 1
	}
	margin := max((p.Y.Max-p.Y.Min)/20, 1e-3*math.Abs(p.Y.Max), 1e-9)
	if p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin; legend {
		p.Y.Max += 2 * margin * float64(len(c.Lines)+1)
	}
	if c.Log {
		p.X.Scale, p.X.Min, p.X.Max = plot.LogScale{}, p.X.Min/1.1, p.X.Max*1.1
	}
	return p
}

func (c Chart) add(p *plot.Plot, l Line, legend bool) {
	edge := func(sign float64) plotter.XYs {
		return c.points(func(i int) float64 { return l.Y[i] + sign*l.Spread[i] }, len(l.Spread))
	}
	if lower := edge(-1); len(lower) > 1 {
		slices.Reverse(lower)
		shade := l.Colour
		shade.A = 45
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{append(edge(1), lower...)}, Color: shade})
	}
	line := &plotter.Line{XYs: c.points(func(i int) float64 { return l.Y[i] }, len(l.Y)), LineStyle: draw.LineStyle{Color: l.Colour, Width: 1.4}}
	if len(line.XYs) == 0 {
		return
	}
	if len(l.Y) > mostPoints {
		line.Width = 0.5
	}
	if l.Dashed {
		line.Dashes = []vg.Length{4, 3}
	}
	for _, piece := range c.pieces(line.XYs, l.Y) {
		p.Add(&plotter.Line{XYs: piece, LineStyle: line.LineStyle})
	}
	if c.Log {
		p.Add(&plotter.Scatter{XYs: line.XYs, GlyphStyle: draw.GlyphStyle{Color: l.Colour, Radius: 2.2, Shape: draw.CircleGlyph{}}})
	}
	if legend {
		p.Legend.Add(l.Name, line)
	}
}

// roundTicks labels about five multiples of 1, 2 or 5.
type roundTicks struct{}

func (roundTicks) Ticks(lo, hi float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((hi-lo)/6)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (hi-lo)/step > 7 {
			step *= factor
		}
	}
	for i := math.Ceil(lo / step); i*step <= hi && len(ticks) < 20; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: fmt.Sprintf("%.8g", i*step+0)})
	}
	return ticks
}

// Save writes the chart with its legend, as the path's extension says.
func (c Chart) Save(path string) error {
	canvas, err := draw.NewFormattedCanvas(width*1.2, height*1.2, strings.TrimPrefix(filepath.Ext(path), "."))
	if err != nil {
		return err
	}
	const margin = 8
	whole := draw.New(canvas)
	whole.SetColor(color.White)
	whole.Fill(whole.Path())
	c.plot(true).Draw(draw.Crop(whole, margin, -margin, margin, -margin))
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	content := file.Bytes()
	if filepath.Ext(path) == ".svg" {
		// An SVG embeds no font, and Arial has the same widths.
		content = bytes.ReplaceAll(content, []byte("font-family:Liberation Sans;"), []byte("font-family:Liberation Sans,Arial,sans-serif;"))
	}
	return os.WriteFile(path, content, 0o644)
}

// Figure is a chart for a page.
type Figure struct {
	Title  string
	SVG    template.HTML
	Legend []Key
	// Pointer is JSON for the script that shows values under the pointer.
	Pointer string
}

// Key is an entry of a legend. Its name is the user's text, and is not in the SVG.
type Key struct {
	Name, Colour string
	Dashed       bool
}

// Figure draws the chart.
func (c Chart) Figure() (Figure, error) {
	p, canvas := c.plot(false), vgsvg.New(width, height)
	whole := draw.Crop(draw.New(canvas), 2, -8, 2, -4)
	p.Draw(whole)
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return Figure{}, err
	}
	_, markup, _ := strings.Cut(svg.String(), "<svg")
	// Only the legend holds users' text, and it is not in the SVG.
	f := Figure{Title: c.Title, SVG: template.HTML(`<svg role="img" aria-label="` + template.HTMLEscapeString(c.Title) + `"` + markup)}
	for _, l := range c.Lines {
		f.Legend = append(f.Legend, Key{l.Name, fmt.Sprintf("#%02x%02x%02x", l.Colour.R, l.Colour.G, l.Colour.B), l.Dashed})
	}
	area := p.DataCanvas(whole)
	var rows [][]any
	for i := 0; i < len(c.X); i += (len(c.X) + mostPoints - 1) / mostPoints {
		row := []any{math.Round(1e4*float64(area.X(p.X.Norm(c.X[i])))/width) / 1e4, c.Label(c.X[i])}
		for _, l := range c.Lines {
			if row = append(row, ""); i < len(l.Y) && finite(l.Y[i]) {
				row[len(row)-1] = fmt.Sprintf("%.4g", l.Y[i])
			}
		}
		rows = append(rows, row)
	}
	pointer, err := json.Marshal(rows)
	f.Pointer = string(pointer)
	return f, err
}
