package planner

import (
	"math"
	"slices"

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
	// Costs is set while the device's own costs count.
	Costs bool

	qp       *qp.Problem
	device   int
	draws    [][]draw // per slot
	controls []draw
	fixedKW  Schedule
	aims     []aim
	choices  []choice
	pairs    []exclusivePair
	floors   []powerFloor
	scratch  []qp.Term
	ranges   qp.Ranges

	firstControl     int // the row of the current device's
	charged, relaxes bool
	roughFrom        []State // the first states, if a device relaxes
}

type draw struct {
	row, slot int32 // of a Schedule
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
		m.draws[slot-m.First] = append(m.draws[slot-m.First], draw{int32(m.device), int32(slot - m.First), t})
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

// Exclusive lets at most one of a and b be positive in a final plan. a is a
// decision from 0 up, and b any variable with an upper limit.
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

// Control makes a decision the set-point of one of a Steered device's controls.
func (m *Model) Control(slot, control int, v Var) {
	m.controls = append(m.controls, draw{int32(m.firstControl + control), int32(slot - m.First), v.Times(1)})
}

// Net is the power that has been drawn in a slot so far: that of the devices
// before this one.
func (m *Model) Net(slot int) Var { return m.Power(slot, 0, m.device) }

// Power is that of the building's devices [first, end), which have been planned.
func (m *Model) Power(slot, first, end int) Var {
	fixed, terms := 0.0, []Term(nil)
	for _, row := range m.fixedKW[first:end] {
		fixed += row[slot-m.First]
	}
	for _, d := range m.draws[slot-m.First] {
		if int(d.row) >= first && int(d.row) < end {
			terms = append(terms, d.Term)
		}
	}
	return m.Define(slot, fixed, terms...)
}

// Range holds every value that a variable can take, and may be wider.
func (m *Model) Range(v Var) (lo, hi float64) { return m.ranges.Of(m.qp, qp.Var(v)) }

// Relaxes says that the device's equations allow more than its Step does. A
// final plan is then what the steps make of the solution.
func (m *Model) Relaxes() { m.relaxes = true }

// build runs every device, and returns the building's net power in each slot.
func (m *Model) build(b Building, states []State) []qp.Var {
	slots := m.End - m.First
	m.fixedKW, m.draws, m.firstControl = newSchedule(b.Rows(), slots), make([][]draw, slots), len(b.Devices)
	if b.Controller() != nil {
		m.Costs = !m.Live
		m.Charge(m.Define(m.First, b.rehearse(states, m.Horizon, m.fixedKW)), 1)
	} else {
		for i, d := range b.Devices {
			m.device, m.Costs = i, !m.Live && !slices.Contains(b.Ignores, d.Name())
			d.Plan(m, states[i])
			m.firstControl += controls(d)
		}
	}
	if m.ranges = (qp.Ranges{}); m.relaxes {
		m.roughFrom = CopyStates(states)
	}
	net := make([]qp.Var, slots)
	for slot := range net {
		net[slot] = qp.Var(m.Power(m.First+slot, 0, len(b.Devices)))
	}
	return net
}
