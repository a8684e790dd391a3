package device

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
)

// COP is a heat pump's heat per unit of electricity.
type COP func(slot int, c planner.Conditions) float64

// LinearCOP is thesis equation (1.18) at a fixed supply temperature.
type LinearCOP struct {
	Intercept, PerSupplyK, PerOutsideK, SupplyC float64
}

// At is a COP. It is never under 1, which is plain resistive heating.
func (l LinearCOP) At(_ int, c planner.Conditions) float64 {
	return max(1, l.Intercept+l.PerSupplyK*l.SupplyC+l.PerOutsideK*c.TemperatureC)
}

// HeatPump heats or cools one node of a thermal network. Its state is the nodes'
// temperatures.
type HeatPump struct {
	Label
	PowerKW float64
	COP     COP
	Heats   int

	*network
	sign  float64 // −1 if it cools
	gauge int     // the first node with a comfort limit, or −1
}

// NewHeatPump joins a heat pump to its network. It cools if the nodes are Cooled.
func NewHeatPump(name string, powerKW float64, cop COP, heats int, nodes []Node, links []Link) (*HeatPump, error) {
	net, err := newNetwork(nodes, links)
	if err != nil {
		return nil, err
	}
	gauge := slices.IndexFunc(nodes, func(n Node) bool { return n.MinC > -inf })
	if gauge < 0 {
		gauge = slices.IndexFunc(nodes, func(n Node) bool { return n.MaxC < inf })
	}
	h := &HeatPump{Label: Label(name), PowerKW: powerKW, COP: cop, Heats: heats, network: net, sign: 1, gauge: gauge}
	if nodes[heats].Cooled {
		h.sign = -1
	}
	return h, nil
}

// Start implements planner.Device.
func (h *HeatPump) Start(*planner.Calendar) planner.State {
	state := make(planner.State, len(h.nodes))
	for i, node := range h.nodes {
		state[i] = node.InitialC
	}
	return state
}

func (h *HeatPump) heat(temperatures []float64, at planner.Moment, powerKW float64) {
	pumped := 1000 * h.sign * powerKW * h.COP(at.Slot, at.Conditions)
	h.advance(temperatures, at.Length.Seconds(), func(node int) float64 {
		if node == h.Heats {
			return h.ambientW(node, at.Slot, at.Conditions) + pumped
		}
		return h.ambientW(node, at.Slot, at.Conditions)
	})
}

// Plan implements planner.Device. A temperature is what it would be with the
// pump off, plus the modes' response to the pump.
func (h *HeatPump) Plan(m *planner.Model, state planner.State) {
	size := len(h.nodes)
	decays, gains := make([]float64, size), make([]float64, size)
	for k, rate := range h.rates {
		decays[k], gains[k] = lag(rate, m.Calendar.Step().Seconds())
		gains[k] *= 1000 * h.sign * h.shapes[h.Heats][k]
	}
	modes, terms := slices.Repeat([]planner.Var{m.Define(m.First, 0)}, size), make([]planner.Term, size)
	response := func(slot int, base float64, shape []float64) planner.Var {
		for k, mode := range modes {
			terms[k] = mode.Times(shape[k] * gains[k])
		}
		return m.Define(slot, base, terms...)
	}

	// No plan leaves the range between pump off and pump full on, so a limit
	// outside that range is left out.
	off, on := slices.Clone(state), slices.Clone(state)
	for slot := m.First; slot < m.End; slot++ {
		at := m.Moment(slot)
		h.heat(off, at, 0)
		h.heat(on, at, h.PowerKW)
		power := m.Decide(slot, 0, h.PowerKW)
		m.Draw(slot, 0, power.Times(1))
		for k, mode := range modes {
			modes[k] = m.Define(slot, 0, mode.Times(decays[k]), power.Times(h.COP(slot, at.Conditions)))
		}
		for i := range h.nodes {
			lo, hi := h.nodes[i].comfort(slot).aimed(m, slot)
			if lo <= min(off[i], on[i]) {
				lo = -inf
			}
			if hi >= max(off[i], on[i]) {
				hi = inf
			}
			if lo > -inf || hi < inf {
				m.Aim(response(slot, off[i], h.shapes[i]), lo, hi, 1)
			}
		}
	}

	if !m.Live && !slices.ContainsFunc(h.nodes, func(n Node) bool { return n.FinalC > -inf }) {
		shape, column := make([]float64, size), make([]float64, size)
		for k := range shape {
			for i := range column {
				column[i] = h.shapes[i][k]
			}
			shape[k] = h.sign * h.meanC(column)
		}
		const yieldsToComfort = 100
		m.Aim(response(m.End-1, h.sign*h.meanC(off), shape), h.sign*h.keptHeatC(m.Horizon), inf, yieldsToComfort)
	}
}

// keptHeatC is the mean temperature to end with when no node has a final one:
// the initial mean, or the mean that holds the first comfort node at its initial
// temperature in the horizon's mean weather, whichever asks less of the pump.
func (h *HeatPump) keptHeatC(horizon planner.Horizon) float64 {
	initial := h.meanC(h.Start(nil))
	if h.gauge < 0 {
		return initial
	}
	const forever = 1e9 // seconds
	idle, perWatt := make([]float64, len(h.nodes)), make([]float64, len(h.nodes))
	h.advance(idle, forever, func(node int) float64 {
		total := 0.0
		for slot := horizon.First; slot < horizon.End; slot++ {
			total += h.ambientW(node, slot, horizon.Forecast(slot))
		}
		return total / float64(horizon.End-horizon.First)
	})
	h.advance(perWatt, forever, func(node int) float64 {
		if node == h.Heats {
			return 1
		}
		return 0
	})
	watts := (h.nodes[h.gauge].InitialC - idle[h.gauge]) / perWatt[h.gauge]
	if steady := h.meanC(idle) + watts*h.meanC(perWatt); !math.IsNaN(steady) {
		return h.sign * min(h.sign*initial, h.sign*steady)
	}
	return initial
}

// Step implements planner.Device.
func (h *HeatPump) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	out := planner.Outcome{PowerKW: clamp(setpointKW, 0, h.PowerKW)}
	h.heat(state, at, out.PowerKW)
	if h.gauge >= 0 {
		out.Level, out.HasLevel = state[h.gauge], true
	}
	for i := 0; at.EndsSlot() && i < len(h.nodes); i++ {
		var checked planner.Outcome
		h.nodes[i].comfort(at.Slot).check(&checked, at, state[i])
		within(&out, h.nodes[i].Name, checked.Misses)
	}
	return out
}
