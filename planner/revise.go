package planner

import (
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// Reviser plans the rest of a horizon again for money, while its first day is lived.
// Unlike a [Tracker] it counts the building's own costs, pays for using reserves,
// and values what it leaves in the stores. It is not safe for concurrent use.
type Reviser struct {
	problem *Problem
	planned Schedule
	initial fixings // from before any switch was rounded
}

// Revision is how a Reviser differs from the day's plan.
type Revision struct {
	// RefillPerKWh lets a store end short of its target, at this price for the
	// electricity that would make that up. At 0 it may not.
	RefillPerKWh float64
	// Wary tells that forecasts err, so that cheap power must not take a device
	// right up to a limit.
	Wary bool
	// Before the slot ReserveUntil, a wary plan may draw on the reserves. Each
	// kWh that they lack costs ReservePerKWhH for each hour.
	ReserveUntil   int
	ReservePerKWhH float64
}

// NewReviser models a building from the measured states. planned covers the same
// horizon, and jobs keep their starts in it.
func NewReviser(b Building, states []State, h Horizon, planned Schedule, revision Revision) (*Reviser, error) {
	model := Model{Horizon: h, revision: revision}
	if revision.Wary {
		model.reserveUntil = &revision.ReserveUntil
	}
	p, err := newHeldProblem(b, states, model)
	if err != nil {
		return nil, err
	}
	p.takePlannedChoices(planned)
	return &Reviser{problem: p, planned: planned, initial: p.saveFixings()}, nil
}

// Revise finds the best plan. Only its first slot is meant to be carried out.
func (r *Reviser) Revise(o Objective) (Schedule, error) {
	p := r.problem
	p.restoreFixings(r.initial)
	p.setObjective(o)
	if err := p.solveWithChoices((*qp.Solver).Solve, planTolerance); err != nil {
		return nil, p.wrap(err)
	}
	if len(o.Fences) > 0 {
		r.stopBurning()
	}
	if err := p.roundFirstSlot(); err != nil {
		return nil, p.wrap(err)
	}
	p.followTangents(planTolerance, slotsCarriedOut)
	return p.Schedule(), nil
}

// stopBurning turns each store the planned way wherever the solution charges and discharges it at once. Beside a
// fence, such burning would pass for room to take up power, and the store would be full when the room is needed.
func (r *Reviser) stopBurning() {
	p := r.problem
	planned := p.decisionsOf(r.planned)
	isDraw := map[qp.Var]bool{}
	for _, draw := range slices.Concat(p.model.draws...) {
		isDraw[qp.Var(draw.Var)] = true
	}

	for {
		before := p.saveFixings()
		for _, pair := range p.model.pairs {
			if isDraw[pair.a] && isDraw[pair.b] && pair.brokenBy(p.solution.X) {
				p.switchPair(pair, planned[pair.a] >= 0)
			}
		}
		if p.hasBoundsOf(before) {
			return
		}

		var trial qp.Solution
		trial.CopyFrom(&p.solution)
		if err := p.solveInto(&trial, planTolerance); err != nil {
			// A target needs the other way by now, so the last solution stands.
			p.restoreFixings(before)
			return
		}
		p.solution = trial
	}
}

// FlexibilityKW is the range of the building's power, averaged over the slots.
func (r *Reviser) FlexibilityKW() float64 {
	return r.problem.FlexibilityKW()
}

// IsWary tells whether a device must keep a margin at the limit that has no reserve.
func (m *Model) IsWary() bool {
	return m.revision.Wary
}

// MayEndShort tells whether a store can pay ChargeRefill in place of meeting its target
// for the end. A device that does not ask is held to its target.
func (m *Model) MayEndShort() bool {
	return m.revision.RefillPerKWh > 0
}

// ChargeRefill prices a store's level v at the end of the horizon, if it MayEndShort.
// Each unit by which v is under lo or over hi takes kWhPerUnit of electricity to make up.
func (m *Model) ChargeRefill(v Var, lo, hi, kWhPerUnit float64) {
	if m.MayEndShort() {
		m.qp.Penalise(qp.Var(v), lo, hi, m.revision.RefillPerKWh*kWhPerUnit, 0)
	}
}

// ChargeReserve prices a level v for drawing on a reserve, which starts under lo or over
// hi. Each unit takes kWhPerUnit of electricity to make up.
func (m *Model) ChargeReserve(v Var, lo, hi, kWhPerUnit float64) {
	perUnit := m.revision.ReservePerKWhH * kWhPerUnit * m.Hours()
	if m.IsWary() && perUnit > 0 {
		m.qp.Penalise(qp.Var(v), lo, hi, perUnit, 0)
	}
}
