package qp

import "math"

// gap is the sum of each slack and excess times its multiplier. At a point that
// meets the other optimality conditions, it is the duality gap: how far the
// objective can at most be above the optimum.
func (s *Solver) gap() float64 {
	return s.gapAfter(0, 0)
}

// gapAfter is the gap after a step of the given primal and dual lengths.
func (s *Solver) gapAfter(primal, dual float64) float64 {
	gap := 0.0
	for k := range s.inequalities {
		c := &s.inequalities[k]
		gap += (c.slack + primal*c.slackStep) * (c.dual + dual*c.dualStep)
	}
	for k := range s.soft {
		soft := &s.soft[k]
		gap += (soft.excess + primal*soft.excessStep) * (soft.dual + dual*soft.dualStep)
	}
	return gap
}

// trueGap is the gap with the slacks that the nodes' values really leave. Those
// differ from the iterate's own slacks until a full step has been taken.
func (s *Solver) trueGap() float64 {
	total := 0.0
	for k := range s.inequalities {
		c := &s.inequalities[k]
		room := c.room(s.x[c.node])

		if k < len(s.soft) {
			soft := &s.soft[k]
			room += soft.excess
			total += soft.excess * math.Abs(soft.slope()-c.dual)
			if room < 0 {
				total -= room * soft.dual
			}
		}

		total += math.Abs(room) * c.dual
	}
	return total
}

// primalResidual is the largest breach of a hard bound, in spans.
func (s *Solver) primalResidual() float64 {
	worst := 0.0

	bounds := s.inequalities[len(s.soft):]
	for k := range bounds {
		c := &bounds[k]
		breach := -c.room(s.x[c.node])
		if breach > 0 {
			worst = max(worst, breach/s.tape.span[c.node])
		}
	}

	for _, c := range s.equalities {
		breach := math.Abs(c.at - s.x[c.node])
		worst = max(worst, breach/s.tape.span[c.node])
	}
	return worst
}

// dualResidual is what the objective could gain from the Lagrangian's slope, if
// every decision moved by its span. It overwrites s.step.
func (s *Solver) dualResidual() float64 {
	slope := s.step
	s.gradient(slope)
	subtractDuals(slope, s.inequalities)
	subtractDuals(slope, s.equalities)
	s.tape.pullBack(slope)

	total := 0.0
	for i, span := range s.tape.span {
		if s.tape.nodes[i].isDecision {
			total += math.Abs(slope[i]) * span
		}
	}
	return total
}

// subtractDuals takes the push of each constraint off the slope of its node.
func subtractDuals(slope []float64, constraints []constraint) {
	for k := range constraints {
		c := &constraints[k]
		slope[c.node] -= c.side * c.dual
	}
}
