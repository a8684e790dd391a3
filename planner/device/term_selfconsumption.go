package device

import "github.com/gridmoot/gridmoot/planner"

// SelfConsumption is a [Term] that asks a member to use the share Target of its own
// generation. With G the kWh generated and X the kWh exported since the calendar's
// start, the costs so far add up to
//
//	PerKWh·(X − (1 − Target)·G)⁺ − PremiumPerKWh·(G − X)
//
// X − (1 − Target)·G is called the excess.
type SelfConsumption struct {
	Label
	metered
	Target, PerKWh, PremiumPerKWh float64
	// Generation is the power of the member's generators, which are not curtailed.
	Generation Source
}

// The rest of a self-consumption term's state.
const (
	selfExcessKWh    = termOwnState + iota // at the end of the last slot
	selfGeneratedKWh                       // in the present slot so far
)

// Plan implements planner.Device.
func (s *SelfConsumption) Plan(m *planner.Model, state planner.State) {
	if !m.Costs {
		return
	}

	hours := m.Hours()
	excess := m.Define(m.First, state[selfExcessKWh])
	for slot := m.First; slot < m.End; slot++ {
		generatedKWh := hours * s.Generation(slot, m.Forecast(slot))
		export := planExport(m, slot)

		lessUsed := m.Define(slot, -generatedKWh, export.Times(hours)) // X − G of this slot
		m.Charge(lessUsed, s.PremiumPerKWh)
		excess = m.Define(slot, -(1-s.Target)*generatedKWh, excess.Times(1), export.Times(hours))
	}

	// The plan pays for its final excess, less that which has been paid for already.
	m.ChargeOutside(excess, -inf, 0, s.PerKWh)
	paidExcess := m.Define(m.First, max(0, state[selfExcessKWh]))
	m.Charge(paidExcess, -s.PerKWh)
}

// planExport adds a decision that is at least a slot's export, in kW. The costs on
// it keep it down at that export.
func planExport(m *planner.Model, slot int) planner.Var {
	net := m.Net(slot)
	lo, _ := m.Range(net)

	export := m.Decide(slot, 0, max(0, -headroomFactor*lo))
	if lo < 0 {
		imported := m.Define(slot, 0, export.Times(1), net.Times(1))
		m.Limit(imported, 0, inf)
	}
	return export
}

// Step implements planner.Device.
func (s *SelfConsumption) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	state[selfGeneratedKWh] += at.Length.Hours() * s.Generation(at.Slot, at.Conditions)
	return stepTerm(s, state, at)
}

func (s *SelfConsumption) closeSlot(state planner.State, at planner.Moment, meanKW float64) planner.Outcome {
	generatedKWh := state[selfGeneratedKWh]
	exportedKWh := at.Calendar.Step().Hours() * max(0, -meanKW)
	oldExcessKWh := state[selfExcessKWh]
	excessKWh := oldExcessKWh + exportedKWh - (1-s.Target)*generatedKWh

	state[selfExcessKWh] = excessKWh
	state[selfGeneratedKWh] = 0

	charge := s.PerKWh * (max(0, excessKWh) - max(0, oldExcessKWh))
	premium := s.PremiumPerKWh * (generatedKWh - exportedKWh)
	return planner.Outcome{Cost: charge - premium}
}
