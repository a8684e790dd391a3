package qp

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

const (
	// maxStiffness caps the weight of a constraint, relative to the objective's
	// size, so that equalities and bounds with no room between them stay solvable.
	maxStiffness = 1e11
	// negligibleCosts is the ratio of costs to penalties at which the costs count
	// as absent. The penalties then give the objective its size.
	negligibleCosts = 1e-7
)

// equality holds a node at a value. The comments give each field's symbol in newton.go.
type equality struct {
	node   int32
	at     float64 // t
	dual   float64 // z
	weight float64 // w
}

// load reads the problem into the solver, starting at the decisions in s.point.
// It returns ErrInfeasible if a constant is outside its bounds.
func (s *Solver) load(p *Problem) error {
	if err := s.tape.record(p, s.point); err != nil {
		return err
	}

	// The spare values fill the last vector, and stay 0.
	nodes := (len(s.tape.vars) + kernel.Lanes - 1) / kernel.Lanes * kernel.Lanes
	for _, values := range []*[]float64{&s.x, &s.cost, &s.quad, &s.curvature, &s.weight, &s.rhs, &s.step} {
		*values = resize(*values, nodes)
		clear(*values)
	}
	for node, v := range s.tape.vars {
		s.x[node] = s.point[v]
		s.cost[node] = p.Cost[v]
		s.quad[node] = p.Quad[v]
	}

	s.measureObjective(p)
	s.loadCurvature()
	s.loadPenalties(p)
	s.loadBounds(p)
	return nil
}

// loadPenalties adds each penalty that costs something and is on a node.
func (s *Solver) loadPenalties(p *Problem) {
	s.penaltyOf = s.penaltyOf[:0]
	for k, penalty := range p.Penalties {
		costs := penalty.Linear+penalty.Quadratic > 0
		if costs && s.tape.nodeOf(penalty.Var) != none {
			s.penaltyOf = append(s.penaltyOf, int32(k))
		}
	}

	s.Penalties = resize(s.Penalties, blocksFor(len(s.penaltyOf)))
	clear(s.Penalties)
	for i := range len(s.Penalties) * kernel.Lanes {
		block := &s.Penalties[i/kernel.Lanes]
		lane := i % kernel.Lanes
		if i >= len(s.penaltyOf) {
			s.setSpare(&block.Bounds, lane)
			block.Linear[lane] = s.size / s.tape.span[0]
			continue
		}

		penalty := &p.Penalties[s.penaltyOf[i]]
		s.setInequality(&block.Bounds, lane, s.tape.nodeOf(penalty.Var), penalty.Side, penalty.At)
		block.Linear[lane] = penalty.Linear
		block.Quadratic[lane] = penalty.Quadratic
	}
}

// loadBounds adds each node's bounds.
func (s *Solver) loadBounds(p *Problem) {
	const sides = 2
	blocks := resize(s.Bounds, blocksFor(sides*len(s.tape.vars)))
	count := uint(0)
	add := func(node int, side Side, at float64) {
		block := &blocks[count/kernel.Lanes]
		lane := int(count % kernel.Lanes)
		if lane == 0 {
			block.Stop()
		}
		s.setInequality(block, lane, int32(node), side, at)
		count++
	}

	s.equalities = s.equalities[:0]
	for node, v := range s.tape.vars {
		lo := p.Lo[v]
		hi := p.Hi[v]
		if lo >= hi && s.mode != cautious {
			// An equality's span has shrunk as far as it can. A weight that went by it would wipe out the
			// pivots of all but one of its terms.
			weight := 1 / (maxSpanShrinkage * maxSpanShrinkage * s.regularisation(int32(node)))
			s.equalities = append(s.equalities, equality{node: int32(node), at: lo, weight: weight})
			continue
		}
		if !math.IsInf(lo, 0) {
			add(node, AtLeast, lo)
		}
		if !math.IsInf(hi, 0) && p.kind[v] != share {
			add(node, AtMost, hi)
		}
	}

	for ; count%kernel.Lanes != 0; count++ {
		s.setSpare(&blocks[count/kernel.Lanes], int(count%kernel.Lanes))
	}
	s.Bounds = blocks[:count/kernel.Lanes]
}

func blocksFor(inequalities int) int {
	return (inequalities + kernel.Lanes - 1) / kernel.Lanes
}

func (s *Solver) setInequality(b *kernel.Bounds, lane int, node int32, side Side, at float64) {
	b.Node[lane] = int64(node)
	b.Side[lane] = float64(side)
	b.Limit[lane] = float64(side) * at
	b.Regularisation[lane] = s.regularisation(node)
}

// setSpare fills a lane that is left over with an inequality that has no side. It always holds, and pushes no node.
func (s *Solver) setSpare(b *kernel.Bounds, lane int) {
	s.setInequality(b, lane, 0, 0, 0)
	b.Limit[lane] = -s.tape.span[0]
}

// regularisation is that of a node's constraints. Its inverse caps their weights.
func (s *Solver) regularisation(node int32) float64 {
	span := s.tape.span[node]
	return span * span / (maxStiffness * s.size)
}

// measureObjective sets size to about what one decision can change the objective by, summed
// over the decisions. A square counts from the middle of a span to its edge,
// which is ½·(span/2)² = span²/8.
func (s *Solver) measureObjective(p *Problem) {
	s.gradient(s.step)
	costs := s.reachOf(s.step)
	for node, span := range s.tape.span {
		costs += s.quad[node] * span * span / 8
	}

	penalties := 0.0
	for _, penalty := range p.Penalties {
		span := s.tape.spanOf[penalty.Var]
		penalties += (penalty.Linear + penalty.Quadratic*span/8) * span
	}

	s.hasOnlyPenalties = costs == 0 && penalties > 0
	switch {
	case costs > negligibleCosts*penalties:
		s.size = costs
	case costs+penalties == 0:
		s.size = 1 // every feasible point is optimal, and any scale will do
	default:
		s.size = max(costs, penalties)
	}
}

// gradient writes the slope of each node's own cost into slope.
func (s *Solver) gradient(slope []float64) {
	copy(slope, s.cost)
	kernel.AddProducts(slope, s.quad, s.x)
}

// reachOf is what the nodes' slopes would change if every decision moved by its span. It overwrites them.
func (s *Solver) reachOf(slope []float64) float64 {
	s.tape.sweep.PullBack(slope)
	total := 0.0
	for _, node := range s.tape.decisions {
		total += math.Abs(slope[node]) * s.tape.span[node]
	}
	return total
}
