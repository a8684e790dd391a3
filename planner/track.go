package planner

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// The weights of tracking, beside 1 for the first slot's squared error.
const (
	// Later slots count less: their forecasts are worse, and they are planned again.
	laterWeight, laterDecayPerHour = 0.3, 0.7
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
}

// NewTracker models a building from the measured states. planned covers the
// same horizon. Jobs keep their planned starts.
func NewTracker(b Building, states []State, h Horizon, planned Schedule) (*Tracker, error) {
	p, err := newModel(b, states, h, true)
	if err != nil {
		return nil, err
	}
	t := &Tracker{p: p, objective: Objective{Toward: planned.Net(), Pull: make([]float64, len(p.net))}}
	for slot := range t.objective.Pull {
		t.objective.Pull[slot] = laterWeight * max(0.02, math.Pow(laterDecayPerHour, float64(slot)*h.Hours()))
	}
	t.objective.Pull[0] = 1
	for i := range p.model.choices {
		c := &p.model.choices[i]
		start := slices.IndexFunc(planned[c.device][c.first:][:len(c.shares)], func(kW float64) bool { return kW > 0 })
		p.take(c, (start+len(c.shares))%len(c.shares))
	}
	for _, d := range p.model.draws {
		if v := qp.Var(d.Var); p.qp.IsDecision(v) && math.Abs(d.Coef) == 1 {
			p.qp.Quad[v] = deviceWeight * h.Hours()
			p.qp.Cost[v] = -p.qp.Quad[v] * min(max(planned[d.device][d.slot]/d.Coef, p.qp.Lo[v]), p.qp.Hi[v])
		}
	}
	p.penaliseAims(missWeight * max(p.FlexibilityKW(), 1e-3) * h.Hours())
	p.standing, p.widened = len(p.qp.Penalties), p.hard
	t.open = p.saveFixings()
	return t, nil
}

// Steer gives each device's set-point for the first slot, with the building's
// power as near to targetKW as the aims and the later slots allow.
func (t *Tracker) Steer(targetKW float64) ([]float64, error) {
	p := t.p
	p.restoreFixings(t.open)
	t.objective.Toward[0] = targetKW
	p.setObjective(t.objective)
	err := p.solveInto(&p.solution, roundTolerance/100)
	if err == nil {
		err = p.roundSwitches(0.5, 1)
	}
	if err != nil {
		return nil, p.wrap(err)
	}
	setpoints := make([]float64, len(p.model.fixedKW))
	for i, device := range p.Schedule() {
		setpoints[i] = device[0]
	}
	return setpoints, nil
}

// FlexibilityKW is the range of the building's power, averaged over the slots.
func (t *Tracker) FlexibilityKW() float64 { return t.p.FlexibilityKW() }
