package device

import (
	"strings"

	"github.com/gridmoot/gridmoot/planner"
)

// HydrogenKWhPerKg is hydrogen's lower heating value.
const HydrogenKWhPerKg = 33.33

// Hydrogen is an electrolyser with its compressor, a tank and a fuel cell, after
// D. Y. Yamashita, Hierarchical Control for Building Microgrids, Poitiers, 2021.
// At constant efficiencies they are a [Battery] whose level is the heating value
// in the tank:
//
//	E  = HydrogenKWhPerKg · the kg in the tank
//	ηc = HydrogenKWhPerKg / the kWh that make and compress a kg
//	ηd = the kWh that a kg gives / HydrogenKWhPerKg
type Hydrogen struct {
	Battery
}

// Step implements planner.Device. It gives misses in kg, as the tank's keys are.
func (h *Hydrogen) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	out := h.Battery.Step(state, at, setpointKW)
	for i, miss := range out.Misses {
		out.Misses[i] = planner.Miss{
			Limit: strings.Replace(miss.Limit, "kwh", "kg", 1),
			By:    miss.By / HydrogenKWhPerKg,
			Unit:  "kg",
		}
	}
	return out
}

// asBattery declines, because policies tell hydrogen from batteries.
func (h *Hydrogen) asBattery() (*Storage, bool) {
	return nil, false
}

// upper declines, so hydrogen offers no room around its plan.
func (h *Hydrogen) upper(planner.Series) (planner.Device, bool) {
	return nil, false
}
