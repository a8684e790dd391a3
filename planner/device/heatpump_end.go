package device

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// This file holds what a building must be left with at the end: each node's FinalC or,
// if no node has one, the heat that it started with.

// keptHeatUnitK is the unit of the aim on the heat that a plan ends with. It is
// large, so that comfort goes first.
const keptHeatUnitK = 100 * comfortUnitK

func (h *HeatPump) hasFinal() bool {
	return slices.ContainsFunc(h.nodes, func(n Node) bool { return n.FinalC > -inf })
}

// kWhPerK is the electricity that moves every node by a kelvin. Heat spreads, so no node
// can be moved for less and stay there.
func (h *HeatPump) kWhPerK(at planner.Moment) float64 {
	return h.capacityJPerK() / joulesPerKWh / h.cop(at.Slot, at.Conditions)
}

// chargeRefill prices what the temperatures at the end of the horizon lack.
func (h *HeatPump) chargeRefill(m *planner.Model, response planner.Lags, offC []float64) {
	kWhPerK := h.kWhPerK(m.Moment(m.End - 1))
	if !h.hasFinal() {
		m.ChargeRefill(h.readSignedMean(response, offC), h.sign*h.keptHeatC(m.Horizon), inf, kWhPerK)
		return
	}

	for i, node := range h.nodes {
		if node.hasFinal() {
			lo, hi := node.finalRange()
			m.ChargeRefill(response.Read(i, offC[i]), lo, hi, kWhPerK)
		}
	}
}

// finalMissesK is how far some temperatures are short of each target for the end of the
// run. A target that is more than met has a negative miss. The weather of the run's last
// plan is taken to be that of the moment.
func (h *HeatPump) finalMissesK(temperatures []float64, at planner.Moment) []float64 {
	if !h.hasFinal() {
		now := func(int) planner.Conditions { return at.Conditions }
		lastDay := planner.Horizon{Calendar: at.Calendar, End: at.Calendar.Slots(), Forecast: now}
		lastDay.First = at.Calendar.DayStart(at.Calendar.Days() - 1)
		return []float64{h.sign * (h.keptHeatC(lastDay) - h.meanC(temperatures))}
	}

	var missesK []float64
	for i, node := range h.nodes {
		lo, hi := node.finalRange()
		missesK = append(missesK, max(lo-temperatures[i], temperatures[i]-hi))
	}
	return missesK
}

// refillKWh is the electricity that would make up the worst of those misses.
func (h *HeatPump) refillKWh(temperatures []float64, at planner.Moment) float64 {
	return max(0, slices.Max(h.finalMissesK(temperatures, at))) * h.kWhPerK(at)
}

// readSignedMean adds the mean temperature at the end of the horizon, times the sign.
func (h *HeatPump) readSignedMean(response planner.Lags, offC []float64) planner.Var {
	return response.Read(h.signedMeanOutput(), h.sign*h.meanC(offC))
}

// aimToKeepHeat keeps a plan from living off the heat that is stored in the building.
func (h *HeatPump) aimToKeepHeat(m *planner.Model, response planner.Lags, offC []float64) {
	m.Aim(h.readSignedMean(response, offC), h.sign*h.keptHeatC(m.Horizon), inf, keptHeatUnitK)
}

// keptHeatC is the mean temperature to end with when no node has a final one. It
// is the initial mean or the steady one, whichever asks less of the pump.
func (h *HeatPump) keptHeatC(horizon planner.Horizon) float64 {
	initialC := h.meanC(h.temperatures(h.Start(horizon.Calendar)))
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
	meanW := make([]float64, len(h.nodes))
	var slotW []float64
	for slot := horizon.First; slot < horizon.End; slot++ {
		conditions := horizon.Forecast(slot)
		slotW = h.ambientW(slotW[:0], slot, &conditions)
		floats.AddScaled(meanW, 1/float64(horizon.End-horizon.First), slotW)
	}
	offC := h.steadyC(meanW)
	perWattK := h.steadyPerWattK()

	pumpedW := (h.nodes[h.room].InitialC - offC[h.room]) / perWattK[h.room]
	return h.meanC(offC) + pumpedW*h.meanC(perWattK)
}

// steadyPerWattK is how far a watt from the pump moves each node for good.
func (h *HeatPump) steadyPerWattK() []float64 {
	heatW := make([]float64, len(h.nodes))
	heatW[h.pumpNode] = 1
	return h.steadyC(heatW)
}
