package qp

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// An interior-point method must start with every slack and multiplier above 0,
// and works best when all their products are about equal. That common product is
// the complementarity μ.

const (
	// coldSlack is the least slack at a cold start, in spans. A start that is
	// nearer to a bound leaves room only for short steps.
	coldSlack = 0.1
	// penaltiesGapShare lowers the first gap where only penalties cost, which as a rule can all be avoided.
	penaltiesGapShare = 0.1
	// minWarmGap keeps a warm start off the boundary. It is a share of the cold
	// start's gap.
	minWarmGap = 1e-6
	// warmGapShare turns what the old solution misses of the new optimality
	// conditions into the gap to restart from.
	warmGapShare = 0.3
	// warmSlackShare sets how much of that gap goes to a slack, and not to its multiplier.
	warmSlackShare = 0.2
)

// chooseStartPoint writes the first value of each decision into s.point.
func (s *Solver) chooseStartPoint(p *Problem, old *Solution) {
	s.point = resize(s.point, p.Len())
	for v := range s.point {
		if !p.IsDecision(Var(v)) {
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
func (s *Solver) startCold(p *Problem) {
	mu := s.size / float64(max(1, s.inequalities()))
	if s.hasOnlyPenalties {
		mu *= penaltiesGapShare
	}

	for i := range s.Bounds {
		b := &s.Bounds[i]
		for lane, node := range b.Node {
			// A decision that starts inside its bound gets its true slack, so that steps keep it inside.
			room := b.Room(lane, s.x)
			b.Slack[lane] = max(math.Abs(room), coldSlack*s.tape.span[node])
			if room > 0 && p.IsDecision(s.tape.vars[node]) {
				b.Slack[lane] = room
			}
			b.Dual[lane] = mu / b.Slack[lane]
		}
	}

	for i := range s.Penalties {
		for lane := range kernel.Lanes {
			s.startPenaltyCold(&s.Penalties[i], lane, mu)
		}
	}
}

// startPenaltyCold starts a penalty with enough excess to leave it some slack.
// At the optimum its two multipliers add up to its slope. The constraint's gets
// at most half of that, and just half if the threshold is passed.
func (s *Solver) startPenaltyCold(p *kernel.Penalties, lane int, mu float64) {
	room := p.Room(lane, s.x)
	p.Excess[lane] = max(-room, 0) + coldSlack*s.tape.span[p.Node[lane]]
	p.Slack[lane] = room + p.Excess[lane]

	slope := p.Slope(lane)
	p.Dual[lane] = slope / 2
	if room >= 0 {
		p.Dual[lane] = min(mu/p.Slack[lane], slope/2)
	}
	p.ExcessDual[lane] = max(slope-p.Dual[lane], mu/p.Excess[lane])
}

// startWarm takes the multipliers of an earlier solution, and backs away from
// the boundary by as much as the problem has changed since.
func (s *Solver) startWarm(old *Solution) {
	missed := s.adoptBoundDuals(old) + s.adoptPenaltyDuals(old)
	missed += s.dualResidual()
	gap := clamp(warmGapShare*missed, minWarmGap*s.size, s.size)

	mu := gap / float64(max(1, s.inequalities()))
	// A slack and its multiplier each take the square root of the gap's shrinkage.
	smallSpans := warmSlackShare * math.Sqrt(gap/s.size)

	for i := range s.Bounds {
		b := &s.Bounds[i]
		for lane, node := range b.Node {
			b.Slack[lane], b.Dual[lane] = centre(b.Slack[lane], b.Dual[lane], mu, smallSpans*s.tape.span[node])
		}
	}
	for i := range s.Penalties {
		p := &s.Penalties[i]
		for lane, node := range p.Node {
			smallSlack := smallSpans * s.tape.span[node]
			p.Slack[lane], p.Dual[lane] = centre(p.Slack[lane], p.Dual[lane], mu, smallSlack)
			p.Excess[lane], p.ExcessDual[lane] = centre(p.Excess[lane], p.ExcessDual[lane], mu, smallSlack)
		}
	}
}

// adoptBoundDuals gives each bound its true slack and its old multiplier. It returns
// what they miss of complementarity and feasibility, in the objective's units.
func (s *Solver) adoptBoundDuals(old *Solution) (missed float64) {
	// A breach by a whole span counts as much as one constraint's gap at a cold start.
	perBreach := s.size / float64(max(1, s.inequalities()))

	for i := range s.Bounds {
		b := &s.Bounds[i]
		for lane, node := range b.Node {
			slack := b.Room(lane, s.x)
			dual := max(0, b.Side[lane]*old.boundDual[s.tape.vars[node]])
			b.Slack[lane] = slack
			b.Dual[lane] = dual

			missed += math.Abs(slack) * dual
			if slack < 0 {
				missed -= perBreach * slack / s.tape.span[node]
			}
		}
	}

	for k := range s.equalities {
		e := &s.equalities[k]
		e.dual = old.boundDual[s.tape.vars[e.node]]
	}
	return missed
}

// adoptPenaltyDuals is adoptBoundDuals for the penalties. One that was added since starts with no multiplier.
func (s *Solver) adoptPenaltyDuals(old *Solution) (missed float64) {
	for i := range kernel.Lanes * len(s.Penalties) {
		oldDual := 0.0
		if i < len(s.penaltyOf) && int(s.penaltyOf[i]) < len(old.penaltyDual) {
			oldDual = old.penaltyDual[s.penaltyOf[i]]
		}

		p := &s.Penalties[i/kernel.Lanes]
		lane := i % kernel.Lanes
		room := p.Room(lane, s.x)
		p.Excess[lane] = max(-room, 0)
		p.Slack[lane] = room + p.Excess[lane]

		slope := p.Slope(lane)
		p.Dual[lane] = min(oldDual, slope)
		p.ExcessDual[lane] = slope - p.Dual[lane]
		missed += p.Slack[lane]*p.Dual[lane] + p.Excess[lane]*p.ExcessDual[lane]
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
