package device

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// Airing is what people do when their home is warm, which is when the nodes' mean
// temperature, weighted by capacity, has reached AboveC. They close the blinds, which
// let SunShare of the sun in. While it is cooler outside they open the windows, which
// take WPerK from the building as a whole, until it is back at AboveC.
type Airing struct {
	AboveC, WPerK, SunShare float64
}

const (
	// blindsEarlyK keeps the blinds closed while the windows hold a building just at AboveC.
	blindsEarlyK = 0.1
	// preheatClearK is how far under AboveC a plan stops heating, so that the blinds stay open.
	preheatClearK = 2 * blindsEarlyK
	// warmLeewayK is how far a plan may heat a building that gets that warm anyway. With none,
	// it would have to heat exactly as the least heating does.
	warmLeewayK = 0.3
	// preheatRoomK is how much further than the building a plan may heat its room.
	preheatRoomK = 0.5
)

// airingEffect is what blinds and windows do in one moment.
type airingEffect struct {
	sunShare float64
	// dropK cools all nodes alike.
	dropK float64
}

// isWarm tells whether the blinds are closed.
func (h *HeatPump) isWarm(temperatures []float64) bool {
	return h.Airing != nil && h.meanC(temperatures) >= h.Airing.AboveC-blindsEarlyK
}

// run moves the temperatures through a moment with the pump at a power.
func (h *HeatPump) run(temperatures []float64, at *planner.Moment, powerKW float64) airingEffect {
	effect := airingEffect{sunShare: 1}
	if h.isWarm(temperatures) {
		effect.sunShare = h.Airing.SunShare
	}
	h.runLinear(temperatures, at, powerKW, effect)
	if h.Airing == nil {
		return effect
	}

	meanC := h.meanC(temperatures)
	closedShare := 1 - math.Exp(-h.Airing.WPerK*at.Length.Seconds()/h.capacityJPerK())
	effect.dropK = max(0, min(closedShare*(meanC-at.TemperatureC), meanC-h.Airing.AboveC))
	floats.AddConst(-effect.dropK, temperatures)
	return effect
}

// A plan is linear, and airing is not. So a plan takes the blinds and windows as they are under
// the least heating that keeps comfort, and does not heat so far that they would be used more.

// heatLeast moves the temperatures of the least heating through a slot. It also gives the most
// power that a plan may use there, which is none while the building is warm without it.
func (h *HeatPump) heatLeast(temperatures []float64, at *planner.Moment) (effect airingEffect, mostKW float64) {
	if h.Airing == nil {
		return airingEffect{sunShare: 1}, h.powerKW
	}

	powerKW := leastSteadyKW(h.powerKW, func(powerKW float64) []float64 {
		after := slices.Clone(temperatures)
		h.run(after, at, powerKW)
		return h.appendReserveMissesK(nil, after, at.Slot)
	})
	mostKW = h.powerKW
	// A pump with a switch may have a run to finish.
	if powerKW == 0 && h.isWarm(temperatures) && !h.switches() {
		mostKW = 0
	}
	return h.run(temperatures, at, powerKW), mostKW
}

// warmestC is the most to which a plan heats what the least heating leaves at leastC.
func (h *HeatPump) warmestC(leastC float64) float64 {
	if h.Airing == nil {
		return inf
	}
	return max(h.Airing.AboveC-preheatClearK, leastC+warmLeewayK)
}
