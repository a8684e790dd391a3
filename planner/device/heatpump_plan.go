package device

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// keptHeatUnitK is the unit of the aim on the heat that a plan ends with. It is
// large, so that comfort goes first.
const keptHeatUnitK = 100 * comfortUnitK

// Plan implements planner.Device. The network is linear, so a temperature is what
// it would be with the pump off, plus the modes' response to the pump.
func (h *HeatPump) Plan(m *planner.Model, state planner.State) {
	response := h.newResponse(m)
	offC := slices.Clone(state)  // the temperatures if the pump never ran
	fullC := slices.Clone(state) // and if it always ran at full power

	for slot := m.First; slot < m.End; slot++ {
		at := m.Moment(slot)
		h.run(offC, at, 0)
		h.run(fullC, at, h.powerKW)

		power := m.Decide(slot, 0, h.powerKW)
		m.Draw(slot, 0, power.Times(1))
		response.advance(m, slot, power.Times(h.cop(slot, at.Conditions)))

		for i := range h.nodes {
			// No plan leaves the range between off and full, so a limit outside it is left out.
			lo, hi := h.nodes[i].comfortIn(slot).plannedRange(m, slot)
			if lo <= min(offC[i], fullC[i]) {
				lo = -inf
			}
			if hi >= max(offC[i], fullC[i]) {
				hi = inf
			}

			if lo > -inf || hi < inf {
				temperature := response.define(m, slot, offC[i], h.shapes[i])
				m.Aim(temperature, lo, hi, comfortUnitK)
			}
		}
	}

	hasFinal := slices.ContainsFunc(h.nodes, func(n Node) bool { return n.FinalC > -inf })
	if !m.Live && !hasFinal {
		h.aimToKeepHeat(m, response, offC)
	}
}

// pumpResponse is what the pump has added to each mode of the network so far.
type pumpResponse struct {
	// modes holds the heat that has been pumped, in kW, summed with each mode's decay.
	modes  []planner.Var
	decays []float64 // of each mode, over one slot
	gains  []float64 // turn the variables of modes into the network's z
	terms  []planner.Term
}

func (h *HeatPump) newResponse(m *planner.Model) pumpResponse {
	size := len(h.rates)
	zero := m.Define(m.First, 0)
	r := pumpResponse{
		modes:  slices.Repeat([]planner.Var{zero}, size),
		decays: make([]float64, size),
		gains:  make([]float64, size),
		terms:  make([]planner.Term, size),
	}

	for k, rate := range h.rates {
		decay, gain := lag(rate, m.Calendar.Step().Seconds())
		inputPerKW := units.WattsPerKW * h.sign * h.shapes[h.pumpNode][k]
		r.decays[k] = decay
		r.gains[k] = gain * inputPerKW
	}
	return r
}

// advance adds a slot in which the given heat is pumped.
func (r pumpResponse) advance(m *planner.Model, slot int, pumped planner.Term) {
	for k, mode := range r.modes {
		r.modes[k] = m.Define(slot, 0, mode.Times(r.decays[k]), pumped)
	}
}

// define adds a temperature that is offC without the pump, and moves by shape per
// unit of each mode.
func (r pumpResponse) define(m *planner.Model, slot int, offC float64, shape []float64) planner.Var {
	for k, mode := range r.modes {
		r.terms[k] = mode.Times(shape[k] * r.gains[k])
	}
	return m.Define(slot, offC, r.terms...)
}

// aimToKeepHeat keeps a plan from living off the heat that is stored in the
// building. Temperatures are multiplied by the sign, so that the aim is a lower
// bound for cooling too.
func (h *HeatPump) aimToKeepHeat(m *planner.Model, response pumpResponse, offC []float64) {
	shape := h.meanShape()
	for k := range shape {
		shape[k] *= h.sign
	}

	signedMean := response.define(m, m.End-1, h.sign*h.meanC(offC), shape)
	m.Aim(signedMean, h.sign*h.keptHeatC(m.Horizon), inf, keptHeatUnitK)
}

// keptHeatC is the mean temperature to end with when no node has a final one. It
// is the initial mean or the steady one, whichever asks less of the pump.
func (h *HeatPump) keptHeatC(horizon planner.Horizon) float64 {
	initialC := h.meanC(h.Start(horizon.Calendar))
	if h.room == noRoom {
		return initialC
	}

	steadyC := h.steadyMeanC(horizon)
	if math.IsNaN(steadyC) {
		return initialC
	}
	return h.sign * min(h.sign*initialC, h.sign*steadyC)
}

// steadyMeanC is the mean temperature once the pump has long held the room at its
// initial temperature, in the horizon's mean weather. It can be NaN if the pump's
// heat does not reach the room.
func (h *HeatPump) steadyMeanC(horizon planner.Horizon) float64 {
	offC := h.steadyC(func(node int) float64 {
		totalW := 0.0
		for slot := horizon.First; slot < horizon.End; slot++ {
			totalW += h.ambientW(node, slot, horizon.Forecast(slot))
		}
		return totalW / float64(horizon.End-horizon.First)
	})
	perWattK := h.steadyC(func(node int) float64 {
		if node == h.pumpNode {
			return 1
		}
		return 0
	})

	pumpedW := (h.nodes[h.room].InitialC - offC[h.room]) / perWattK[h.room]
	return h.meanC(offC) + pumpedW*h.meanC(perWattK)
}
