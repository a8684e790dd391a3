package chart

import (
	"cmp"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"
	"strings"
)

// The layout of a diagram, in points.
const (
	diagramMargin = 14
	// Rows share diagramHeight, as far as these limits on one row allow.
	diagramHeight = 230
	lowestRow     = 6
	highestRow    = 26
	// markShare is a mark's radius over the distance to its neighbours, within the limits below.
	markShare    = 0.36
	smallestMark = 1.5
	largestMark  = 4.5
	// elbowShare is how far into its column an edge turns down, which keeps it off the nodes of that column.
	elbowShare = 0.4
	// loopBulge is how far a loop bows out, over its length.
	loopBulge = 0.35
	// loopWidth is thin, so that a loop does not seem to join the wires that it crosses.
	loopWidth = 0.8
	// letterWidth is a generous mean for the small font.
	letterWidth = 5.2
	// fewestLetters is the shortest that a label is cut to. With less room there are no labels.
	fewestLetters = 6
)

const inkColour = "#1c2430"

// Diagram is a one-line diagram of a network, with its nodes in columns and rows. It is written as SVG directly,
// because gonum/plot has no tooltips.
type Diagram struct {
	Title string
	Nodes []Node
	Edges []Edge
	Scale Scale
}

// NodeKind says how a node is marked.
type NodeKind int

// The kinds of node.
const (
	Junction NodeKind = iota // a dot
	Marked                   // a ringed dot
	Source                   // a square
)

// Node is a point of a diagram. Label and Tip can be users' text.
type Node struct {
	Column, Row int
	Kind        NodeKind
	Colour      color.NRGBA
	Label, Tip  string
}

// EdgeKind says how an edge is drawn.
type EdgeKind int

// The kinds of edge. The first two lead to the next column, in the same row or a lower one.
const (
	Wire        EdgeKind = iota
	Transformer          // a wire with two rings
	Loop                 // a bow between any two nodes
	OpenLoop             // a dashed bow
)

// Edge joins two nodes, given by their positions. Where edges overlap, the one with the highest Rank is on top.
type Edge struct {
	From, To int
	Kind     EdgeKind
	Colour   color.NRGBA
	Rank     float64
	Tip      string
}

// sheet is a diagram that is being drawn.
type sheet struct {
	svg                    *strings.Builder
	columnWidth, rowHeight float64
	// mark is the radius of a Marked node. Other sizes follow from it.
	mark float64
}

// Figure draws the diagram for a page.
func (d Diagram) Figure() Figure {
	lastColumn, lastRow := 1, 0
	for _, node := range d.Nodes {
		lastColumn = max(lastColumn, node.Column)
		lastRow = max(lastRow, node.Row)
	}
	s := &sheet{
		svg:         &strings.Builder{},
		columnWidth: (width - 3*diagramMargin) / float64(lastColumn),
		rowHeight:   min(max(diagramHeight/float64(lastRow+1), lowestRow), highestRow),
	}
	s.mark = min(max(markShare*min(s.columnWidth, s.rowHeight), smallestMark), largestMark)
	scaleTop := 3*diagramMargin + s.rowHeight*float64(lastRow)

	fmt.Fprintf(s.svg, `<svg viewBox="0 0 %d %.0f" font-size="%d">`, width, scaleTop+scaleHeight, smallFontSize)
	fmt.Fprintf(s.svg, `<g fill="none" stroke-width="%.1f" stroke-linejoin="round">`, max(lineWidth, s.mark/2))
	byRank := func(a, b Edge) int { return cmp.Compare(a.Rank, b.Rank) }
	for _, edge := range slices.SortedStableFunc(slices.Values(d.Edges), byRank) {
		s.writeEdge(edge, d.Nodes[edge.From], d.Nodes[edge.To])
	}
	s.svg.WriteString("</g>")
	for _, node := range d.Nodes {
		s.writeNode(node)
	}
	d.Scale.write(s.svg, diagramMargin, scaleTop)
	s.svg.WriteString("</svg>")
	return Figure{Title: d.Title, SVG: inlineSVG(s.svg.String(), d.Title), Wide: true}
}

