package qp

import "github.com/gridmoot/gridmoot/planner/internal/qp/kernel"

// # The optimality conditions
//
// Each bound and each penalty is an inequality on one node x, with a slack s and
// a multiplier z. A penalty also has its excess v, with a multiplier y; for a
// bound, v is 0. With s, z, v and y not negative, the optimum satisfies these
// Karush-Kuhn-Tucker (KKT) conditions at μ = 0:
//
//	σ·(x − t) + v = s               for each inequality
//	α + β·v = z + y                 for each penalty
//	s·z = μ  and  v·y = μ           complementarity
//	c + q·x − Σ σ·z = 0             for each decision, once the slopes of the
//	                                defined nodes are pulled back onto it
//
// The gap is the sum of all s·z and v·y. The method takes Newton steps toward
// these conditions while it lowers μ.
//
// # The Newton system
//
// The steps of s, z, v and y follow from the step Δx of their node:
//
//	Δz = w·(g − σ·Δx)               Δv = κ·(Δz + f)
//	Δs = σ·Δx + r + δ·Δz + Δv       Δy = α + β·(v + Δv) − (z + Δz) − y
//
// where
//
//	r = σ·(x − t) + v − s                        the residual
//	κ = v/(β·v + y)                              the compliance, 0 for a bound
//	w = z/(s + (δ + κ)·z)                        the weight
//	f = (μ − Δv′·Δy′)/v + z − α − β·v            the force
//	g = (μ − Δs′·Δz′)/z − s − r − κ·f            the target
//
// A primed step is the predictor's, and is 0 in the predictor itself. The small
// regularisation δ keeps w under 1/δ. An equality has w = 1/δ and g = t − x.
//
// What is left is a problem in Δx alone, which package kernel solves:
//
//	minimise Σ ½·W·Δx² − R·Δx over the nodes, keeping every definition,
//	with W = q + Σ w  and  R = −c − q·x + Σ σ·(z + w·g)
//
// W is Solver.weight, R is Solver.rhs and Δx is Solver.step. The other symbols are
// beside the fields of kernel.Bounds and kernel.Penalties.

const (
	// stepToBoundary is how much of the way to the nearest bound a step may go.
	// Slacks and multipliers must stay above 0, because the next step divides by them.
	stepToBoundary = 0.995

	// A decision with no bound and no curvature would have a pivot of 0, so each
	// gets a small curvature: the objective's size per span², over one of these
	// divisors. The usual one is too large to slow the method down. A cautious
	// attempt damps more, for pivots that rounding has wiped out.
	dampingDivisor         = 100 * maxStiffness
	cautiousDampingDivisor = 1e6
)

// iterate takes one predictor-corrector step.
func (s *Solver) iterate() {
	s.weigh()
	s.tape.sweep.Factorise(s.weight)

	// The predictor aims straight at a gap of 0.
	course := s.findStep()

	// The corrector aims at a lower gap the further the predictor would have got.
	// Mehrotra's rule takes the cube. The square leaves a solution better centred,
	// which saves more iterations in the next warm start than it costs.
	if s.gap > 0 {
		primal, dual := course.Lengths()
		ratio := 1 + course.GapChange(min(1, primal), min(1, dual))/s.gap
		centring := min(1, ratio*ratio)
		products := float64(s.inequalities() + kernel.Lanes*len(s.Penalties))
		s.Correct(centring*s.gap/products, s.rhs)
		course = s.findStep()
	}

	primal, dual := course.Lengths()
	s.advance(min(1, stepToBoundary*primal), min(1, stepToBoundary*dual))
}

// inequalities counts the bounds and the penalties, with the spare lanes.
func (s *Solver) inequalities() int {
	return kernel.Lanes * (len(s.Bounds) + len(s.Penalties))
}

// loadCurvature sets the part of each node's weight W that no iteration changes.
func (s *Solver) loadCurvature() {
	damping := s.size / dampingDivisor
	if s.mode == cautious {
		damping = s.size / cautiousDampingDivisor
	}

	copy(s.curvature, s.quad)
	for _, node := range s.tape.decisions {
		span := s.tape.span[node]
		s.curvature[node] += damping / (span * span)
	}
}

// weigh sets each node's W, and the predictor's R.
func (s *Solver) weigh() {
	copy(s.weight, s.curvature)
	s.gradient(s.step)
	clear(s.rhs)
	kernel.AddScaled(s.rhs, s.step, -1)

	s.Weigh(s.x, s.weight, s.rhs)
	for _, e := range s.equalities {
		s.weight[e.node] += e.weight
		s.rhs[e.node] += e.dual + e.weight*(e.at-s.x[e.node])
	}
}

// findStep solves the Newton system for the present R.
func (s *Solver) findStep() kernel.Course {
	copy(s.step, s.rhs)
	s.tape.sweep.Solve(s.step)
	return s.Follow(s.step)
}

// advance moves the iterate along the step, by a primal and a dual length.
func (s *Solver) advance(primal, dual float64) {
	if s.mode == cautious {
		primal = min(primal, dual)
		dual = primal
	}

	for k := range s.equalities {
		e := &s.equalities[k]
		e.dual += dual * e.weight * (e.at - s.x[e.node] - s.step[e.node])
	}
	kernel.AddScaled(s.x, s.step, primal)
	s.gap = s.Advance(primal, dual)
}
