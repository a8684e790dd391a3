package network

import "math"

const (
	// leastPerKW leaves out a gauge that a megawatt would move by less than a thousandth.
	leastPerKW = 1e-6
	// leastWeight, as a share of a gauge's largest, takes for 0 what only the cables' capacitance couples.
	leastWeight = 1e-4
)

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

func (g gauge) largestWeight() float64 {
	largest := 0.0
	for _, weight := range g.weights {
		largest = max(largest, math.Abs(weight))
	}
	return largest
}

// isStill tells a gauge that the members do not move, before its weights are scaled.
func (g gauge) isStill() bool {
	isMoved := g.largestWeight() >= leastPerKW && !math.IsInf(g.largestWeight(), 0)
	return !isMoved
}

// addZone scales the weights of a zone's gauges, and keeps them.
func (g *Gauges) addZone(zone []gauge, idle *Flow) {
	perKW := 0.0
	for _, gauge := range zone {
		perKW = max(perKW, gauge.largestWeight())
	}

	spanKW := math.Inf(1)
	for _, gauge := range zone {
		gauge.zone = len(g.spansKW)
		gauge.perKW = perKW
		faintest := mul(leastWeight, gauge.largestWeight())
		for point, weight := range gauge.weights {
			if math.Abs(weight) < faintest {
				weight = 0
			}
			gauge.weights[point] = weight / perKW
			gauge.allWeights += mul(math.Abs(gauge.weights[point]), float64(g.members[point]))
		}

		room := g.room(gauge, idle)
		spanKW = min(spanKW, room.UpKW, room.DownKW)
		g.gauges = append(g.gauges, gauge)
	}
	g.spansKW = append(g.spansKW, spanKW)
}
