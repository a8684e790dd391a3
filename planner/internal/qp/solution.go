package qp

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// Solution is the result of a solve. Passing it to the next solve of a similar
// problem makes that a warm start; the zero value makes a cold one.
type Solution struct {
	// X is the value of each variable, indexed by Var.
	X []float64
	// Iterations counts the Newton steps of the last solve, over all its attempts.
	Iterations int

	// boundDual is the multiplier of each variable's bounds. It is positive where
	// the lower bound holds the variable up, and negative where the upper one
	// holds it down.
	boundDual []float64
	// penaltyDual is the multiplier of each penalty.
	penaltyDual []float64
}

// CopyFrom gives s the values and multipliers of other, reusing its memory.
func (s *Solution) CopyFrom(other *Solution) {
	s.X = append(s.X[:0], other.X...)
	s.boundDual = append(s.boundDual[:0], other.boundDual...)
	s.penaltyDual = append(s.penaltyDual[:0], other.penaltyDual...)
}

// Forget makes the next solve a cold one, and keeps the memory.
func (s *Solution) Forget() {
	s.X = s.X[:0]
}

// SetPoint gives s the values x, and no multipliers.
func (s *Solution) SetPoint(x []float64) {
	s.X = append(s.X[:0], x...)
	s.boundDual = resize(s.boundDual, len(x))
	clear(s.boundDual)
	s.penaltyDual = s.penaltyDual[:0]
}

// store writes the iterate into solution, unless its cost is not a finite number.
func (s *Solver) store(p *Problem, solution *Solution) error {
	for node, v := range s.tape.vars {
		s.point[v] = s.x[node]
	}
	s.tape.evaluate(p, s.tape.idle, s.point)

	// The iterate may be a little outside its bounds, but a decision must not be.
	hasMoved := false
	for _, node := range s.tape.decisions {
		v := s.tape.vars[node]
		s.point[v] = clamp(s.x[node], p.Lo[v], p.Hi[v])
		hasMoved = hasMoved || math.Abs(s.point[v]-s.x[node]) > feasibilityTolerance*s.tape.span[node]
	}
	if hasMoved {
		// An estimate can be that far outside, and a lower bound needs the definitions to hold.
		s.tape.evaluateAll(p, s.point)
	}

	objective := p.Objective(s.point)
	if math.IsNaN(objective) || math.IsInf(objective, 0) {
		return ErrNumerical
	}

	solution.X = append(solution.X[:0], s.point...)
	s.storeDuals(p, solution)
	return nil
}

func (s *Solver) clearDuals() {
	for i := range s.Bounds {
		s.Bounds[i].Dual = kernel.Vector{}
	}
	for i := range s.Penalties {
		s.Penalties[i].Dual = kernel.Vector{}
	}
	for k := range s.equalities {
		s.equalities[k].dual = 0
	}
}

// storeDuals writes the iterate's multipliers into solution.
func (s *Solver) storeDuals(p *Problem, solution *Solution) {
	solution.boundDual = resize(solution.boundDual, p.Len())
	clear(solution.boundDual)

	// A penalty on a constant took no part in the solve, and its multiplier is
	// its slope. The other penalties' multipliers are overwritten below.
	solution.penaltyDual = resize(solution.penaltyDual, len(p.Penalties))
	for k, penalty := range p.Penalties {
		solution.penaltyDual[k] = 0
		excess := penalty.excess(s.point[penalty.Var])
		if excess > 0 {
			solution.penaltyDual[k] = penalty.Linear + penalty.Quadratic*excess
		}
	}

	for i, penalty := range s.penaltyOf {
		solution.penaltyDual[penalty] = s.Penalties[i/kernel.Lanes].Dual[i%kernel.Lanes]
	}
	for i := range s.Bounds {
		b := &s.Bounds[i]
		for lane := range kernel.Lanes {
			solution.boundDual[s.tape.vars[b.Node[lane]]] += b.Side[lane] * b.Dual[lane]
		}
	}
	for _, e := range s.equalities {
		solution.boundDual[s.tape.vars[e.node]] = e.dual
	}
}
