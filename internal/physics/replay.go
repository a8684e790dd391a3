package physics

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Replay steps a building through a plan as the planner models it: in whole slots, and with the horizon's forecast.
// It covers the slots from the horizon's first up to end, and leaves states as they are at end.
func Replay(
	building planner.Building, states []planner.State, horizon planner.Horizon, plan planner.Schedule, end int,
) *Trace {
	trace := newTrace(len(building.Devices), horizon.First, end-horizon.First)
	record := trace.observer(building.Devices)
	for slot := horizon.First; slot < end; slot++ {
		setpoints := plan.Column(slot - horizon.First)
		building.Follow(states, horizon.Moment(slot), setpoints, setpoints, record)
	}
	return trace
}

// adverseDeviations are one standard deviation of each error that moves a building's power at fixed set-points. Each
// is taken in the direction of more import.
var adverseDeviations = []deviation{
	{sun: -1, sight: planner.Sight{Doubted: DoubtSun}},
	{wind: -1, sight: planner.Sight{Doubted: DoubtWind}},
	{load: 1, sight: planner.Sight{Doubted: DoubtLoad}},
}

// adverseGeneration has no synthetic twin.
var adverseGeneration = deviation{sight: planner.Sight{Doubted: DoubtGeneration}}

// Uncertainty is the standard deviation of a building's power at a plan's set-points, in kW, for each slot from the
// horizon's first up to end. It replays the plan with one error at a time. The errors are independent, so their
// effects add in squares.
func Uncertainty(
	setting Setting, scale float64,
	building planner.Building, states []planner.State, horizon planner.Horizon, plan planner.Schedule, end int,
) []float64 {
	world := newUndrawnWorld(setting, scale)
	sigmaKW := make([]float64, end-horizon.First)
	deviations := adverseDeviations
	switch {
	case setting.Sighted != nil:
		deviations = append(slices.Clip(deviations), adverseGeneration)
	case world.isExact() || device.IsMeasured(building):
		return sigmaKW
	}

	plannedKW := building.Net(plan)
	for _, by := range deviations {
		by.sight.Known = horizon.First
		horizon.Forecast = func(slot int) planner.Conditions { return world.conditions(slot, by) }
		trace := Replay(building, planner.CopyStates(states), horizon, plan, end)
		for slot, kW := range trace.Net() {
			sigmaKW[slot] = math.Hypot(sigmaKW[slot], kW-plannedKW[slot])
		}
	}
	return sigmaKW
}
