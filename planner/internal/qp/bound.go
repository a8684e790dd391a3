package qp

import "math"

// # The lower bound
//
// Take any point x̂ that keeps the definitions, any multiplier λ for the bounds of
// each defined variable, and any multiplier z ≥ 0 for each penalty. Then:
//
//   - A penalty costs at least z·σ·(t − x) − max(0, z − α)²/(2·β). If β is 0, this
//     needs z ≤ α.
//   - A defined variable within its bounds has λ·(x − e) ≥ 0, where e is lo for a
//     positive λ and hi for a negative one. Taking that off only lowers the cost.
//
// What is left is the Lagrangian. It is convex in the decisions, so it lies above
// its tangent at x̂, and the tangent is lowest where each decision is at one of
// its bounds. No step here needs x̂, λ or z to be optimal.

// Slopes returns, for each variable, how the Lagrangian at a solution changes
// with it, leaving out the multipliers of the decisions' own bounds. For a
// decision this is its reduced cost; for a defined variable it is the marginal
// cost of adding to its constant. The result is valid until the next call on s.
func (s *Solver) Slopes(p *Problem, solution *Solution) []float64 {
	s.point = resize(s.point, p.Len())
	slope := s.point

	for v, x := range solution.X {
		slope[v] = p.Cost[v] + p.Quad[v]*x
		if !p.IsDecision(Var(v)) {
			slope[v] -= solution.boundDual[v]
		}
	}
	for k, penalty := range p.Penalties {
		slope[penalty.Var] -= float64(penalty.Side) * penalty.validDual(solution.penaltyDual[k])
	}

	// The chain rule hands each variable's slope to those that it is defined from.
	for v := Var(p.Len() - 1); v >= 0; v-- {
		parents, coefs := p.terms(v)
		for k, parent := range parents {
			slope[parent] += coefs[k] * slope[v]
		}
	}
	for i := range p.lags {
		s.tape.lagValues = p.lags[i].pullBack(slope, s.tape.lagValues)
	}
	return slope
}

// validDual cuts a penalty's multiplier to where it gives a lower bound: a linear
// penalty lies above no line that is steeper than itself.
func (p Penalty) validDual(dual float64) float64 {
	if p.Quadratic == 0 {
		return min(dual, p.Linear)
	}
	return dual
}

// LowerBound returns a value that the optimum of p is not below. It holds at any
// tolerance: what the solution's multipliers leave of each decision's slope is
// charged over that decision's whole range. It is −Inf if that range is endless.
func (s *Solver) LowerBound(p *Problem, solution *Solution) float64 {
	return p.BoundAlong(s.Slopes(p, solution), solution)
}

// BoundAlong is LowerBound for a caller that has the solution's Slopes.
func (p *Problem) BoundAlong(slope []float64, solution *Solution) float64 {
	bound := 0.0
	for v, x := range solution.X {
		bound += (p.Cost[v] + p.Quad[v]*x/2) * x

		rate := slope[v]
		if !p.IsDecision(Var(v)) {
			rate = solution.boundDual[v]
		}
		if rate > 0 {
			bound += rate * (p.Lo[v] - x)
		} else if rate < 0 {
			bound += rate * (p.Hi[v] - x)
		}
	}

	for k, penalty := range p.Penalties {
		dual := penalty.validDual(solution.penaltyDual[k])
		bound += dual * float64(penalty.Side) * (penalty.At - solution.X[penalty.Var])
		if dual > penalty.Linear {
			steeper := dual - penalty.Linear
			bound -= steeper * steeper / (2 * penalty.Quadratic)
		}
	}

	if math.IsNaN(bound) {
		return math.Inf(-1)
	}
	return bound
}
