package qp

import "math"

// boundaryShare is how much of the way to the nearest bound a step may go.
const boundaryShare = 0.995

// iterate takes one predictor-corrector step from complementarity gap.
func (s *Solver) iterate(gap float64) {
	s.weigh()
	s.factor.compute(&s.tape, s.weight)
	primal, dual := s.direction(0)
	if gap > 0 {
		shrink := s.gapAfter(min(1, primal), min(1, dual)) / gap
		shrink = min(1, shrink*shrink*shrink)
		primal, dual = s.direction(shrink * gap / float64(len(s.limits)+len(s.soft)))
	}
	s.advance(min(1, boundaryShare*primal), min(1, boundaryShare*dual))
}

// weigh finds each node's curvature, and clears the last step.
func (s *Solver) weigh() {
	// This keeps a decision with no bound and no curvature solvable. A second
	// attempt damps more, for pivots that rounding has wiped out.
	damping := s.size / (100 * stiffest)
	if s.cautious {
		damping = s.size / 1e6
	}
	for i, span := range s.tape.span {
		s.weight[i] = s.quad[i]
		if s.tape.nodes[i].decision {
			s.weight[i] += damping / (span * span)
		}
	}
	for k := range s.limits {
		l := &s.limits[k]
		l.prior = l.side*(s.x[l.node]-l.at) - l.s
		give := l.give
		if k < len(s.soft) {
			q := &s.soft[k]
			q.yield = q.v / (q.quadratic*q.v + q.y)
			q.dv, q.dy = 0, 0
			give += q.yield
			l.prior += q.v
		}
		l.weight = l.z / (l.s + give*l.z)
		l.ds, l.dz = 0, 0
		s.weight[l.node] += l.weight
	}
	for k := range s.equal {
		l := &s.equal[k]
		l.weight, l.rhs = 1/l.give, l.at-s.x[l.node]
		s.weight[l.node] += l.weight
	}
}

// direction finds the Newton step toward complementarity mu, corrected by the
// second-order terms of the step found before it. It returns the longest primal
// and dual step lengths that stay inside the bounds.
func (s *Solver) direction(mu float64) (primal, dual float64) {
	step := s.step
	for i, x := range s.x {
		step[i] = -s.cost[i] - s.quad[i]*x
	}
	for k := range s.limits {
		l := &s.limits[k]
		l.rhs = (mu-l.ds*l.dz)/l.z - l.s - l.prior
		if k < len(s.soft) {
			q := &s.soft[k]
			q.pull = (mu-q.dv*q.dy)/q.v + l.z - q.linear - q.quadratic*q.v
			l.rhs -= q.yield * q.pull
		}
		step[l.node] += l.side * (l.z + l.weight*l.rhs)
	}
	for _, l := range s.equal {
		step[l.node] += l.z + l.weight*l.rhs
	}
	s.factor.solve(&s.tape, step)

	primal, dual = 1/boundaryShare, 1/boundaryShare
	for k := range s.limits {
		l := &s.limits[k]
		move := l.side * step[l.node]
		l.dz = l.weight * (l.rhs - move)
		l.ds = move + l.prior + l.give*l.dz
		if k < len(s.soft) {
			q := &s.soft[k]
			q.dv = q.yield * (l.dz + q.pull)
			q.dy = q.linear + q.quadratic*(q.v+q.dv) - l.z - l.dz - q.y
			l.ds += q.dv
			primal, dual = shorten(primal, q.v, q.dv), shorten(dual, q.y, q.dy)
		}
		primal, dual = shorten(primal, l.s, l.ds), shorten(dual, l.z, l.dz)
	}
	return primal, dual
}

func shorten(length, value, change float64) float64 {
	if value+length*change < 0 {
		return -value / change
	}
	return length
}

func (s *Solver) gapAfter(primal, dual float64) float64 {
	gap := 0.0
	for k := range s.limits {
		l := &s.limits[k]
		gap += (l.s + primal*l.ds) * (l.z + dual*l.dz)
	}
	for k := range s.soft {
		q := &s.soft[k]
		gap += (q.v + primal*q.dv) * (q.y + dual*q.dy)
	}
	return gap
}

func (s *Solver) advance(primal, dual float64) {
	if s.cautious {
		primal = min(primal, dual)
		dual = primal
	}
	for i, d := range s.step {
		s.x[i] += primal * d
	}
	for k := range s.limits {
		l := &s.limits[k]
		l.s += primal * l.ds
		l.z += dual * l.dz
	}
	for k := range s.soft {
		q := &s.soft[k]
		q.v += primal * q.dv
		q.y += dual * q.dy
	}
	for k := range s.equal {
		l := &s.equal[k]
		l.z += dual * l.weight * (l.rhs - s.step[l.node])
	}
}

// primalResidual is the largest breach of a hard bound, in spans.
func (s *Solver) primalResidual() float64 {
	worst := 0.0
	for k := len(s.soft); k < len(s.limits); k++ {
		l := &s.limits[k]
		if breach := l.side * (l.at - s.x[l.node]); breach > 0 {
			worst = max(worst, breach/s.tape.span[l.node])
		}
	}
	for _, l := range s.equal {
		worst = max(worst, math.Abs(l.at-s.x[l.node])/s.tape.span[l.node])
	}
	return worst
}

// dualResidual is what the objective could gain from the Lagrangian's slope,
// if every decision moved by its span.
func (s *Solver) dualResidual() float64 {
	slope := s.step
	s.gradient(slope)
	for _, limits := range [][]limit{s.limits, s.equal} {
		for k := range limits {
			l := &limits[k]
			slope[l.node] -= l.side * l.z
		}
	}
	s.tape.pullBack(slope)
	total := 0.0
	for i, span := range s.tape.span {
		if s.tape.nodes[i].decision {
			total += math.Abs(slope[i]) * span
		}
	}
	return total
}

// slackCost is the duality gap at the true slacks, which differ from the
// iterate's own until a full step has been taken.
func (s *Solver) slackCost() float64 {
	total := 0.0
	for k := range s.limits {
		l := &s.limits[k]
		room := l.side * (s.x[l.node] - l.at)
		if k < len(s.soft) {
			q := &s.soft[k]
			room += q.v
			total += q.v * math.Abs(q.linear+q.quadratic*q.v-l.z)
			if room < 0 {
				total -= room * q.y
			}
		}
		total += math.Abs(room) * l.z
	}
	return total
}
