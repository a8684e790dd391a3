package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
)

const (
	// samePowerKW is a tenth of the watt that meters count. Nearer points would give slopes of rounding errors.
	samePowerKW = 1e-4
	// samePricePerKWh is what rounding makes of a straight line.
	samePricePerKWh = 1e-7
)

// costPoint is the cost of an hour at a net power.
type costPoint struct {
	netKW, perHour float64
}

// costCurve is a convex cost of a building's net power in one slot, made of straight pieces.
type costCurve struct {
	// firstPerKWh is the slope of the lowest piece.
	firstPerKWh float64
	kinks       []kink
}

// kink is a power from which each kWh costs more.
type kink struct {
	netKW, risePerKWh float64
}

// convexCurve is the highest convex curve that lies on or under all points.
func convexCurve(points []costPoint) costCurve {
	slices.SortFunc(points, func(a, b costPoint) int { return cmp.Compare(a.netKW, b.netKW) })
	slope := func(from, to costPoint) float64 { return (to.perHour - from.perHour) / (to.netKW - from.netKW) }
	rise := func(a, b, c costPoint) float64 { return slope(b, c) - slope(a, b) }

	hull := []costPoint{points[0]}
	for _, point := range points[1:] {
		if point.netKW-hull[len(hull)-1].netKW < samePowerKW {
			continue
		}
		for len(hull) > 1 && rise(hull[len(hull)-2], hull[len(hull)-1], point) < samePricePerKWh {
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, point)
	}

	var curve costCurve
	if len(hull) > 1 {
		curve.firstPerKWh = slope(hull[0], hull[1])
	}
	for i := 1; i < len(hull)-1; i++ {
		curve.kinks = append(curve.kinks, kink{netKW: hull[i].netKW, risePerKWh: rise(hull[i-1], hull[i], hull[i+1])})
	}
	return curve
}

// planAgainst is a building's cheapest plan under a curve for each slot of the horizon. The
// building must have no Controller.
func planAgainst(
	curves []costCurve, building planner.Building, states []planner.State, horizon planner.Horizon,
) (planner.Schedule, error) {
	kinksRow := len(building.Devices)
	building.Devices = append(slices.Clip(building.Devices), kinkCharges(curves))
	problem, err := planner.NewProblem(building, append(slices.Clip(states), nil), horizon)
	if err != nil {
		return nil, err
	}

	var objective planner.Objective
	for _, curve := range curves {
		objective.Price = append(objective.Price, curve.firstPerKWh)
	}
	if err := problem.Settle(objective, keySearchEffort); err != nil {
		return nil, err
	}
	return slices.Delete(problem.Schedule(), kinksRow, kinksRow+1), nil
}

// kinkCharges brings the curves' kinks into a building's problem, as a last device that draws nothing.
type kinkCharges []costCurve

// Name has a control character, so no scenario's device has it.
func (kinkCharges) Name() string {
	return "\x00kinks"
}

func (kinkCharges) Start(*planner.Calendar) planner.State {
	return nil
}

func (curves kinkCharges) Plan(m *planner.Model, _ planner.State) {
	for i, curve := range curves {
		if curve.kinks == nil {
			continue
		}
		net := m.Net(m.First + i)
		for _, k := range curve.kinks {
			m.ChargeOutside(net, math.Inf(-1), k.netKW, m.Hours()*k.risePerKWh)
		}
	}
}

func (kinkCharges) Step(planner.State, planner.Moment, float64) planner.Outcome {
	return planner.Outcome{}
}
