package network

import (
	"math"
	"slices"
)

const (
	// settledPU is the change of voltage at which an iteration ends. Either method has by then been
	// shrinking its steps so fast that the error left is no larger than about one more.
	settledPU = 1e-9
	// slowContraction is the ratio of one step to the last at which the iteration on currents gives way
	// to Newton's method. It reaches 1 at the nose of the PV curve.
	slowContraction = 0.6
	// maxNewtonSteps is enough at the nose itself, where each step only halves the error.
	maxNewtonSteps = 40
	// maxRises bounds the work on a load that has no solution. Nearly every other load takes one rise.
	// Only exports that lift a voltage to several times its rating take more than this.
	maxRises = 32
)

// iterateCurrents is the Z-bus method: it takes the loads' currents at the present voltages, and the voltages
// from those currents, until they agree. It needs no new factors, and low-voltage solutions repel it.
// It gives each node's fall from its voltage without load, unless it converges slowly or not at all.
func (s *Solver) iterateCurrents(demands []demand) (fall []complex128, converged bool) {
	fall = make([]complex128, len(s.noLoad))
	voltage := make([]complex128, len(demands))
	for i, load := range demands {
		voltage[i] = s.noLoad[load.node]
	}
	lastStep := math.MaxFloat64
	for {
		clear(fall)
		for i, load := range demands {
			fall[load.node] += conjugate(quotient(load.power, voltage[i]))
		}
		s.impedance.solve(fall)

		squaredStep := 0.0
		for i, load := range demands {
			next := s.noLoad[load.node] - fall[load.node]
			squaredStep = max(squaredStep, squaredMagnitude(next-voltage[i]))
			voltage[i] = next
		}
		step := math.Sqrt(squaredStep)
		if step <= settledPU {
			return fall, true
		}
		isFast := step < mul(slowContraction, lastStep)
		if !isFast {
			return nil, false
		}
		lastStep = step
	}
}

// raiseLoad follows the solution from no load to the full load with Newton's method. It tries all
// of the load at once, and smaller rises where that fails.
func (s *Solver) raiseLoad(demands []demand) (fall []complex128, converged bool) {
	jacobian := newMatrix(s.admittance.pattern)
	fall = make([]complex128, len(s.noLoad))
	reached, rise := 0.0, 1.0
	for range maxRises {
		next, ok := s.newton(jacobian, demands, reached+rise, fall)
		if !ok {
			rise = mul(rise, 0.5)
			continue
		}
		fall = next
		reached += rise
		if reached == 1 {
			return fall, true
		}
		rise = min(mul(rise, 2), 1-reached)
	}
	return nil, false
}

// newton solves for a share of the load, from the falls of voltage at a smaller share. It gives up
// when a step is no shorter than the last, or lands on the lower side of the PV curve.
func (s *Solver) newton(jacobian *matrix, demands []demand, share float64, start []complex128) ([]complex128, bool) {
	fall := slices.Clone(start)
	next := make([]complex128, len(fall))
	lastStep := math.MaxFloat64
	for range maxNewtonSteps {
		// Near the present fall, a load draws current + slope·conj(next − fall).
		jacobian.set(s.admittance)
		clear(next)
		for _, load := range demands {
			voltage := s.noLoad[load.node] - fall[load.node]
			current := conjugate(quotient(times(load.power, share), voltage))
			slope := quotient(current, conjugate(voltage))
			jacobian.diagonal[load.node].mirrored -= slope
			next[load.node] += current - product(slope, conjugate(fall[load.node]))
		}
		if !jacobian.factorise() {
			return nil, false
		}
		jacobian.solve(next)

		step := distance(next, fall)
		if step <= settledPU {
			return next, true
		}
		isShorter := step < lastStep
		if !isShorter {
			return nil, false
		}
		lastStep = step
		fall, next = next, fall
	}
	return nil, false
}

// distance is the largest difference between two lists. It is NaN if they hold one.
func distance(a, b []complex128) float64 {
	squared := 0.0
	for i := range a {
		squared = max(squared, squaredMagnitude(a[i]-b[i]))
	}
	return math.Sqrt(squared)
}
