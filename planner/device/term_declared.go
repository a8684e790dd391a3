package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

// Declared is a [Term] that puts a price on leaving a declared profile. It is
// equation (9) of D. Marušić et al., Price-optimal Energy Flow Control of a Building
// Microgrid Connected to a Smart Grid. A slot costs
//
//	PerKWh·|e − DeclaredKW|·dt
//
// With a request r = RequestKW it is their (10), which counts only where r is not 0:
//
//	(PerKWh·|e − DeclaredKW − r| − RewardPerKWh·|r|)·dt
type Declared struct {
	Label
	metered
	DeclaredKW, PerKWh      planner.Series
	RequestKW, RewardPerKWh planner.Series // nil for none
}

// declaredSlot is what a Declared asks of one slot. The zero value asks nothing.
type declaredSlot struct {
	targetKW   float64
	perKWh     float64 // the price of leaving the target
	rewardPerH float64
}

func (d *Declared) inSlot(slot int) declaredSlot {
	if d.RequestKW == nil {
		return declaredSlot{targetKW: d.DeclaredKW(slot), perKWh: d.PerKWh(slot)}
	}

	requestKW := d.RequestKW(slot)
	if requestKW == 0 {
		return declaredSlot{}
	}
	return declaredSlot{
		targetKW:   d.DeclaredKW(slot) + requestKW,
		perKWh:     d.PerKWh(slot),
		rewardPerH: d.RewardPerKWh(slot) * math.Abs(requestKW),
	}
}

// Plan implements planner.Device.
func (d *Declared) Plan(m *planner.Model, _ planner.State) {
	if !m.Costs {
		return
	}
	for slot := m.First; slot < m.End; slot++ {
		asked := d.inSlot(slot)
		m.ChargeOutside(m.Net(slot), asked.targetKW, asked.targetKW, m.Hours()*asked.perKWh)
		m.Charge(m.Define(slot, -asked.rewardPerH), m.Hours())
	}
}

// Step implements planner.Device.
func (d *Declared) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	return stepTerm(d, state, at)
}

func (d *Declared) closeSlot(_ planner.State, at planner.Moment, meanKW float64) planner.Outcome {
	asked := d.inSlot(at.Slot)
	costPerH := asked.perKWh*math.Abs(meanKW-asked.targetKW) - asked.rewardPerH
	return planner.Outcome{Cost: at.Calendar.Step().Hours() * costPerH}
}
