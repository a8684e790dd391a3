package device

import "github.com/gridmoot/gridmoot/planner"

// Converter turns electricity or fuel into heat or cooling.
type Converter struct {
	Name       string
	From, To   Carrier
	InputKW    float64
	Efficiency COP
	FuelPerKWh planner.Series
}

// Store holds heat or cooling.
type Store struct {
	Name                              string
	Carrier                           Carrier
	CapacityKWh, InitialKWh, FinalKWh float64
	PowerKW, LossPerH                 float64
}

// Demand is a given need for heat or cooling.
type Demand struct {
	Name    string
	Carrier Carrier
	PowerKW planner.Series
}

func (d Demand) at(at planner.Moment) float64 { return d.PowerKW(at.Slot) * (1 + at.LoadError) }

// Hub is an energy hub after the EHCM toolbox: converters, stores, demands and
// linear systems, joined by one balance for heat and one for cooling. Its power
// is its balance of electricity. Its controls are the converters' inputs, the
// stores' charging and the systems' inputs. Its state is the stores' charge, then
// the systems' states.
type Hub struct {
	Label
	Converters []Converter
	Stores     []Store
	Demands    []Demand
	Systems    []*System
}

// thermal are the carriers that the hub must balance itself.
var thermal = []Carrier{Heat, Cooling}

func partOf(whole, part string) string {
	if whole == "" {
		return part
	}
	return whole + "." + part
}

// Controls implements planner.Steered.
func (h *Hub) Controls() (names []string) {
	for _, c := range h.Converters {
		names = append(names, c.Name)
	}
	for _, s := range h.Stores {
		names = append(names, s.Name)
	}
	for _, s := range h.Systems {
		for _, in := range s.Inputs {
			names = append(names, partOf(s.Name, in.Name))
		}
	}
	return names
}

// Start implements planner.Device.
func (h *Hub) Start(*planner.Calendar) (state planner.State) {
	for _, s := range h.Stores {
		state = append(state, s.InitialKWh)
	}
	for _, s := range h.Systems {
		state = append(state, s.start()...)
	}
	return state
}

func (h *Hub) systemStates(state planner.State) []planner.State {
	states, rest := make([]planner.State, len(h.Systems)), state[len(h.Stores):]
	for i, s := range h.Systems {
		states[i], rest = rest[:s.states()], rest[s.states():]
	}
	return states
}

// Plan implements planner.Device.
func (h *Hub) Plan(m *planner.Model, state planner.State) {
	inputs := make([][][]planner.Var, len(h.Systems))
	for i, own := range h.systemStates(state) {
		inputs[i] = h.Systems[i].plan(m, own)
	}
	levels := make([]planner.Var, len(h.Stores))
	for i := range levels {
		levels[i] = m.Define(m.First, state[i])
	}
	for slot := m.First; slot < m.End; slot++ {
		var taken [Fuel + 1][]planner.Term
		at, control := m.Moment(slot), 0
		take := func(v planner.Var, from Carrier, kW float64) {
			m.Control(slot, control, v)
			taken[from], control = append(taken[from], v.Times(kW)), control+1
		}
		for _, c := range h.Converters {
			in := m.Decide(slot, 0, c.InputKW)
			take(in, c.From, 1)
			m.Charge(in, m.Hours()*c.FuelPerKWh(slot))
			taken[c.To] = append(taken[c.To], in.Times(-c.Efficiency(slot, at.Conditions)))
		}
		for i, s := range h.Stores {
			in := m.Decide(slot, -s.PowerKW, s.PowerKW)
			take(in, s.Carrier, 1)
			kept, gain := lag(s.LossPerH, m.Hours())
			levels[i] = m.Define(slot, 0, levels[i].Times(kept), in.Times(gain))
			if m.Limit(levels[i], 0, s.CapacityKWh); slot == m.End-1 && !m.Live && s.FinalKWh > 0 {
				m.Aim(levels[i], s.FinalKWh, inf, s.CapacityKWh/10)
			}
		}
		for i, s := range h.Systems {
			for j, in := range s.Inputs {
				take(inputs[i][slot-m.First][j], in.Carrier, in.KW)
			}
		}
		m.Draw(slot, 0, taken[Electricity]...)
		for _, carrier := range thermal {
			demandKW := h.demandKW(carrier, at)
			unmet := m.Define(slot, demandKW, taken[carrier]...)
			if m.Limit(unmet, 0, demandKW); demandKW > 0 {
				m.Aim(unmet, -inf, 0, 1)
			}
		}
	}
}

func (h *Hub) demandKW(carrier Carrier, at planner.Moment) (kW float64) {
	for _, d := range h.Demands {
		if d.Carrier == carrier {
			kW += d.at(at)
		}
	}
	return kW
}

// Details implements planner.Detailed. A flow is positive when the part takes it,
// so those of heat, and those of cooling, add up to 0.
func (h *Hub) Details() (names []string) {
	flow := func(part string, c Carrier) string { return part + "." + Carriers[c] + "_kw" }
	for _, c := range h.Converters {
		names = append(names, flow(c.Name, c.From), flow(c.Name, c.To))
	}
	for _, s := range h.Stores {
		names = append(names, flow(s.Name, s.Carrier), s.Name+".charge_kwh")
	}
	for _, d := range h.Demands {
		names = append(names, flow(d.Name, d.Carrier))
	}
	for _, s := range h.Systems {
		for _, in := range s.Inputs {
			names = append(names, flow(partOf(s.Name, in.Name), in.Carrier))
		}
		for _, o := range s.Outputs {
			names = append(names, partOf(s.Name, o.Name)+".value")
		}
	}
	return names
}
