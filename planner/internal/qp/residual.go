package qp

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// The gap is the sum of each slack and excess times its multiplier. At a point that
// meets the other optimality conditions, it is the duality gap: how far the
// objective can at most be above the optimum.

// trueGap is the gap with the slacks that the nodes' values really leave. Those
// differ from the iterate's own slacks until a full step has been taken.
func (s *Solver) trueGap() float64 {
	total := 0.0
	for i := range s.Bounds {
		b := &s.Bounds[i]
		for lane := range kernel.Lanes {
			total += math.Abs(b.Room(lane, s.x)) * b.Dual[lane]
		}
	}

	for i := range s.Penalties {
		p := &s.Penalties[i]
		for lane := range kernel.Lanes {
			room := p.Room(lane, s.x) + p.Excess[lane]
			total += math.Abs(room)*p.Dual[lane] + p.Excess[lane]*math.Abs(p.Slope(lane)-p.Dual[lane])
			if room < 0 {
				total -= room * p.ExcessDual[lane]
			}
		}
	}
	return total
}

// isFeasible tells whether no hard bound is broken by more than the tolerance.
func (s *Solver) isFeasible() bool {
	for i := range s.Bounds {
		b := &s.Bounds[i]
		for lane := range kernel.Lanes {
			room := b.Room(lane, s.x)
			if room < 0 && -room > s.allowedBreach*s.tape.span[b.Node[lane]] {
				return false
			}
		}
	}

	for _, e := range s.equalities {
		if math.Abs(e.at-s.x[e.node]) > s.allowedBreach*s.tape.span[e.node] {
			return false
		}
	}
	return true
}

func (s *Solver) passesNoPenalty() bool {
	for i := range s.Penalties {
		for lane := range kernel.Lanes {
			if s.Penalties[i].Room(lane, s.x) < 0 {
				return false
			}
		}
	}
	return true
}

// dualResidual is what the objective could gain from the Lagrangian's slope, if
// every decision moved by its span. It overwrites s.step.
func (s *Solver) dualResidual() float64 {
	slope := s.step
	s.gradient(slope)
	for i := range s.Bounds {
		subtractDuals(slope, &s.Bounds[i])
	}
	for i := range s.Penalties {
		subtractDuals(slope, &s.Penalties[i].Bounds)
	}
	for _, e := range s.equalities {
		slope[e.node] -= e.dual
	}
	return s.reachOf(slope)
}

// subtractDuals takes the push of each inequality off the slope of its node.
func subtractDuals(slope []float64, b *kernel.Bounds) {
	for lane := range kernel.Lanes {
		slope[b.Node[lane]] -= b.Side[lane] * b.Dual[lane]
	}
}
