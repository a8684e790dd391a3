package device

import (
	"math"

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
	// sunnyHeatingK is how far a plan may still warm a room that the sun alone takes near
	// AboveC. The heat for a cold morning has not quite left by noon.
	sunnyHeatingK = 2.5
)

// shade takes away the sun that the blinds keep out.
func (h *HeatPump) shade(temperatures []float64, c planner.Conditions) planner.Conditions {
	if h.Airing != nil && h.meanC(temperatures) >= h.Airing.AboveC-blindsEarlyK {
		c.IrradianceWM2 *= h.Airing.SunShare
	}
	return c
}

// air cools all nodes alike, by what open windows take in a moment.
func (h *HeatPump) air(temperatures []float64, at planner.Moment) {
	if h.Airing == nil {
		return
	}

	meanC := h.meanC(temperatures)
	closedShare := 1 - math.Exp(-h.Airing.WPerK*at.Length.Seconds()/h.capacityJPerK())
	dropK := min(closedShare*(meanC-at.TemperatureC), meanC-h.Airing.AboveC)
	for i := range temperatures {
		temperatures[i] -= max(0, dropK)
	}
}

// unairedC is the most to which a plan heats a room that is at offC without the pump. A
// plan is linear, and would count on heat that the windows let out.
func (h *HeatPump) unairedC(offC float64) float64 {
	if h.Airing == nil {
		return inf
	}
	return max(h.Airing.AboveC, offC+sunnyHeatingK)
}
