package device

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gridmoot/gridmoot/planner"
)

// Outside stands for the outdoor air in a Link.
const Outside = -1

// Node is a thermal mass, such as a room or a wall.
type Node struct {
	Name string
	Comfort
	CapacityJPerK float64
	InitialC      float64
	// SolarM2 is the area over which the node takes up the irradiance.
	SolarM2 float64
	// GainW, if not nil, is heat from people and appliances.
	GainW planner.Series
	// SightedGainW, if not nil, is that heat by the conditions' Sight, and overrules GainW.
	SightedGainW Source
	// Band, if not nil, gives each slot's MinC and MaxC.
	Band func(slot int) (minC, maxC float64)
}

// gainW is the heat from people and appliances in a slot.
func (n *Node) gainW(slot int, c *planner.Conditions) float64 {
	switch {
	case n.SightedGainW != nil:
		return n.SightedGainW(slot, *c)
	case n.GainW != nil:
		return n.GainW(slot)
	default:
		return 0
	}
}

// bandIn gives the node's MinC and MaxC in a slot.
func (n *Node) bandIn(slot int) (minC, maxC float64) {
	if n.Band != nil {
		return n.Band(slot)
	}
	return n.MinC, n.MaxC
}

// comfortIn gives the node's targets in a slot.
func (n *Node) comfortIn(slot int) Comfort {
	c := n.Comfort
	c.MinC, c.MaxC = n.bandIn(slot)
	return c
}

// hasTargets tells whether the node has a limit in any slot, or a final temperature.
func (n *Node) hasTargets() bool {
	return n.Band != nil || n.MinC > -inf || n.MaxC < inf || !math.IsInf(n.FinalC, 0)
}

// Link is a thermal resistance between two nodes, or a node and Outside. A and B
// are places in the list of nodes.
type Link struct {
	A, B            int
	ResistanceKPerW float64
}

// network is nodes joined by links. With C the diagonal matrix of the capacities,
// K that of the conductances and Q the heat from outside the network, the
// temperatures follow C·dT/dt = −K·T + Q.
//
// The network is split into its modes z, with T = S·z. The columns of S are the
// eigenvectors of C⁻¹·K, scaled so that Sᵀ·C·S = I. Then z = Sᵀ·C·T, and each mode
// is a first-order lag of its own:
//
//	dz/dt = −rate·z + Sᵀ·Q
//
// That gives an exact step of any length, in network_step.go, and the solver gets a
// diagonal state equation.
type network struct {
	nodes        []Node
	links        []Link
	outsideWPerK []float64   // for each node, its conductance to the outdoor air
	rates        []float64   // for each mode, in 1/s
	shapes       [][]float64 // S: for each node, its temperature per unit of each mode
	transitions  *transitions

	// learntGainW is a steady heat that a Learner has found in one node.
	learntGainW    float64
	learntGainNode int
}

func newNetwork(nodes []Node, links []Link) (*network, error) {
	n := &network{
		nodes:        nodes,
		links:        links,
		outsideWPerK: make([]float64, len(nodes)),
		shapes:       make([][]float64, len(nodes)),
		transitions:  new(transitions),
	}

	// Scaling each temperature by √C makes the system's matrix symmetric.
	system := mat.NewSymDense(len(nodes), nil)
	add := func(i, j int, conductance float64) {
		scale := math.Sqrt(nodes[i].CapacityJPerK * nodes[j].CapacityJPerK)
		system.SetSym(i, j, system.At(i, j)+conductance/scale)
	}

	for _, link := range links {
		node := max(link.A, link.B)
		other := min(link.A, link.B) // only this one can be Outside
		conductance := 1 / link.ResistanceKPerW

		add(node, node, conductance)
		if other == Outside {
			n.outsideWPerK[node] += conductance
			continue
		}
		add(other, other, conductance)
		add(node, other, -conductance)
	}

	var eigen mat.EigenSym
	if !eigen.Factorize(system, true) {
		return nil, errors.New("the thermal network's capacities and resistances are too far apart to compute with")
	}
	n.rates = eigen.Values(nil)

	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i, node := range nodes {
		n.shapes[i] = mat.Row(nil, i, &vectors)
		floats.Scale(1/math.Sqrt(node.CapacityJPerK), n.shapes[i])
	}
	return n, nil
}

// ambientW appends each node's Q from sun, gains and outdoor air. The air's part is what
// would reach a node at 0 °C, because K holds the rest.
func (n *network) ambientW(heatW []float64, slot int, c *planner.Conditions) []float64 {
	first := len(heatW)
	for i, outsideWPerK := range n.outsideWPerK {
		node := &n.nodes[i]
		watts := outsideWPerK*c.TemperatureC + node.SolarM2*c.IrradianceWM2
		heatW = append(heatW, watts+node.gainW(slot, c))
	}
	heatW[first+n.learntGainNode] += n.learntGainW
	return heatW
}

// steadyC gives the temperatures at which the nodes settle, with heatW as their Q.
func (n *network) steadyC(heatW []float64) []float64 {
	const foreverSeconds = 1e9 // over 30 years
	temperatures := make([]float64, len(n.nodes))
	n.advance(temperatures, foreverSeconds, heatW)
	return temperatures
}

// meanC is the nodes' temperature, weighted by their capacities.
func (n *network) meanC(temperatures []float64) float64 {
	heatJ := 0.0
	for i := range n.nodes {
		heatJ += n.nodes[i].CapacityJPerK * temperatures[i]
	}
	return heatJ / n.capacityJPerK()
}

// capacityJPerK is that of all nodes together.
func (n *network) capacityJPerK() float64 {
	capacity := 0.0
	for i := range n.nodes {
		capacity += n.nodes[i].CapacityJPerK
	}
	return capacity
}

// meanShape is meanC per unit of each mode.
func (n *network) meanShape() []float64 {
	shape := make([]float64, len(n.rates))
	temperatures := make([]float64, len(n.nodes))
	for k := range shape {
		for i := range temperatures {
			temperatures[i] = n.shapes[i][k]
		}
		shape[k] = n.meanC(temperatures)
	}
	return shape
}
