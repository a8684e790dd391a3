package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The look of a chart. Lengths are in points.
const (
	// A chart on a page shrinks to the width of a phone, where its text must still be legible.
	fontSize     = 13
	fileFontSize = 11
	axisPadding  = 4
	legendIndent = 8
	lineWidth    = 1.4
	// thinLineWidth keeps the swings of a line with very many values from merging into a block.
	thinLineWidth = 0.5
	dashLength    = 4
	dashGap       = 3
	dotRadius     = 2.2
	// The next three are out of 255.
	gridBrightness = 235
	spreadOpacity  = 45
	faintOpacity   = 150
)

// These keep the lines away from the edges of a chart.
const (
	// marginsInRange makes the margin above and below the lines a twentieth of their range.
	marginsInRange = 20
	// A flat line has no range. Its margin is a share of its value or, at zero, a tiny amount.
	flatMarginShare = 1e-3
	minMargin       = 1e-9
	// marginsPerLegendRow is the room above the lines for each row of a legend.
	marginsPerLegendRow = 2
	// logMargin is the factor by which a logarithmic x axis goes on past the outermost points.
	logMargin = 1.1
)

// legendPlace says where the names of a chart's lines are shown.
type legendPlace int

const (
	legendOutside legendPlace = iota // The page shows them.
	legendInside                     // They are part of the drawing.
)

// plot lays the chart out.
func (c Chart) plot(legend legendPlace) *plot.Plot {
	size := font.Length(fontSize)
	if legend == legendInside {
		size = fileFontSize
	}

	p := c.emptyPlot(size)
	for _, line := range c.Lines {
		c.addLine(p, line, legend)
	}
	c.addMargins(p, legend)
	return p
}

// emptyPlot has the axes and the grid.
func (c Chart) emptyPlot(textSize font.Length) *plot.Plot {
	p := plot.New()
	sans := font.Font{Typeface: "Liberation", Variant: "Sans", Size: textSize}

	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = sans
		axis.Tick.Label.Font = sans
		axis.Tick.Marker = roundTicks{}
		axis.Padding = axisPadding
	}
	p.X.Label.Text = c.XLabel
	p.Y.Label.Text = c.YLabel
	if c.Ticks != nil {
		p.X.Tick.Marker = plot.ConstantTicks(c.Ticks)
	}

	// On the left, each name comes after its sample of the line, so a viewer with a wider font covers nothing.
	p.Legend.Left = true
	p.Legend.Top = true
	p.Legend.XOffs = legendIndent
	p.Legend.TextStyle.Font = sans

	grid := plotter.NewGrid()
	grid.Vertical.Color = color.Gray{Y: gridBrightness}
	grid.Horizontal.Color = color.Gray{Y: gridBrightness}
	p.Add(grid)
	return p
}

func (c Chart) addLine(p *plot.Plot, line Line, legend legendPlace) {
	outline := c.spreadOutline(line)
	if outline != nil {
		shade := line.Colour
		shade.A = spreadOpacity
		p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: shade})
	}

	style := line.style()
	for _, piece := range line.Pieces {
		p.Add(&plotter.Line{XYs: piece, LineStyle: style})
	}

	lows := c.points(line.Low)
	if len(lows) > 0 {
		p.Add(&plotter.Line{XYs: lows, LineStyle: style})
	}

	points := c.points(line.Y)
	if len(points) == 0 {
		return
	}
	if !line.Dots {
		for _, piece := range c.splitAtGaps(points, line.Y) {
			p.Add(&plotter.Line{XYs: piece, LineStyle: style})
		}
	}
	if c.LogX || line.Dots {
		dot := draw.GlyphStyle{Color: line.Colour, Radius: dotRadius, Shape: draw.CircleGlyph{}}
		p.Add(&plotter.Scatter{XYs: points, GlyphStyle: dot})
	}
	if legend == legendInside {
		p.Legend.Add(line.Name, &plotter.Line{XYs: points, LineStyle: style})
	}
}

func (l Line) style() draw.LineStyle {
	style := draw.LineStyle{Color: l.Colour, Width: lineWidth}
	if len(l.Y) > maxBuckets {
		style.Width = thinLineWidth
	}
	if l.Faint {
		pale := l.Colour
		pale.A = faintOpacity
		style.Color = pale
	}
	if l.Dashed {
		style.Dashes = []vg.Length{dashLength, dashGap}
	}
	return style
}

// addMargins widens the axes, which so far just hold the lines.
func (c Chart) addMargins(p *plot.Plot, legend legendPlace) {
	hasNoPoints := p.Y.Min > p.Y.Max
	if hasNoPoints {
		// Any range will do that a logarithmic axis can show.
		p.X.Min = 1
		p.X.Max = 2
		p.Y.Min = 0
		p.Y.Max = 1
	}

	margin := max((p.Y.Max-p.Y.Min)/marginsInRange, flatMarginShare*math.Abs(p.Y.Max), minMargin)
	p.Y.Min -= margin
	p.Y.Max += margin
	if legend == legendInside {
		rows := len(c.Lines) + 1 // with an empty one above the lines
		p.Y.Max += marginsPerLegendRow * margin * float64(rows)
	}

	if c.LogX {
		p.X.Scale = plot.LogScale{}
		p.X.Min /= logMargin
		p.X.Max *= logMargin
	}
}
