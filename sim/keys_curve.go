package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
)

const (
	// curveSteps is the number of even steps in which a slot's cost is sampled, besides its known kinks.
	curveSteps = 8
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

// curve is the sum of the bills in a slot as a function of one member's power, made convex.
func (t *keyTurns) curve(member, slot int) costCurve {
	own := t.courses[member]
	t.fillPool(t.courses, slot)
	sample := func(netKW float64) costPoint {
		t.pool.Flows[member] = own.flow(slot, netKW)
		return costPoint{netKW: netKW, perHour: t.costPerHour(slot)}
	}

	connectionKW := t.scenario.Members[member].ConnectionKW
	lowestKW := math.Max(t.lowestKW[member][slot], -connectionKW)
	highestKW := math.Min(t.highestKW[member][slot], connectionKW)
	twoWayKW := own.flow(slot, 0).ImportKW

	// The cost bends where the member turns round, has all that it is offered, or has given all that is taken.
	points := []costPoint{sample(highestKW)}
	allReceivedKW := t.pool.Flows[member].ReceivedKW - twoWayKW
	points = append(points, sample(lowestKW))
	allGivenKW := twoWayKW - t.pool.Flows[member].GivenKW
	between := append(t.kinksOfTotal(member, slot), 0, own.netKW[slot], allReceivedKW, allGivenKW)
	for step := 1; step < curveSteps; step++ {
		between = append(between, lowestKW+(highestKW-lowestKW)*float64(step)/curveSteps)
	}

	for _, netKW := range between {
		if netKW > lowestKW && netKW < highestKW {
			points = append(points, sample(netKW))
		}
	}
	return convexCurve(points)
}

// kinksOfTotal are the member's powers at which the community's total is 0, or meets a request.
func (t *keyTurns) kinksOfTotal(member, slot int) []float64 {
	othersKW := -t.courses[member].netKW[slot]
	for _, c := range t.courses {
		othersKW += c.netKW[slot]
	}

	kinksKW := []float64{-othersKW}
	for _, request := range t.terms.Requests {
		i := slot - request.First
		if i >= 0 && i < len(request.Floor) {
			kinksKW = append(kinksKW, request.Floor[i]-othersKW, request.Ceiling[i]-othersKW)
		}
	}
	return kinksKW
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
