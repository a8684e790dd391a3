package network

import "slices"

// A gauge is a bus's voltage or a branch's current, seen as a weighted sum of the power at the
// members' buses, which are called points:
//
//	level = Σ weight·kW
//
// The weights are the sensitivities of the network with no load, and never change. What is not linear
// goes into the gauge's room, which comes from an AC flow.
//
// The voltages of one feeder make a zone, and so do its currents. A zone's gauges have one scale, in
// which the largest weight is 1 or −1. So a level is in kW at the feeder's weakest point, and the
// gauge of a zone that is the most kW beyond a limit is also the most beyond it in per unit.

// Gauges are those of an area that its members can move. They are safe for concurrent use.
type Gauges struct {
	area   *Area
	solver *Solver
	// points are the buses that have a member, and members counts those at each.
	points  []int
	members []int
	pointOf map[string]int
	gauges  []gauge
	// spansKW has the span of each zone.
	spansKW []float64
}

type gauge struct {
	// Either bus or branch is none.
	bus, branch int
	weights     []float64
	// allWeights sums the sizes of all members' weights.
	allWeights float64
	// perKW is what a kW of the level takes off the voltage's square, or adds to the loading, in per unit.
	perKW float64
	// lowestPU and highestPU are a bus's limits.
	lowestPU, highestPU float64
	zone                int
}

// Room is how far a gauge's level can rise and fall, in kW, before it meets a limit. A limit that is
// passed has a negative room.
type Room struct {
	UpKW, DownKW float64
}

// ExcessKW is how far the level is beyond its limits.
func (r Room) ExcessKW() float64 {
	return max(0, -r.UpKW, -r.DownKW)
}

// NewGauges works out the weights.
func NewGauges(area *Area) (*Gauges, error) {
	solver, err := NewSolver(area.Network)
	if err != nil {
		return nil, err
	}
	idle, err := solver.Solve(make([]complex128, len(area.Network.Buses)))
	if err != nil {
		return nil, err
	}

	g := &Gauges{area: area, solver: solver, pointOf: map[string]int{}}
	g.findPoints()
	rises := g.voltageRises(idle)
	var all []gauge
	for bus := range area.Network.Buses {
		all = append(all, g.voltageGauge(bus, idle, rises))
	}
	for branch := range area.Network.Branches {
		all = append(all, g.currentGauge(branch, idle, rises))
	}
	for _, zone := range area.Network.zones(slices.DeleteFunc(all, gauge.isStill)) {
		g.addZone(zone, idle)
	}
	return g, nil
}

func (g *Gauges) findPoints() {
	for _, seat := range g.area.Seats {
		point := slices.Index(g.points, seat.Bus)
		if point < 0 {
			point = len(g.points)
			g.points = append(g.points, seat.Bus)
			g.members = append(g.members, 0)
		}
		g.members[point]++
		g.pointOf[seat.Member] = point
	}
}

// Count is the number of gauges.
func (g *Gauges) Count() int {
	return len(g.gauges)
}

// Members counts the members at each point. The caller must not change it.
func (g *Gauges) Members() []int {
	return g.members
}

// Point is where a member is connected.
func (g *Gauges) Point(member string) (point int, isSeated bool) {
	point, isSeated = g.pointOf[member]
	return point, isSeated
}

// AtPoints sums the members' powers at each point. It leaves out a member that has no seat.
func (g *Gauges) AtPoints(members []string, kW []float64) []float64 {
	pointKW := make([]float64, len(g.points))
	for i, member := range members {
		point, isSeated := g.Point(member)
		if isSeated {
			pointKW[point] += kW[i]
		}
	}
	return pointKW
}

// Weights has a gauge's weight for each point. The caller must not change it.
func (g *Gauges) Weights(gauge int) []float64 {
	return g.gauges[gauge].weights
}

// Zones is the number of zones.
func (g *Gauges) Zones() int {
	return len(g.spansKW)
}

// Zone is the one that a gauge is in.
func (g *Gauges) Zone(gauge int) int {
	return g.gauges[gauge].zone
}

// SpanKW is a zone's room up to its nearest limit, on the idle network.
func (g *Gauges) SpanKW(zone int) float64 {
	return g.spansKW[zone]
}

// Level is a gauge's weighted sum of a value for each point.
func (g *Gauges) Level(gauge int, values []float64) float64 {
	level := 0.0
	for point, weight := range g.gauges[gauge].weights {
		level += mul(weight, values[point])
	}
	return level
}
