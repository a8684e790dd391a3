package device

import "github.com/gridmoot/gridmoot/planner"

// unservedUnitKW makes a kW of a hub's unserved demand weigh as much as a kelvin.
const unservedUnitKW = 1

// Plan implements planner.Device.
func (h *Hub) Plan(m *planner.Model, state planner.State) {
	systemInputs := make([]plannedInputs, len(h.Systems))
	for i, own := range h.systemStates(state) {
		systemInputs[i] = h.Systems[i].plan(m, own)
	}

	levels := make([]planner.Var, len(h.Stores))
	for i := range levels {
		levels[i] = m.Define(m.First, state[i])
	}

	for slot := m.First; slot < m.End; slot++ {
		s := hubSlot{model: m, at: m.Moment(slot)}
		for _, converter := range h.Converters {
			s.addConverter(converter)
		}
		for i, store := range h.Stores {
			levels[i] = s.addStore(store, levels[i])
		}
		for i, system := range h.Systems {
			s.addSystem(system, systemInputs[i][slot-m.First])
		}

		m.Draw(slot, 0, s.taken[Electricity]...)
		for _, carrier := range thermalCarriers {
			s.balance(carrier, h.demandKW(carrier, s.at))
		}
	}
}

// demandKW is the sum of the demands for a carrier.
func (h *Hub) demandKW(carrier Carrier, at planner.Moment) float64 {
	totalKW := 0.0
	for _, demand := range h.Demands {
		if demand.Carrier == carrier {
			totalKW += demand.neededKW(at)
		}
	}
	return totalKW
}

// hubSlot gathers the equations of a hub in one slot. Parts must be added in the
// order of the hub's controls.
type hubSlot struct {
	model    *planner.Model
	at       planner.Moment
	controls int                          // how many have been added
	taken    [carrierCount][]planner.Term // what the parts take of each carrier, in kW
}

// addControl makes v the next control. Each unit of it takes kW of a carrier.
func (s *hubSlot) addControl(v planner.Var, carrier Carrier, kW float64) {
	s.model.Control(s.at.Slot, s.controls, v)
	s.controls++
	s.taken[carrier] = append(s.taken[carrier], v.Times(kW))
}

func (s *hubSlot) addConverter(c Converter) {
	m := s.model
	slot := s.at.Slot

	input := m.Decide(slot, 0, c.InputKW)
	s.addControl(input, c.From, 1)
	m.Charge(input, m.Hours()*c.FuelPerKWh(slot))

	efficiency := c.Efficiency(slot, s.at.Conditions)
	s.taken[c.To] = append(s.taken[c.To], input.Times(-efficiency))
}

// addStore takes a store's level at the slot's start, and gives that at its end.
func (s *hubSlot) addStore(store Store, level planner.Var) planner.Var {
	m := s.model
	slot := s.at.Slot

	charging := m.Decide(slot, -store.PowerKW, store.PowerKW)
	s.addControl(charging, store.Carrier, 1)

	kept, gain := lag(store.LossPerH, m.Hours())
	level = m.Define(slot, 0, level.Times(kept), charging.Times(gain))
	m.Limit(level, 0, store.CapacityKWh)
	if endTargetsHold(m, slot) && store.FinalKWh > 0 {
		m.Aim(level, store.FinalKWh, inf, store.CapacityKWh/unitsPerRange)
	}
	return level
}

// addSystem takes the variables of a system's inputs in this slot.
func (s *hubSlot) addSystem(system *System, u []planner.Var) {
	for j, input := range system.Inputs {
		s.addControl(u[j], input.Carrier, input.KW)
	}
}

// balance closes a thermal carrier's balance. Nothing can be thrown away, and only
// the demand can go unserved.
func (s *hubSlot) balance(carrier Carrier, demandKW float64) {
	m := s.model
	unserved := m.Define(s.at.Slot, demandKW, s.taken[carrier]...)
	m.Limit(unserved, 0, demandKW)
	if demandKW > 0 {
		m.Aim(unserved, -inf, 0, unservedUnitKW)
	}
}
