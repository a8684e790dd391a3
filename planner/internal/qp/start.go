package qp

import "math"

const (
	// constantSlack is how far, relative to its size, a constant may miss a bound.
	constantSlack = 1e-9
	// coldSlack is the least distance from a bound at a cold start, in spans.
	coldSlack = 0.1
	// warmFloor keeps a warm start off the boundary, as a share of the cold
	// start's complementarity.
	warmFloor = 1e-6
	// warmShare turns what the old solution misses of the new optimality
	// conditions into the complementarity to restart from.
	warmShare = 0.1
	// stiffest caps the weight of a bound, relative to the objective's size, so
	// that equalities and bounds with no room between them stay solvable.
	stiffest = 1e11
)

// limit is one inequality side·(x − at) ≥ 0, with its slack s and multiplier z.
type limit struct {
	node       int32
	side, at   float64
	s, z       float64
	ds, dz     float64
	give       float64 // the dual regularisation
	weight     float64
	rhs, prior float64 // of the Newton step; prior is the primal residual
}

// softening extends a limit to a penalty, with its excess v and multiplier y.
type softening struct {
	penalty           int32
	linear, quadratic float64
	v, y              float64
	dv, dy            float64
	yield, pull       float64 // dv = yield·(dz + pull)
}

func startValue(p *Problem, v int) float64 {
	lo, hi := p.Lo[v], p.Hi[v]
	switch {
	case p.kind[v] == share && lo < hi:
		return p.offset[v]
	case !math.IsInf(hi-lo, 0):
		return (lo + hi) / 2
	default:
		return min(max(0, lo+1), hi-1)
	}
}

// load reads the problem into the solver, starting at the decisions in x. It
// reports whether every constant is within its bounds.
func (s *Solver) load(p *Problem, x []float64) bool {
	t := &s.tape
	t.record(p, x)
	n := len(t.nodes)
	s.x, s.cost, s.quad = resize(s.x, n), resize(s.cost, n), resize(s.quad, n)
	s.weight, s.step = resize(s.weight, n), resize(s.step, n)
	s.limits, s.soft, s.equal = s.limits[:0], s.soft[:0], s.equal[:0]
	for k, q := range p.Penalties {
		if i := t.index[q.Var]; i != unused && q.Linear+q.Quadratic > 0 {
			s.limits = append(s.limits, limit{node: i, side: float64(q.Side), at: q.At})
			s.soft = append(s.soft, softening{penalty: int32(k), linear: q.Linear, quadratic: q.Quadratic})
		}
	}
	for v, i := range t.index {
		lo, hi := p.Lo[v], p.Hi[v]
		if i == unused || lo > hi {
			if room := constantSlack * (1 + math.Abs(x[v])); x[v] < lo-room || x[v] > hi+room {
				return false
			}
			if i == unused {
				continue
			}
		}
		s.x[i], s.cost[i], s.quad[i] = x[v], p.Cost[v], p.Quad[v]
		// A second attempt nears an equality from both sides, which is slower and surer.
		if lo >= hi && !s.cautious {
			s.equal = append(s.equal, limit{node: i, side: 1, at: lo})
			continue
		}
		if !math.IsInf(lo, 0) {
			s.limits = append(s.limits, limit{node: i, side: 1, at: lo})
		}
		if !math.IsInf(hi, 0) && p.kind[v] != share {
			s.limits = append(s.limits, limit{node: i, side: -1, at: hi})
		}
	}
	s.measure()
	return true
}

// measure finds the objective's size: about what one decision can change it by,
// summed over the decisions.
func (s *Solver) measure() {
	t := &s.tape
	s.gradient(s.step)
	t.pullBack(s.step)
	s.size = 0
	for i, span := range t.span {
		s.size += s.quad[i] * span * span / 8
		if t.nodes[i].decision {
			s.size += math.Abs(s.step[i]) * span
		}
	}
	penalties := 0.0
	for k, q := range s.soft {
		span := t.span[s.limits[k].node]
		penalties += (q.linear + q.quadratic*span/8) * span
	}
	const negligible = 1e-7
	if s.size <= negligible*penalties {
		s.size = penalties
	}
	if s.size == 0 {
		s.size = 1
	}
	for _, limits := range [][]limit{s.limits, s.equal} {
		for k := range limits {
			span := t.span[limits[k].node]
			limits[k].give = span * span / (stiffest * s.size)
		}
	}
}

func (s *Solver) gradient(g []float64) {
	for i, x := range s.x {
		g[i] = s.cost[i] + s.quad[i]*x
	}
}

func (s *Solver) startCold() {
	mu := s.size / float64(max(1, len(s.limits)))
	for k := range s.limits {
		l := &s.limits[k]
		room, least := l.side*(s.x[l.node]-l.at), coldSlack*s.tape.span[l.node]
		if k < len(s.soft) {
			q := &s.soft[k]
			q.v = max(-room, 0) + least
			l.s = room + q.v
			rate := q.linear + q.quadratic*q.v
			l.z = min(mu/l.s, rate/2)
			if room < 0 {
				l.z = max(l.z, rate/2)
			}
			q.y = max(rate-l.z, mu/q.v)
			continue
		}
		l.s = max(math.Abs(room), least)
		if room > 0 && s.tape.nodes[l.node].decision {
			l.s = room
		}
		l.z = mu / l.s
	}
}

// startWarm takes the multipliers of an earlier solution, and backs away from
// the boundary by as much as the problem has changed since.
func (s *Solver) startWarm(old *Solution) {
	t := &s.tape
	moved := 0.0
	for k := range s.limits {
		l := &s.limits[k]
		l.s = l.side * (s.x[l.node] - l.at)
		if k < len(s.soft) {
			q := &s.soft[k]
			q.v = max(-l.s, 0)
			l.s += q.v
			rate := q.linear + q.quadratic*q.v
			l.z = min(old.penaltyDual[q.penalty], rate)
			q.y = rate - l.z
			moved += q.v * q.y
		} else {
			l.z = max(0, l.side*old.boundDual[t.vars[l.node]])
		}
		moved += math.Abs(l.s) * l.z
		if l.s < 0 {
			moved -= l.s / t.span[l.node] * s.size / float64(len(s.limits))
		}
	}
	for k := range s.equal {
		s.equal[k].z = old.boundDual[t.vars[s.equal[k].node]]
	}
	count := float64(max(1, len(s.limits)))
	mu := min(max(warmShare*(moved+s.dualResidual()), warmFloor*s.size), s.size) / count
	balance := math.Sqrt(mu * count / s.size)
	for k := range s.limits {
		l := &s.limits[k]
		near := balance * t.span[l.node] / 2
		l.s, l.z = centre(l.s, l.z, mu, near)
		if k < len(s.soft) {
			q := &s.soft[k]
			q.v, q.y = centre(q.v, q.y, mu, near)
		}
	}
}

// centre raises the smaller of a slack and its multiplier until their product
// is mu. A slack counts as small under near.
func centre(slack, multiplier, mu, near float64) (float64, float64) {
	slack = max(slack, min(mu/multiplier, near))
	return slack, max(multiplier, mu/slack)
}
