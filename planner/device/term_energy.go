package device

import "github.com/gridmoot/gridmoot/planner"

// EnergyCharge is a [Term] that puts a price on the member's own imports. A slot costs
//
//	PerKWh·e⁺·dt
type EnergyCharge struct {
	Label
	metered
	PerKWh planner.Series
}

// Plan implements planner.Device.
func (e *EnergyCharge) Plan(m *planner.Model, _ planner.State) {
	if !m.Costs {
		return
	}
	for slot := m.First; slot < m.End; slot++ {
		m.ChargeOutside(m.Net(slot), -inf, 0, m.Hours()*e.PerKWh(slot))
	}
}

// Step implements planner.Device.
func (e *EnergyCharge) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	return stepTerm(e, state, at)
}

func (e *EnergyCharge) closeSlot(_ planner.State, at planner.Moment, meanKW float64) planner.Outcome {
	hours := at.Calendar.Step().Hours()
	return planner.Outcome{Cost: hours * e.PerKWh(at.Slot) * max(0, meanKW)}
}
