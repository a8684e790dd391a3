package report

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

// The colours of the maps. They darken towards a limit, so that they also read in grey, and the last is beyond it.
var (
	calm      = color.NRGBA{R: 176, G: 186, B: 196, A: 255}
	drawnDown = []color.NRGBA{
		{R: 246, G: 196, B: 69, A: 255}, {R: 236, G: 125, B: 30, A: 255}, {R: 176, G: 16, B: 42, A: 255},
	}
	pushedUp = []color.NRGBA{
		{R: 125, G: 200, B: 240, A: 255}, {R: 33, G: 120, B: 200, A: 255}, {R: 100, G: 25, B: 140, A: 255},
	}
)

// thirdsTo splits the way from a start to a limit into the classes that are inside it.
func thirdsTo(start, limit float64) []float64 {
	third := (limit - start) / 3
	return []float64{start + third, limit - third, limit}
}

func reversed[T any](all []T) []T {
	backward := slices.Clone(all)
	slices.Reverse(backward)
	return backward
}

// voltageScale is calm at the external grid's voltage, if that is within the limits.
func voltageScale(area *network.Area) chart.Scale {
	limits := area.Limits
	calmPU := cmplx.Abs(area.Network.Slacks[0].Voltage)
	if calmPU <= limits.MinPU || calmPU >= limits.MaxPU {
		calmPU = (limits.MinPU + limits.MaxPU) / 2
	}
	return chart.Scale{
		Unit:    "pu",
		Bounds:  slices.Concat(reversed(thirdsTo(calmPU, limits.MinPU)), thirdsTo(calmPU, limits.MaxPU)),
		Colours: slices.Concat(reversed(drawnDown), []color.NRGBA{calm}, pushedUp),
	}
}

func loadingScale(area *network.Area) chart.Scale {
	return chart.Scale{
		Unit:    "% of the rated current",
		Bounds:  thirdsTo(0, area.Limits.LoadingPercent),
		Colours: slices.Concat([]color.NRGBA{calm}, drawnDown),
	}
}

// networkMap draws one flow.
type networkMap struct {
	*layout
	area *network.Area
	flow *network.Flow
	// byLoading colours the branches by their loading. Otherwise all is coloured by voltage.
	byLoading bool
	scale     chart.Scale
}

func (m networkMap) figure(title string) chart.Figure {
	membersAt := map[int][]string{}
	for _, seat := range m.area.Seats {
		membersAt[seat.Bus] = append(membersAt[seat.Bus], seat.Member)
	}

	diagram := chart.Diagram{Title: title, Scale: m.scale}
	for i, s := range m.spots {
		diagram.Nodes = append(diagram.Nodes, m.node(s, membersAt[s.bus]))
		if s.column > 0 {
			diagram.Edges = append(diagram.Edges, m.edge(s.feeder, i, s.branches))
		}
	}
	for _, branch := range m.loops {
		diagram.Edges = append(diagram.Edges, m.loop(branch))
	}
	return diagram.Figure()
}

// voltage is rounded as it is shown, so that a bus which a plan holds at its limit is not coloured as beyond it.
func (m networkMap) voltage(bus int) float64 {
	return rounded(cmplx.Abs(m.flow.Voltage[bus]), puDecimals)
}

func rounded(x float64, decimals int) float64 {
	return math.Round(x*math.Pow10(decimals)) / math.Pow10(decimals)
}

func (m networkMap) node(s spot, members []string) chart.Node {
	pu := m.voltage(s.bus)
	node := chart.Node{
		Column: s.column,
		Row:    s.row,
		Colour: calm,
		Tip:    BusName(m.area.Network.Buses[s.bus]) + ": " + Fixed(pu, puDecimals) + " pu",
	}
	if !m.byLoading {
		node.Colour = m.scale.Colour(pu)
	}
	if members != nil {
		node.Kind = chart.Marked
		node.Label = strings.Join(members, ", ")
		node.Tip = node.Label + "\n" + node.Tip
	}
	if s.column == 0 {
		node.Kind = chart.Source
	}
	return node
}

// edge stands for branches in a row, and tells of the most loaded one. With no branch, it is a closed switch.
func (m networkMap) edge(from, to int, branches []int) chart.Edge {
	edge := chart.Edge{From: from, To: to, Colour: calm, Tip: "closed switch"}
	if branches != nil {
		byLoading := func(a, b int) int { return cmp.Compare(m.flow.LoadingPercent(a), m.flow.LoadingPercent(b)) }
		mostLoaded := slices.MaxFunc(branches, byLoading)
		branch := m.area.Network.Branches[mostLoaded]
		edge.Rank = rounded(m.flow.LoadingPercent(mostLoaded), 1)
		edge.Tip = elementName(branch.Kind.String(), branch.Index, branch.Name) + ": " + Fixed(edge.Rank, 1) + "%"
		if branch.Kind == network.Transformer {
			edge.Kind = chart.Transformer
		}
	}

	if m.byLoading {
		edge.Colour = m.scale.Colour(edge.Rank)
		return edge
	}
	pu := m.voltage(m.spots[to].bus)
	edge.Colour = m.scale.Colour(pu)
	edge.Rank = results.VoltageStrain(m.area, pu)
	return edge
}

func (m networkMap) loop(position int) chart.Edge {
	branch := m.area.Network.Branches[position]
	edge := m.edge(m.spotOf[branch.From], m.spotOf[branch.To], []int{position})
	edge.Kind = chart.Loop
	if branch.OpenFrom || branch.OpenTo {
		edge.Kind = chart.OpenLoop
		edge.Colour = calm
		edge.Tip = fmt.Sprintf("%s: open", elementName(branch.Kind.String(), branch.Index, branch.Name))
	}
	return edge
}
