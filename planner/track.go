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
	// missWeight puts one unit of a missed aim above any error of power.
	missWeight = 20
)

// Tracker is a receding-horizon controller for one slot, thesis equation
// (6.24). It keeps a building's net power at its plan without missing an aim.
type Tracker struct {
	p         *Problem
	objective Objective
	open      fixings
	plannedKW []float64
}

// NewTracker models a building from the measured states. planned covers the
// same horizon. Jobs keep their planned starts.
func NewTracker(b Building, states []State, h Horizon, planned Schedule) (*Tracker, error) {
	p, err := newModel(b, states, h, true)
	if err != nil {
		return nil, err
	}
	t := &Tracker{p: p, plannedKW: b.Net(planned), objective: Objective{Toward: b.Net(planned), Pull: slices.Repeat([]float64{1}, len(p.net))}}
	for i := range p.model.choices {
		c := &p.model.choices[i]
		start := slices.IndexFunc(planned[c.device][c.first:][:len(c.shares)], func(kW float64) bool { return kW > 0 })
		p.take(c, (start+len(c.shares))%len(c.shares))
	}
	p.leanToward(planned)
	p.penaliseAims(missWeight * max(p.FlexibilityKW(), 1e-3) * h.Hours())
	p.standing, p.widened = len(p.qp.Penalties), p.hard
	t.open = p.saveFixings()
	return t, nil
}

// leanToward breaks ties toward each device's own plan.
func (p *Problem) leanToward(planned Schedule) {
	lean := func(d draw, weight float64) {
		v := qp.Var(d.Var)
		p.qp.Quad[v] = weight * deviceWeight * p.model.Hours()
		p.qp.Cost[v] = -p.qp.Quad[v] * min(max(planned[d.row][d.slot]/d.Coef, p.qp.Lo[v]), p.qp.Hi[v])
	}
	for _, draws := range p.model.draws {
		for _, d := range draws {
			if p.qp.IsDecision(qp.Var(d.Var)) && math.Abs(d.Coef) == 1 {
				lean(d, 1)
			}
		}
	}
	// A control has any unit, so its range stands for the building's.
	flexibility := max(p.FlexibilityKW(), 1e-3)
	for _, d := range p.model.controls {
		if span := p.qp.Hi[d.Var] - p.qp.Lo[d.Var]; span > 0 {
			lean(d, flexibility*flexibility/(span*span))
		}
	}
}

// Steer plans the horizon again, with the building's power as near to its plan
// plus shiftKW as the aims allow. shiftKW may cover only the first slots. Only
// the first slot of the result is meant to be carried out.
func (t *Tracker) Steer(shiftKW []float64) (Schedule, error) {
	p := t.p
	p.restoreFixings(t.open)
	copy(t.objective.Toward, t.plannedKW)
	for slot, kW := range shiftKW[:min(len(shiftKW), len(p.net))] {
		t.objective.Toward[slot] += kW
	}
	p.setObjective(t.objective)
	err := p.solveInto(&p.solution, roundTolerance/100)
	if err == nil {
		err = p.roundSwitches(0.5, 1)
	}
	if err != nil {
		return nil, p.wrap(err)
	}
	return p.Schedule(), nil
}

// FlexibilityKW is the range of the building's power, averaged over the slots.
func (t *Tracker) FlexibilityKW() float64 { return t.p.FlexibilityKW() }
