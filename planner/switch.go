package planner

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// A switch is an on/off decision: an exclusive pair or a minimum power. It has no
// variable of its own. The solver ignores it, and rounding.go fixes it by
// narrowing bounds when a solution breaks it. Only a search gives it one: see whole.go.

// offShare is the share of its rating under which a power counts as off. An
// interior-point solver comes near to 0, but never reaches it.
const offShare = 2e-4

// exclusivePair is two variables that may not both be positive.
type exclusivePair struct {
	a, b       qp.Var
	aMax, bMax float64
	device     int
}

// brokenBy tells whether both sides are on at the point x.
func (e exclusivePair) brokenBy(x []float64) bool {
	return x[e.a] > offShare*e.aMax && x[e.b] > offShare*e.bMax
}

// minimumPower is a decision that is either 0 or between lo and hi.
type minimumPower struct {
	v      qp.Var
	lo, hi float64
	device int
	inRun  bool // a minimumRun ties it to the slots around it
	// isPart marks the switch of a part whose hours or starts cost money. Infer sets it.
	isPart bool
}

// isOn tells whether the power is above 0 at the point x.
func (m minimumPower) isOn(x []float64) bool {
	return x[m.v] > offShare*m.hi
}

// brokenBy tells whether the power is on, but under its minimum, at the point x.
func (m minimumPower) brokenBy(x []float64) bool {
	return m.isOn(x) && x[m.v] < m.lo-offShare*m.hi
}

// Exclusive lets at most one of a and b be positive in a final plan. a is a
// decision from 0 up, and b any variable with an upper limit.
func (m *Model) Exclusive(a, b Var) {
	pair := exclusivePair{a: qp.Var(a), b: qp.Var(b), aMax: m.qp.Hi[a], bMax: m.qp.Hi[b], device: m.switchOwner()}
	if pair.aMax <= 0 || pair.bMax <= 0 {
		return
	}

	// Sharing the slot between the two is the tightest convex relaxation.
	slot := m.First + m.qp.Stage(pair.a)
	usedShare := m.Define(slot, 0, a.Times(1/pair.aMax), b.Times(1/pair.bMax))
	m.Limit(usedShare, math.Inf(-1), 1)
	m.pairs = append(m.pairs, pair)
}

// ZeroOrAtLeast makes a decision from 0 up either 0 or at least least in a
// final plan.
func (m *Model) ZeroOrAtLeast(v Var, least float64) {
	if least > 0 {
		minimum := minimumPower{v: qp.Var(v), lo: least, hi: m.qp.Hi[v], device: m.switchOwner()}
		m.minimums = append(m.minimums, minimum)
	}
}

func (p *Problem) switchMinimum(minimum minimumPower, on bool) {
	if on {
		p.qp.SetBounds(minimum.v, minimum.lo, minimum.hi)
	} else {
		p.qp.SetBounds(minimum.v, 0, 0)
	}
}

func (p *Problem) switchPair(pair exclusivePair, keepA bool) {
	if keepA {
		p.qp.Hi[pair.b] = 0
	} else {
		p.qp.Hi[pair.a] = 0
	}
}

// reopenSwitches frees all switches, and takes back any widening of the aims
// that fixed decisions have needed.
func (p *Problem) reopenSwitches() {
	for _, pair := range p.model.pairs {
		p.qp.Hi[pair.a] = pair.aMax
		p.qp.Hi[pair.b] = pair.bMax
	}
	for _, minimum := range p.model.minimums {
		p.qp.SetBounds(minimum.v, 0, minimum.hi)
	}
	p.applyHold(p.openHold)
}
