package qp

import "math"

const (
	// constantTolerance is how far a constant may miss a bound, relative to its
	// magnitude. It allows for the rounding of the sums that give the constant.
	constantTolerance = 1e-9
	// maxStiffness caps the weight of a constraint, relative to the objective's
	// size, so that equalities and bounds with no room between them stay solvable.
	maxStiffness = 1e11
	// negligibleCosts is the ratio of costs to penalties at which the costs count
	// as absent. The penalties then give the objective its size.
	negligibleCosts = 1e-7
)

// constraint is the inequality side·(x − at) ≥ 0 on one node, or the equality
// x = at. The comments give each field's symbol in newton.go.
type constraint struct {
	node int32
	side float64 // σ
	at   float64 // t

	slack     float64 // s
	dual      float64 // z
	slackStep float64 // Δs
	dualStep  float64 // Δz

	regularisation float64 // δ
	weight         float64 // w
	target         float64 // g
	residual       float64 // r
}

// room is how far the value x is inside the constraint. It is negative outside.
func (c *constraint) room(x float64) float64 {
	return c.side * (x - c.at)
}

// softPart extends a constraint to a penalty, which x may pass at a price. The
// comments give each field's symbol in newton.go.
type softPart struct {
	penalty   int32   // its index in Problem.Penalties
	linear    float64 // α
	quadratic float64 // β

	excess     float64 // v
	dual       float64 // y
	excessStep float64 // Δv
	dualStep   float64 // Δy

	compliance float64 // κ
	force      float64 // f
}

// slope is what one more unit of excess would cost.
func (p *softPart) slope() float64 {
	return p.linear + p.quadratic*p.excess
}

// load reads the problem into the solver, starting at the decisions in s.point.
// It returns ErrInfeasible if a constant is outside its bounds.
func (s *Solver) load(p *Problem) error {
	s.tape.record(p, s.point)

	nodes := len(s.tape.nodes)
	s.x = resize(s.x, nodes)
	s.cost = resize(s.cost, nodes)
	s.quad = resize(s.quad, nodes)
	s.weight = resize(s.weight, nodes)
	s.step = resize(s.step, nodes)
	s.inequalities = s.inequalities[:0]
	s.soft = s.soft[:0]
	s.equalities = s.equalities[:0]

	s.loadPenalties(p)
	if err := s.loadVariables(p); err != nil {
		return err
	}

	s.size = s.objectiveSize()
	s.regularise(s.inequalities)
	s.regularise(s.equalities)
	return nil
}

// loadPenalties adds each penalty that costs something and is on a node.
func (s *Solver) loadPenalties(p *Problem) {
	for k, penalty := range p.Penalties {
		node := s.tape.nodeOf[penalty.Var]
		costs := penalty.Linear+penalty.Quadratic > 0
		if node == none || !costs {
			continue
		}
		s.inequalities = append(s.inequalities, constraint{node: node, side: float64(penalty.Side), at: penalty.At})
		s.soft = append(s.soft, softPart{penalty: int32(k), linear: penalty.Linear, quadratic: penalty.Quadratic})
	}
}

// loadVariables adds each node's start value, costs and bounds.
func (s *Solver) loadVariables(p *Problem) error {
	for v, node := range s.tape.nodeOf {
		x := s.point[v]
		lo := p.Lo[v]
		hi := p.Hi[v]

		// No step can bring a constant into its bounds, or a node into crossed ones.
		beyondHelp := node == none || lo > hi
		if beyondHelp && clearlyOutside(x, lo, hi) {
			return ErrInfeasible
		}
		if node == none {
			continue
		}

		s.x[node] = x
		s.cost[node] = p.Cost[v]
		s.quad[node] = p.Quad[v]

		if lo >= hi && s.mode != cautious {
			s.equalities = append(s.equalities, constraint{node: node, side: float64(AtLeast), at: lo})
			continue
		}
		if !math.IsInf(lo, 0) {
			s.inequalities = append(s.inequalities, constraint{node: node, side: float64(AtLeast), at: lo})
		}
		if !math.IsInf(hi, 0) && p.kind[v] != share {
			s.inequalities = append(s.inequalities, constraint{node: node, side: float64(AtMost), at: hi})
		}
	}
	return nil
}

// clearlyOutside tells whether x misses its bounds by more than rounding explains.
func clearlyOutside(x, lo, hi float64) bool {
	tolerance := constantTolerance * (1 + math.Abs(x))
	return x < lo-tolerance || x > hi+tolerance
}

// objectiveSize is about what one decision can change the objective by, summed
// over the decisions. A square counts from the middle of a span to its edge,
// which is ½·(span/2)² = span²/8.
func (s *Solver) objectiveSize() float64 {
	t := &s.tape
	slope := s.step
	s.gradient(slope)
	t.pullBack(slope)

	costs := 0.0
	for i, span := range t.span {
		costs += s.quad[i] * span * span / 8
		if t.nodes[i].isDecision {
			costs += math.Abs(slope[i]) * span
		}
	}

	penalties := 0.0
	for k, soft := range s.soft {
		span := t.span[s.inequalities[k].node]
		penalties += (soft.linear + soft.quadratic*span/8) * span
	}

	size := costs
	if costs <= negligibleCosts*penalties {
		size = penalties
	}
	if size == 0 {
		return 1 // every feasible point is optimal, and any scale will do
	}
	return size
}

// gradient writes the slope of each node's own cost into slope.
func (s *Solver) gradient(slope []float64) {
	for i, x := range s.x {
		slope[i] = s.cost[i] + s.quad[i]*x
	}
}

// regularise sets each constraint's regularisation, whose inverse caps its weight.
func (s *Solver) regularise(constraints []constraint) {
	for k := range constraints {
		c := &constraints[k]
		span := s.tape.span[c.node]
		c.regularisation = span * span / (maxStiffness * s.size)
	}
}
