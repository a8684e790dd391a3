package qp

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
// What is left is a problem in Δx alone, which factor.go solves:
//
//	minimise Σ ½·W·Δx² − R·Δx over the nodes, keeping every definition,
//	with W = q + Σ w  and  R = −c − q·x + Σ σ·(z + w·g)
//
// W is Solver.weight. R is built in Solver.step, where Δx then replaces it. The
// other symbols are beside the fields of constraint and softPart.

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

// iterate takes one predictor-corrector step from an iterate with the given gap.
func (s *Solver) iterate(gap float64) {
	s.weighNodes()
	s.weighConstraints()
	s.factor.compute(&s.tape, s.weight)

	// The predictor aims straight at a gap of 0.
	primal, dual := s.findStep(0)

	// The corrector aims at a lower gap the further the predictor would have got.
	// The cube is Mehrotra's rule.
	if gap > 0 {
		ratio := s.gapAfter(min(1, primal), min(1, dual)) / gap
		centring := min(1, ratio*ratio*ratio)
		products := float64(len(s.inequalities) + len(s.soft))
		primal, dual = s.findStep(centring * gap / products)
	}

	s.advance(min(1, stepToBoundary*primal), min(1, stepToBoundary*dual))
}

// weighNodes starts each node's weight W at its own curvature.
func (s *Solver) weighNodes() {
	damping := s.size / dampingDivisor
	if s.mode == cautious {
		damping = s.size / cautiousDampingDivisor
	}

	for i, span := range s.tape.span {
		s.weight[i] = s.quad[i]
		if s.tape.nodes[i].isDecision {
			s.weight[i] += damping / (span * span)
		}
	}
}

// weighConstraints adds each constraint's weight w to that of its node. It also
// clears the last iteration's steps, so that the predictor starts without any.
func (s *Solver) weighConstraints() {
	for k := range s.inequalities {
		c := &s.inequalities[k]
		c.residual = c.room(s.x[c.node]) - c.slack
		compliance := c.regularisation

		if k < len(s.soft) {
			soft := &s.soft[k]
			soft.compliance = soft.excess / (soft.quadratic*soft.excess + soft.dual)
			soft.excessStep = 0
			soft.dualStep = 0
			compliance += soft.compliance
			c.residual += soft.excess
		}

		c.weight = c.dual / (c.slack + compliance*c.dual)
		c.slackStep = 0
		c.dualStep = 0
		s.weight[c.node] += c.weight
	}

	for k := range s.equalities {
		c := &s.equalities[k]
		c.weight = 1 / c.regularisation
		c.target = c.at - s.x[c.node]
		s.weight[c.node] += c.weight
	}
}

// findStep finds the Newton step toward the complementarity mu, corrected by the
// second-order terms of the step found before it. It returns the longest primal
// and dual step lengths that stay inside the bounds.
func (s *Solver) findStep(mu float64) (primal, dual float64) {
	s.buildRightHandSide(mu)
	s.factor.solve(&s.tape, s.step)
	return s.stepConstraints()
}

// buildRightHandSide writes each node's R into s.step.
func (s *Solver) buildRightHandSide(mu float64) {
	rhs := s.step
	for i, x := range s.x {
		rhs[i] = -s.cost[i] - s.quad[i]*x
	}

	for k := range s.inequalities {
		c := &s.inequalities[k]
		c.target = (mu-c.slackStep*c.dualStep)/c.dual - c.slack - c.residual
		if k < len(s.soft) {
			soft := &s.soft[k]
			wantedDual := (mu - soft.excessStep*soft.dualStep) / soft.excess
			soft.force = wantedDual + c.dual - soft.linear - soft.quadratic*soft.excess
			c.target -= soft.compliance * soft.force
		}
		rhs[c.node] += c.side * (c.dual + c.weight*c.target)
	}

	for _, c := range s.equalities {
		rhs[c.node] += c.dual + c.weight*c.target
	}
}

// stepConstraints derives the steps of slacks, excesses and multipliers from the
// steps of the nodes. It returns the longest lengths that keep them above 0.
func (s *Solver) stepConstraints() (primal, dual float64) {
	// These become a full step once the caller has multiplied by stepToBoundary.
	primal = 1 / stepToBoundary
	dual = 1 / stepToBoundary

	step := s.step
	for k := range s.inequalities {
		c := &s.inequalities[k]
		inward := c.side * step[c.node]
		c.dualStep = c.weight * (c.target - inward)
		c.slackStep = inward + c.residual + c.regularisation*c.dualStep

		if k < len(s.soft) {
			soft := &s.soft[k]
			soft.excessStep = soft.compliance * (c.dualStep + soft.force)
			nextSlope := soft.linear + soft.quadratic*(soft.excess+soft.excessStep)
			soft.dualStep = nextSlope - c.dual - c.dualStep - soft.dual
			c.slackStep += soft.excessStep

			primal = shorten(primal, soft.excess, soft.excessStep)
			dual = shorten(dual, soft.dual, soft.dualStep)
		}

		primal = shorten(primal, c.slack, c.slackStep)
		dual = shorten(dual, c.dual, c.dualStep)
	}
	return primal, dual
}

// shorten cuts a step length so that value + length·change is not under 0.
func shorten(length, value, change float64) float64 {
	if value+length*change < 0 {
		return -value / change
	}
	return length
}

// advance moves the iterate along the step, by a primal and a dual length.
func (s *Solver) advance(primal, dual float64) {
	if s.mode == cautious {
		primal = min(primal, dual)
		dual = primal
	}

	for i, step := range s.step {
		s.x[i] += primal * step
	}
	for k := range s.inequalities {
		c := &s.inequalities[k]
		c.slack += primal * c.slackStep
		c.dual += dual * c.dualStep
	}
	for k := range s.soft {
		soft := &s.soft[k]
		soft.excess += primal * soft.excessStep
		soft.dual += dual * soft.dualStep
	}
	for k := range s.equalities {
		c := &s.equalities[k]
		c.dual += dual * c.weight * (c.target - s.step[c.node])
	}
}