func (s *sheet) place(node Node) (x, y float64) {
	return diagramMargin + s.columnWidth*float64(node.Column), diagramMargin + s.rowHeight*float64(node.Row)
}

func (s *sheet) writeEdge(edge Edge, from, to Node) {
	fromX, fromY := s.place(from)
	toX, toY := s.place(to)
	elbowX := fromX
	if fromY != toY {
		elbowX += elbowShare * s.columnWidth
	}

	fmt.Fprintf(s.svg, `<g stroke="%s">%s<path d="M%.1f %.1f`, cssColour(edge.Colour), tooltip(edge.Tip), fromX, fromY)
	if edge.Kind == Loop || edge.Kind == OpenLoop {
		// The bow keeps a loop apart from the wires that it runs beside.
		length := max(math.Hypot(toX-fromX, toY-fromY), 1)
		bulge := min(loopBulge, highestRow/length)
		bowX := (fromX+toX)/2 + bulge*math.Abs(toY-fromY)
		bowY := (fromY+toY)/2 + bulge*math.Abs(toX-fromX)
		fmt.Fprintf(s.svg, `Q%.1f %.1f %.1f %.1f" stroke-width="%v`, bowX, bowY, toX, toY, loopWidth)
	} else {
		fmt.Fprintf(s.svg, "H%.1fV%.1fH%.1f", elbowX, toY, toX)
	}
	if edge.Kind == OpenLoop {
		fmt.Fprintf(s.svg, `" stroke-dasharray="%d %d`, dashLength, dashGap)
	}
	s.svg.WriteString(`"/>`)

	if edge.Kind == Transformer {
		s.writeRings((elbowX+toX)/2, toY)
	}
	s.svg.WriteString("</g>")
}

// writeRings draws a transformer's two windings. The white under them hides the wire.
func (s *sheet) writeRings(x, y float64) {
	radius := max(s.mark, 2*smallestMark)
	const ring = `<circle cx="%.1f" cy="%.1f" r="%.1f" stroke-width="%v" fill="%s"/>`
	fmt.Fprintf(s.svg, ring, x-radius/2, y, radius, lineWidth, "#fff")
	fmt.Fprintf(s.svg, ring, x+radius/2, y, radius, lineWidth, "#fff")
	fmt.Fprintf(s.svg, ring, x-radius/2, y, radius, lineWidth, "none")
}

func (s *sheet) writeNode(node Node) {
	x, y := s.place(node)
	fill := cssColour(node.Colour)
	switch node.Kind {
	case Source:
		side := 2 * s.mark
		fmt.Fprintf(s.svg, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s" stroke="%s">%s</rect>`,
			x-s.mark, y-s.mark, side, side, fill, inkColour, tooltip(node.Tip))
	case Marked:
		fmt.Fprintf(s.svg, `<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s" stroke="%s" stroke-width="%.1f">%s</circle>`,
			x, y, s.mark, fill, inkColour, s.mark/4, tooltip(node.Tip))
	default:
		fmt.Fprintf(s.svg, `<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s">%s</circle>`,
			x, y, s.mark/2, fill, tooltip(node.Tip))
	}

	// A label lies between the elbow before its node and the one after it.
	letters := int(min(s.columnWidth, 4*diagramMargin) / letterWidth)
	hasRoom := letters >= fewestLetters && s.rowHeight == highestRow
	if node.Label != "" && hasRoom {
		middle := x - (0.5-elbowShare)*letterWidth*float64(letters)
		writeText(s.svg, middle, y+s.mark+smallFontSize, "middle", cut(node.Label, letters))
	}
}

func tooltip(text string) string {
	return "<title>" + template.HTMLEscapeString(text) + "</title>"
}

// cut shortens a text to so many letters. It keeps the end, where names that are alike have their number.
func cut(text string, letters int) string {
	const lettersAtEnd = 2
	runes := []rune(text)
	if len(runes) <= letters {
		return text
	}
	return string(runes[:letters-lettersAtEnd-1]) + "…" + string(runes[len(runes)-lettersAtEnd:])
}
