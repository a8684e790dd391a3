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

// Node is a thermal mass.
type Node struct {
	Name string
	Comfort
	CapacityJPerK, InitialC, SolarM2 float64
	GainW                            planner.Series // nil for none
	// Band, if not nil, gives each slot's MinC and MaxC.
	Band func(slot int) (minC, maxC float64)
}

func (n *Node) comfort(slot int) Comfort {
	c := n.Comfort
	if n.Band != nil {
		c.MinC, c.MaxC = n.Band(slot)
	}
	return c
}

// Link is a thermal resistance between two nodes, or a node and Outside.
type Link struct {
	A, B            int
	ResistanceKPerW float64
}

// network is an RC network split into its modes, each a first-order lag. That
// makes the exact discretisation a few exponentials, for any length of step, and
// gives the solver a diagonal state equation.
type network struct {
	nodes     []Node
	links     []Link
	toOutside []float64   // per node, W/K
	rates     []float64   // per mode, 1/s
	shapes    [][]float64 // per node: its temperature per unit of each mode
}

func newNetwork(nodes []Node, links []Link) (*network, error) {
	n := len(nodes)
	net := &network{nodes: nodes, links: links, toOutside: make([]float64, n), shapes: make([][]float64, n)}
	// Scaling each temperature by √C makes the system matrix symmetric.
	system := mat.NewSymDense(n, nil)
	add := func(i, j int, conductance float64) {
		system.SetSym(i, j, system.At(i, j)+conductance/math.Sqrt(nodes[i].CapacityJPerK*nodes[j].CapacityJPerK))
	}
	for _, l := range links {
		a, b, conductance := max(l.A, l.B), min(l.A, l.B), 1/l.ResistanceKPerW
		add(a, a, conductance)
		if b == Outside {
			net.toOutside[a] += conductance
			continue
		}
		add(b, b, conductance)
		add(a, b, -conductance)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(system, true) {
		return nil, errors.New("the thermal network's capacities and resistances are too far apart to compute with")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	net.rates = eigen.Values(nil)
	for i, node := range nodes {
		net.shapes[i] = mat.Row(nil, i, &vectors)
		floats.Scale(1/math.Sqrt(node.CapacityJPerK), net.shapes[i])
	}
	return net, nil
}

// ambientW is the heat that reaches a node from sun, gains and outdoor air at 0 °C.
func (n *network) ambientW(node, slot int, c planner.Conditions) float64 {
	watts := n.toOutside[node]*c.TemperatureC + n.nodes[node].SolarM2*c.IrradianceWM2
	if gain := n.nodes[node].GainW; gain != nil {
		watts += gain(slot)
	}
	return watts
}

// advance moves the temperatures on by some seconds, with heatW entering each node.
func (n *network) advance(temperatures []float64, seconds float64, heatW func(node int) float64) {
	var memory [32]float64
	work := memory[:]
	size := len(n.rates)
	if 2*size > len(work) {
		work = make([]float64, 2*size)
	}
	modes, inputs := work[:size], work[size:2*size]
	for i, shape := range n.shapes {
		stored, watts := n.nodes[i].CapacityJPerK*temperatures[i], heatW(i)
		for k, s := range shape {
			modes[k] += s * stored
			inputs[k] += s * watts
		}
	}
	for k, rate := range n.rates {
		decay, gain := lag(rate, seconds)
		modes[k] = decay*modes[k] + gain*inputs[k]
	}
	for i, shape := range n.shapes {
		temperatures[i] = 0
		for k, s := range shape {
			temperatures[i] += s * modes[k]
		}
	}
}

// meanC is the nodes' temperature, weighted by their capacities.
func (n *network) meanC(temperatures []float64) float64 {
	heat, capacity := 0.0, 0.0
	for i, node := range n.nodes {
		heat, capacity = heat+node.CapacityJPerK*temperatures[i], capacity+node.CapacityJPerK
	}
	return heat / capacity
}
