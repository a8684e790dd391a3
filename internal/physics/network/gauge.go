package network

import (
	"math"
	"slices"
)

// A gauge is a bus's voltage or a branch's current, seen as a weighted sum of the power at the
// members' buses, which are called points:
//
//	level = Σ weight·kW
//
// The weights are the sensitivities of the network with no load, scaled so that the largest is 1 or
// −1. So a level is in kW at the point that moves the gauge most. The weights never change. What is
// not linear goes into the gauge's room, which comes from an AC flow.

// Gauges are those of an area that its members can move. They are safe for concurrent use.
type Gauges struct {
	area   *Area
	solver *Solver
	// points are the buses that have a member, and members counts those at each.
	points  []int
	members []int
	pointOf map[string]int
	gauges  []gauge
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
	spanKW              float64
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

const (
	// leastPerKW leaves out a gauge that a megawatt would move by less than a thousandth.
	leastPerKW = 1e-6
	// leastWeight takes for 0 what only the cables' capacitance couples.
	leastWeight = 1e-4
	// mostHalvings brings any power that a flow cannot carry down to nothing.
	mostHalvings = 30
)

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
	for bus := range area.Network.Buses {
		g.add(g.voltageGauge(bus, idle, rises), idle)
	}
	for branch := range area.Network.Branches {
		g.add(g.currentGauge(branch, idle, rises), idle)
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

// voltageRises is, for each point, what a kW there adds to each bus's voltage.
func (g *Gauges) voltageRises(idle *Flow) [][]complex128 {
	rises := make([][]complex128, len(g.points))
	for point, bus := range g.points {
		current := quotient(complex(1.0/BaseKVA, 0), conjugate(idle.Voltage[bus]))
		for _, fall := range g.solver.Response(bus) {
			rises[point] = append(rises[point], -product(fall, current))
		}
	}
	return rises
}

// voltageGauge goes by the voltage's square, which is nearer to linear in the power than the voltage is.
func (g *Gauges) voltageGauge(bus int, idle *Flow, rises [][]complex128) gauge {
	// A limit that the idle network passes is no fault of the members, who would otherwise waste energy to meet it.
	idlePU := magnitude(idle.Voltage[bus])
	voltage := gauge{
		bus:       bus,
		branch:    none,
		lowestPU:  min(g.area.Limits.MinPU, idlePU),
		highestPU: max(g.area.Limits.MaxPU, idlePU),
	}
	for _, rise := range rises {
		voltage.weights = append(voltage.weights, -2*real(product(rise[bus], conjugate(idle.Voltage[bus]))))
	}
	return voltage
}

// currentGauge goes by the part of the current that is in phase with the voltage, as members move no other.
func (g *Gauges) currentGauge(branch int, idle *Flow, rises [][]complex128) gauge {
	current := gauge{bus: none, branch: branch}
	b := g.area.Network.Branches[branch]
	if b.RatedFrom == 0 || b.RatedTo == 0 {
		return current
	}
	for _, rise := range rises {
		from, _ := g.area.Network.Currents(branch, rise)
		current.weights = append(current.weights, real(loadingOf(from, idle.Voltage[b.From], b.RatedFrom)))
	}
	return current
}

// loadingOf is a current as a share of its rating. The real part is in phase with the voltage.
func loadingOf(current, voltage complex128, rated float64) complex128 {
	return times(product(current, conjugate(voltage)), 1/mul(magnitude(voltage), rated))
}

// add scales a gauge's weights, and keeps it if the members move it.
func (g *Gauges) add(candidate gauge, idle *Flow) {
	for _, weight := range candidate.weights {
		candidate.perKW = max(candidate.perKW, math.Abs(weight))
	}
	isMoved := candidate.perKW >= leastPerKW && !math.IsInf(candidate.perKW, 0)
	if !isMoved {
		return
	}

	for point, weight := range candidate.weights {
		candidate.weights[point] = weight / candidate.perKW
		if math.Abs(candidate.weights[point]) < leastWeight {
			candidate.weights[point] = 0
		}
		candidate.allWeights += mul(math.Abs(candidate.weights[point]), float64(g.members[point]))
	}
	room := g.room(candidate, idle)
	candidate.spanKW = min(room.UpKW, room.DownKW)
	g.gauges = append(g.gauges, candidate)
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

// SpanKW is a gauge's room up to its nearer limit, on the idle network.
func (g *Gauges) SpanKW(gauge int) float64 {
	return g.gauges[gauge].spanKW
}

// Level is a gauge's weighted sum of a value for each point.
func (g *Gauges) Level(gauge int, values []float64) float64 {
	level := 0.0
	for point, weight := range g.gauges[gauge].weights {
		level += mul(weight, values[point])
	}
	return level
}
