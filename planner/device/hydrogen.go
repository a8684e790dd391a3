package device

import (
	"strings"

	"github.com/gridmoot/gridmoot/planner"
)

// HydrogenKWhPerKg is hydrogen's lower heating value.
const HydrogenKWhPerKg = 33.33

// Hydrogen is an electrolyser with its compressor, a tank and a fuel cell. At
// constant efficiencies they are a battery whose charge is the tank's heating value.
type Hydrogen struct{ Battery }

// Step implements planner.Device.
func (h *Hydrogen) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	out := h.Battery.Step(state, at, setpointKW)
	for i, miss := range out.Misses {
		out.Misses[i] = planner.Miss{Limit: strings.Replace(miss.Limit, "kwh", "kg", 1), By: miss.By / HydrogenKWhPerKg, Unit: "kg"}
	}
	return out
}
