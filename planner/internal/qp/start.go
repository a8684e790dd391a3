package qp

import "math"

// An interior-point method must start with every slack and multiplier above 0,
// and works best when all their products are about equal. That common product is
// the complementarity μ.

const (
	// coldSlack is the least slack at a cold start, in spans. A start that is
	// nearer to a bound leaves room only for short steps.
	coldSlack = 0.1
	// minWarmGap keeps a warm start off the boundary. It is a share of the cold
	// start's gap.
	minWarmGap = 1e-6
	// warmGapShare turns what the old solution misses of the new optimality
	// conditions into the gap to restart from.
	warmGapShare = 0.1
)

// chooseStartPoint writes the first value of each decision into s.point.
func (s *Solver) chooseStartPoint(p *Problem, old *Solution) {
	s.point = resize(s.point, p.Len())
	for v := range s.point {
		if p.kind[v] == defined {
			continue
		}
		if s.mode == warm {
			s.point[v] = clamp(old.X[v], p.Lo[v], p.Hi[v])
		} else {
			s.point[v] = coldValue(p, Var(v))
		}
	}
}

// coldValue is a value of a decision that lies well inside its bounds.
func coldValue(p *Problem, v Var) float64 {
	lo := p.Lo[v]
	hi := p.Hi[v]

	switch {
	case p.kind[v] == share && lo < hi:
		return p.constant[v]
	case math.IsInf(hi-lo, 0):
		return clamp(0, lo+1, hi-1)
	default:
		return (lo + hi) / 2
	}
}

// startCold chooses slacks and multipliers whose gap is about the objective's size.
func (s *Solver) startCold() {
	mu := s.size / float64(max(1, len(s.inequalities)))

	for k := range s.inequalities {
		c := &s.inequalities[k]
		room := c.room(s.x[c.node])
		minSlack := coldSlack * s.tape.span[c.node]

		if k < len(s.soft) {
			startPenaltyCold(c, &s.soft[k], room, minSlack, mu)
			continue
		}

		// A decision that starts inside its bound gets its true slack, so that steps keep it inside.
		c.slack = max(math.Abs(room), minSlack)
		if room > 0 && s.tape.nodes[c.node].isDecision {
			c.slack = room
		}
		c.dual = mu / c.slack
	}
}

// startPenaltyCold starts a penalty with enough excess to leave it some slack.
// At the optimum its two multipliers add up to its slope. The constraint's gets
// at most half of that, and just half if the threshold is passed.
func startPenaltyCold(c *constraint, soft *softPart, room, minSlack, mu float64) {
	soft.excess = max(-room, 0) + minSlack
	c.slack = room + soft.excess

	slope := soft.slope()
	c.dual = min(mu/c.slack, slope/2)
	if room < 0 {
		c.dual = max(c.dual, slope/2)
	}
	soft.dual = max(slope-c.dual, mu/soft.excess)
}

// startWarm takes the multipliers of an earlier solution, and backs away from
// the boundary by as much as the problem has changed since.
func (s *Solver) startWarm(p *Problem, old *Solution) {
	// Penalties that were added since start with no multiplier.
	for len(old.penaltyDual) < len(p.Penalties) {
		old.penaltyDual = append(old.penaltyDual, 0)
	}

	missed := s.adoptDuals(old)
	missed += s.dualResidual()
	gap := clamp(warmGapShare*missed, minWarmGap*s.size, s.size)

	count := float64(max(1, len(s.inequalities)))
	mu := gap / count
	// A slack and its multiplier each take the square root of the gap's shrinkage.
	shrinkage := math.Sqrt(mu * count / s.size)

	for k := range s.inequalities {
		c := &s.inequalities[k]
		smallSlack := shrinkage * s.tape.span[c.node] / 2
		c.slack, c.dual = centre(c.slack, c.dual, mu, smallSlack)
		if k < len(s.soft) {
			soft := &s.soft[k]
			soft.excess, soft.dual = centre(soft.excess, soft.dual, mu, smallSlack)
		}
	}
}

// adoptDuals gives each constraint its true slack and its old multiplier. It
// returns what they miss of complementarity and feasibility, in the objective's units.
func (s *Solver) adoptDuals(old *Solution) (missed float64) {
	t := &s.tape
	for k := range s.inequalities {
		c := &s.inequalities[k]
		c.slack = c.room(s.x[c.node])

		if k < len(s.soft) {
			soft := &s.soft[k]
			soft.excess = max(-c.slack, 0)
			c.slack += soft.excess

			slope := soft.slope()
			c.dual = min(old.penaltyDual[soft.penalty], slope)
			soft.dual = slope - c.dual
			missed += soft.excess * soft.dual
		} else {
			c.dual = max(0, c.side*old.boundDual[t.vars[c.node]])
		}

		missed += math.Abs(c.slack) * c.dual
		if c.slack < 0 {
			// A breach by a whole span counts as much as one constraint's gap at a cold start.
			breach := -c.slack / t.span[c.node]
			missed += breach * s.size / float64(len(s.inequalities))
		}
	}

	for k := range s.equalities {
		c := &s.equalities[k]
		c.dual = old.boundDual[t.vars[c.node]]
	}
	return missed
}

// centre raises a slack or its multiplier until their product is at least mu.
// The slack is raised first, but no further than smallSlack.
func centre(slack, dual, mu, smallSlack float64) (newSlack, newDual float64) {
	newSlack = max(slack, min(mu/dual, smallSlack))
	newDual = max(dual, mu/newSlack)
	return newSlack, newDual
}
