package qp

import "math"

// Slopes returns, for each variable, how the Lagrangian at a solution changes
// with it, leaving out the multipliers of the decisions' own bounds. For a
// decision this is its reduced cost; for a defined variable it is the marginal
// cost of adding to its constant. The result is valid until the next call on s.
func (s *Solver) Slopes(p *Problem, solution *Solution) []float64 {
	s.point = resize(s.point, p.Len())
	slope := s.point
	for v, x := range solution.X {
		slope[v] = p.Cost[v] + p.Quad[v]*x
		if p.kind[v] == defined {
			slope[v] -= solution.boundDual[v]
		}
	}
	for k, q := range p.Penalties {
		slope[q.Var] -= float64(q.Side) * q.multiplier(solution.penaltyDual[k])
	}
	for v := Var(p.Len() - 1); v >= 0; v-- {
		parents, coefs := p.terms(v)
		for k, u := range parents {
			slope[u] += coefs[k] * slope[v]
		}
	}
	return slope
}

// multiplier clips z to where the penalty's conjugate is finite.
func (q Penalty) multiplier(z float64) float64 {
	if q.Quadratic == 0 {
		return min(z, q.Linear)
	}
	return z
}

// LowerBound returns a value that the optimum of p is not below. It holds at any
// tolerance: what the solution's multipliers leave of each decision's slope is
// charged over that decision's whole range. It is −Inf if that range is endless.
func (s *Solver) LowerBound(p *Problem, solution *Solution) float64 {
	slope := s.Slopes(p, solution)
	bound := 0.0
	for v, x := range solution.X {
		bound += (p.Cost[v] + p.Quad[v]*x/2) * x
		rate := slope[v]
		if p.kind[v] == defined {
			rate = solution.boundDual[v]
		}
		if rate > 0 {
			bound += rate * (p.Lo[v] - x)
		} else if rate < 0 {
			bound += rate * (p.Hi[v] - x)
		}
	}
	for k, q := range p.Penalties {
		z := q.multiplier(solution.penaltyDual[k])
		bound += z * float64(q.Side) * (q.At - solution.X[q.Var])
		if z > q.Linear {
			bound -= (z - q.Linear) * (z - q.Linear) / (2 * q.Quadratic)
		}
	}
	if math.IsNaN(bound) {
		return math.Inf(-1)
	}
	return bound
}
