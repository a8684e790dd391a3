package planner

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// The weights of tracking, beside 1 for each slot's squared error.
const (
	// deviceWeight only breaks ties, toward each device's own plan.
	deviceWeight = 1e-3
	// missWeight puts one unit of a missed aim above any error of power. It is
	// multiplied by the building's flexibility, the largest error that it can correct.
	missWeight = 20
	// minFlexibilityKW keeps those weights above 0 in a building that cannot move.
	minFlexibilityKW = 1e-3
)

// trackingTolerance is the solver's tolerance for tracking. It is tight because
// the objective is a square, so the error in kW falls only with its square root.
const trackingTolerance = planTolerance / 100

// slotsCarriedOut is how much of a plan is used when there is a new one in each slot.
const slotsCarriedOut = 1

// Tracker is a receding-horizon controller for one slot, thesis equation
// (6.24). It keeps a building's net power at its plan without missing an aim.
// It is not safe for concurrent use.
type Tracker struct {
	problem   *Problem
	objective Objective
	plannedKW []float64
	initial   fixings // from before any switch was rounded
}

// NewTracker models a building from the measured states. planned covers the
// same horizon. Jobs keep their planned starts.
func NewTracker(b Building, states []State, h Horizon, planned Schedule) (*Tracker, error) {
	return NewTrackerUntil(b, states, h, planned, h.End)
}

// NewTrackerUntil is NewTracker for a building whose reserves must be full again by
// the end of the slot reserveUntil, and from then on.
func NewTrackerUntil(b Building, states []State, h Horizon, planned Schedule, reserveUntil int) (*Tracker, error) {
	p, err := buildProblem(b, states, Model{Horizon: h, Live: true, reserveUntil: &reserveUntil})
	if err != nil {
		return nil, err
	}

	p.takePlannedChoices(planned)
	p.keepPartsOff(planned)
	flexibilityKW := max(p.FlexibilityKW(), minFlexibilityKW)
	p.leanToward(planned, flexibilityKW)

	// Aims are penalties here and never become bounds, which saves the solves that
	// find the least miss.
	p.penaliseAims(missWeight * flexibilityKW * h.Hours())
	p.modelPenalties = len(p.qp.Penalties)

	// The answer lies near the plan, and a start from there saves a third of the iterations.
	p.solution.SetPoint(p.decisionsOf(planned))

	return &Tracker{
		problem:   p,
		objective: Objective{Toward: b.Net(planned), Pull: slices.Repeat([]float64{1}, len(p.net))},
		plannedKW: b.Net(planned),
		initial:   p.saveFixings(),
	}, nil
}

// takePlannedChoices fixes each choice as a schedule has it.
func (p *Problem) takePlannedChoices(planned Schedule) {
	for i := range p.model.choices {
		c := &p.model.choices[i]
		p.take(c, c.plannedOption(planned))
	}
}

// leanToward breaks ties toward each device's own plan.
func (p *Problem) leanToward(planned Schedule, flexibilityKW float64) {
	for _, draws := range p.model.draws {
		for _, draw := range draws {
			isPower := p.qp.IsDecision(qp.Var(draw.Var)) && math.Abs(draw.Coef) == 1
			if isPower {
				p.leanTermToward(planned, draw, 1)
			}
		}
	}

	// A control has any unit, so its range stands for the building's.
	for _, control := range p.model.controls {
		span := p.qp.Hi[control.Var] - p.qp.Lo[control.Var]
		if span > 0 {
			p.leanTermToward(planned, control, flexibilityKW*flexibilityKW/(span*span))
		}
	}
}

// leanTermToward puts a small square cost on a decision's distance from its
// planned value.
func (p *Problem) leanTermToward(planned Schedule, term cellTerm, weight float64) {
	v := term.Var
	target := planned[term.row][term.column] / term.Coef
	target = min(max(target, p.qp.Lo[v]), p.qp.Hi[v])

	p.qp.Quad[v] = weight * deviceWeight * p.model.Hours()
	p.qp.Cost[v] = -p.qp.Quad[v] * target
}

// KeepWithin makes the tracker put its fences before any error of power, and after the aims. A fence's
// Fine is its weight, from 0 to 1.
func (t *Tracker) KeepWithin(fences []Fence) {
	t.objective.Fences = slices.Clone(fences)
	for i := range fences {
		// No error that the building can correct is larger than its flexibility.
		t.objective.Fences[i].Fine *= max(t.FlexibilityKW(), minFlexibilityKW)
	}
}

// Steer plans the horizon again, with the building's power as near to its plan
// plus shiftKW as the aims allow. shiftKW may cover only the first slots. Only
// the first slot of the result is meant to be carried out.
func (t *Tracker) Steer(shiftKW []float64) (Schedule, error) {
	p := t.problem
	p.restoreFixings(t.initial)

	copy(t.objective.Toward, t.plannedKW)
	for slot := range min(len(shiftKW), len(p.net)) {
		t.objective.Toward[slot] += shiftKW[slot]
	}
	p.setObjective(t.objective)

	if err := p.solveInto(&p.solution, trackingTolerance); err != nil {
		return nil, p.wrap(err)
	}
	if err := p.roundFirstSlot(); err != nil {
		return nil, p.wrap(err)
	}
	p.followTangents(trackingTolerance, slotsCarriedOut)
	return p.Schedule(), nil
}

// Close lends the tracker's memory to later ones, which makes them quicker to build. It
// need not be called. The tracker must not be used afterwards, but its schedules may.
func (t *Tracker) Close() {
	t.problem.returnMemory()
}

// MayUseReserve tells whether a device may end a slot with less than the reserve that
// plans keep for tracking.
func (m *Model) MayUseReserve(slot int) bool {
	if m.reserveUntil == nil {
		return m.Live
	}
	return slot < *m.reserveUntil
}

// FlexibilityKW is the range of the building's power, averaged over the slots.
func (t *Tracker) FlexibilityKW() float64 {
	return t.problem.FlexibilityKW()
}
