package planner

import "github.com/gridmoot/gridmoot/planner/internal/qp"

// Charge adds money·v to the building's own costs, if Costs is set. A device's
// Step must report the same costs.
func (m *Model) Charge(v Var, money float64) {
	if m.Costs && money != 0 {
		m.qp.Cost[v] += money
		m.charged = true
	}
}

// ChargeOutside adds money, which must not be negative, for each unit by which v
// is under lo or over hi. Either may be infinite.
func (m *Model) ChargeOutside(v Var, lo, hi, money float64) {
	if m.Costs && money > 0 {
		m.qp.Penalise(qp.Var(v), lo, hi, money, 0)
		m.charged = true
	}
}

// OwnCost is what the last plan costs the building itself, such as wear and
// demand charges.
func (p *Problem) OwnCost() float64 {
	switch {
	case !p.model.charged:
		return 0
	case p.model.roughFrom != nil && p.settled:
		return p.building.rehearse(p.model.roughFrom, p.model.Horizon, p.solved())
	}
	devices := qp.Problem{Cost: p.qp.Cost, Quad: p.qp.Quad, Penalties: p.qp.Penalties[:p.standing]}
	return devices.Objective(p.solution.X[:p.net[0]])
}
