package planner

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// Var is a variable of a Model.
type Var int32

// Term is a variable with its coefficient.
type Term struct {
	Var  Var
	Coef float64
}

// Times makes a term.
func (v Var) Times(coef float64) Term { return Term{v, coef} }

// Model collects a building's equations. Slots are those of the calendar, from
// First to End. Solving is fastest when variables refer only to nearby slots.
type Model struct {
	Horizon
	// Live is set while a day is being lived. Conditions on the end of the
	// horizon then do not hold: stores may be used to keep to the plan.
	Live bool

	qp      *qp.Problem
	device  int
	owners  []qp.Var // per device: the end of its variables
	draws   []draw
	fixedKW Schedule
	aims    []aim
	choices []choice
	pairs   []exclusivePair
	floors  []powerFloor
	scratch []qp.Term
}

type draw struct {
	device, slot int32 // slot counts from First
	Term
}

type aim struct {
	v            qp.Var
	lo, hi, unit float64
}

// Decide adds a decision between two finite bounds.
func (m *Model) Decide(slot int, lo, hi float64) Var {
	return Var(m.qp.Decide(slot-m.First, lo, hi))
}

// Define adds the variable constant + Σ terms: a next state, an output or a sum.
func (m *Model) Define(slot int, constant float64, terms ...Term) Var {
	m.scratch = m.scratch[:0]
	for _, t := range terms {
		m.scratch = append(m.scratch, qp.Term{Var: qp.Var(t.Var), Coef: t.Coef})
	}
	return Var(m.qp.Define(slot-m.First, constant, m.scratch...))
}

// Limit keeps a variable within hard bounds, which may be infinite.
func (m *Model) Limit(v Var, lo, hi float64) {
	m.qp.Lo[v], m.qp.Hi[v] = max(m.qp.Lo[v], lo), min(m.qp.Hi[v], hi)
}

// Aim keeps a variable within soft bounds. Where not all aims can be met, the
// plan misses them by the least total, each miss counted in multiples of unit.
func (m *Model) Aim(v Var, lo, hi, unit float64) {
	if !math.IsInf(lo, -1) || !math.IsInf(hi, 1) {
		m.aims = append(m.aims, aim{qp.Var(v), lo, hi, unit})
	}
}

// Draw adds fixedKW + Σ terms to the device's power in a slot. A slot beyond
// the horizon is left out.
func (m *Model) Draw(slot int, fixedKW float64, terms ...Term) {
	if slot < m.First || slot >= m.End {
		return
	}
	m.fixedKW[m.device][slot-m.First] += fixedKW
	for _, t := range terms {
		m.draws = append(m.draws, draw{int32(m.device), int32(slot - m.First), t})
	}
}

// ChooseSlot adds one variable for each slot of [first, end), which must not be
// empty. Exactly one of them is 1 in a final plan, and the others are 0.
func (m *Model) ChooseSlot(first, end int) []Var {
	shares := make([]Var, 0, end-first)
	left := m.Define(first, 1)
	for slot := first; slot < end-1; slot++ {
		share := Var(m.qp.Share(slot-m.First, end-first))
		left = m.Define(slot, 0, left.Times(1), share.Times(-1))
		shares = append(shares, share)
	}
	m.Limit(left, 0, 1)
	shares = append(shares, left)
	if len(shares) > 1 {
		m.choices = append(m.choices, choice{first: first - m.First, shares: shares, device: m.device, taken: open})
	}
	return shares
}

// Exclusive lets at most one of two decisions, both from 0 up, be positive in a
// final plan.
func (m *Model) Exclusive(a, b Var) {
	pair := exclusivePair{a: qp.Var(a), b: qp.Var(b), aMax: m.qp.Hi[a], bMax: m.qp.Hi[b], device: m.device}
	if pair.aMax <= 0 || pair.bMax <= 0 {
		return
	}
	// Sharing the slot between the two is the tightest convex relaxation.
	slot := m.First + m.qp.Stage(pair.a)
	m.Limit(m.Define(slot, 0, a.Times(1/pair.aMax), b.Times(1/pair.bMax)), math.Inf(-1), 1)
	m.pairs = append(m.pairs, pair)
}

// ZeroOrAtLeast makes a decision from 0 up either 0 or at least least in a
// final plan.
func (m *Model) ZeroOrAtLeast(v Var, least float64) {
	if least > 0 {
		m.floors = append(m.floors, powerFloor{v: qp.Var(v), least: least, most: m.qp.Hi[v], device: m.device})
	}
}

// build runs every device, and returns the building's net power in each slot.
func (m *Model) build(b Building, states []State) []qp.Var {
	slots := m.End - m.First
	m.fixedKW = newSchedule(len(b.Devices), slots)
	for i, d := range b.Devices {
		m.device = i
		d.Plan(m, states[i])
		m.owners = append(m.owners, qp.Var(m.qp.Len()))
	}
	terms := make([][]Term, slots)
	for _, d := range m.draws {
		terms[d.slot] = append(terms[d.slot], d.Term)
	}
	net := make([]qp.Var, slots)
	for slot, fixed := range m.fixedKW.Net() {
		net[slot] = qp.Var(m.Define(m.First+slot, fixed, terms[slot]...))
	}
	return net
}

func newSchedule(devices, slots int) Schedule {
	cells := make([]float64, devices*slots)
	s := make(Schedule, devices)
	for i := range s {
		s[i] = cells[i*slots : (i+1)*slots]
	}
	return s
}

// Net is the building's power in each slot.
func (s Schedule) Net() []float64 {
	if len(s) == 0 {
		return nil
	}
	net := make([]float64, len(s[0]))
	for _, device := range s {
		for slot, kW := range device {
			net[slot] += kW
		}
	}
	return net
}
