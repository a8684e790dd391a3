package device

import "github.com/gridmoot/gridmoot/planner"

// Kinetic is the two-well battery model, thesis (1.32) to (1.36). Power reaches
// only the available well. Its state is the whole charge, then the available part.
type Kinetic struct {
	Battery
	AvailableShare, RatePerH float64
}

// Start implements planner.Device. The wells start level.
func (k *Kinetic) Start(*planner.Calendar) planner.State {
	return planner.State{k.InitialKWh, k.AvailableShare * k.InitialKWh}
}

// wells gives available′ = kept·available + levelled·charge + direct·added.
func (k *Kinetic) wells(hours float64) (kept, levelled, direct float64) {
	kept, gain := lag(k.RatePerH, hours)
	b := k.AvailableShare
	return kept, b * (1 - kept), b + (1-b)*gain/hours
}

// Plan implements planner.Device.
func (k *Kinetic) Plan(m *planner.Model, state planner.State) {
	kept, levelled, direct := k.wells(m.Hours())
	charge, available := m.Define(m.First, state[0]), m.Define(m.First, state[1])
	for slot := m.First; slot < m.End; slot++ {
		added := m.Define(slot, 0, k.flow(m, slot)...)
		available = m.Define(slot, 0, available.Times(kept), charge.Times(levelled), added.Times(direct))
		charge = m.Define(slot, 0, charge.Times(1), added.Times(1))
		m.Limit(available, 0, k.AvailableShare*k.CapacityKWh)
		least := k.MinKWh
		if slot == m.End-1 {
			least = max(least, k.target(m))
		}
		if least > 0 {
			m.Aim(charge, least, inf, k.CapacityKWh/10)
		}
	}
}

// Step implements planner.Device.
func (k *Kinetic) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	hours := at.Length.Hours()
	kept, levelled, direct := k.wells(hours)
	full := k.AvailableShare * k.CapacityKWh
	idle := clamp(kept*state[1]+levelled*state[0], 0, full)
	power := clamp(k.convert(at, setpointKW), -idle/direct*k.DischargeEfficiency/hours, (full-idle)/direct/k.ChargeEfficiency/hours)
	added := hours * min(power*k.ChargeEfficiency, power/k.DischargeEfficiency)
	state[0], state[1] = state[0]+added, idle+direct*added
	out := k.outcome(at, power, state[0])
	out.Details = []float64{state[1]}
	return out
}

// Details implements planner.Detailed.
func (k *Kinetic) Details() []string { return []string{"available_kwh"} }

// Sense implements Sensed. Both wells are taken to be off by the same height.
func (k *Kinetic) Sense(state planner.State, level float64) {
	level = clamp(level, 0, k.CapacityKWh)
	b := k.AvailableShare
	state[0], state[1] = level, clamp(state[1]+b*(level-state[0]), max(0, level-(1-b)*k.CapacityKWh), min(level, b*k.CapacityKWh))
}
