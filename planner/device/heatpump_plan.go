package device

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// Plan implements planner.Device. The network is linear, so a temperature is what
// it would be with the pump off, plus the modes' response to the pump.
func (h *HeatPump) Plan(m *planner.Model, state planner.State) {
	response := h.newResponse(m)
	startC := h.temperatures(state)
	offC := slices.Clone(startC)   // the temperatures if the pump never ran
	fullC := slices.Clone(startC)  // and if it always ran at full power
	leastC := slices.Clone(startC) // and if it ran no more than it must, which only airing needs

	powers := make([]planner.Var, 0, m.End-m.First)
	for slot := m.First; slot < m.End; slot++ {
		at := m.Moment(slot)
		airing, mostKW := h.heatLeast(leastC, &at)
		h.runLinear(offC, &at, 0, airing)
		h.runLinear(fullC, &at, mostKW, airing)

		power := response.Decide(0, mostKW, h.cop(slot, at.Conditions))
		powers = append(powers, power)
		m.Draw(slot, 0, power.Times(1))

		for _, i := range h.watched {
			h.aimForComfort(m, &at, response, i, nodeReach{offC: offC[i], fullC: fullC[i], leastC: leastC[i]})
		}
		if h.Airing != nil && h.meanC(fullC) > h.warmestC(h.meanC(leastC)) {
			mean := response.Read(h.meanOutput(), h.meanC(offC))
			m.Aim(mean, -inf, h.warmestC(h.meanC(leastC)), comfortUnitK)
		}
	}
	h.planSwitch(m, state, powers)

	switch {
	case m.MayEndShort():
		h.chargeRefill(m, response, offC)
	case !m.Live && !h.hasFinal():
		h.aimToKeepHeat(m, response, offC)
	}
}

// nodeReach is a node's temperature with the pump off, at full power, and running no more than it must.
type nodeReach struct {
	offC, fullC, leastC float64
}

// aimForComfort holds a node within its limits at the end of a slot.
func (h *HeatPump) aimForComfort(
	m *planner.Model, at *planner.Moment, response planner.Lags, node int, reach nodeReach,
) {
	comfort := h.nodes[node].comfortIn(at.Slot)
	lo, hi := comfort.plannedRange(m, at.Slot)
	if node == h.room {
		hi = min(hi, h.warmestC(reach.leastC)+preheatRoomK)
	}

	// No plan leaves the range between off and full, so a limit outside it is left out.
	if lo <= min(reach.offC, reach.fullC) {
		lo = -inf
	}
	if hi >= max(reach.offC, reach.fullC) {
		hi = inf
	}

	if lo > -inf || hi < inf {
		temperature := response.Read(node, reach.offC)
		m.Aim(temperature, lo, hi, comfortUnitK)
		if m.IsWary() {
			comfort.chargeReserve(m, at.Slot, temperature, h.kWhPerK(*at))
		}
	}
}

// newResponse gives what the pump adds to the network. Each lag is a mode, and holds the heat that has been
// pumped, in kW, summed with the mode's decay. There is an output for each node's temperature, and two more.
func (h *HeatPump) newResponse(m *planner.Model) planner.Lags {
	decays := make([]float64, len(h.rates))
	gains := make([]float64, len(h.rates)) // turn the lags into the network's z
	for k, rate := range h.rates {
		decay, gain := lag(rate, m.Calendar.Step().Seconds())
		inputPerKW := units.WattsPerKW * h.sign * h.shapes[h.pumpNode][k]
		decays[k] = decay
		gains[k] = gain * inputPerKW
	}

	mean := h.meanShape()
	signedMean := floats.ScaleTo(make([]float64, len(mean)), h.sign, mean)
	var outputs [][]float64
	for _, shape := range append(slices.Clone(h.shapes), mean, signedMean) {
		outputs = append(outputs, floats.MulTo(make([]float64, len(shape)), shape, gains))
	}
	return m.NewLags(decays, outputs)
}

// meanOutput is the output of the response that is meanC.
func (h *HeatPump) meanOutput() int {
	return len(h.nodes)
}

// signedMeanOutput is meanC times the sign, so that a target for it is a lower bound for cooling too.
func (h *HeatPump) signedMeanOutput() int {
	return h.meanOutput() + 1
}
