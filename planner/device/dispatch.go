package device

import "github.com/gridmoot/gridmoot/planner"

// valve is one setting of a hub during a moment. Each unit of it takes kW of a carrier.
type valve struct {
	value, lo, hi float64
	carrier       Carrier
	kW            float64
}

func newValve(wanted, lo, hi float64, carrier Carrier, kW float64) valve {
	return valve{clamp(wanted, lo, hi), lo, hi, carrier, kW}
}

// dispatch is all of a hub's settings.
type dispatch struct{ converters, stores, demands, inputs []valve }

// wanted sets the valves by the controls. Without controls, stores rest and
// systems follow their thermostats.
func (h *Hub) wanted(state planner.State, at planner.Moment) (d dispatch) {
	controls := at.Controls
	if controls == nil {
		controls = make([]float64, len(h.Converters)+len(h.Stores))
		for i, own := range h.systemStates(state) {
			controls = append(controls, h.Systems[i].rule(own, at)...)
		}
	}
	for i, c := range h.Converters {
		d.converters = append(d.converters, newValve(controls[i], 0, c.InputKW, c.To, -c.Efficiency(at.Slot, at.Conditions)))
	}
	controls = controls[len(h.Converters):]
	for i, s := range h.Stores {
		kept, gain := lag(s.LossPerH, at.Length.Hours())
		d.stores = append(d.stores, newValve(controls[i], max(-s.PowerKW, -kept*state[i]/gain), min(s.PowerKW, (s.CapacityKWh-kept*state[i])/gain), s.Carrier, 1))
	}
	controls = controls[len(h.Stores):]
	for _, demand := range h.Demands {
		d.demands = append(d.demands, newValve(inf, 0, demand.at(at), demand.Carrier, 1))
	}
	for _, s := range h.Systems {
		for _, in := range s.Inputs {
			d.inputs = append(d.inputs, newValve(controls[len(d.inputs)], in.Min, in.Max, in.Carrier, in.KW))
		}
	}
	return d
}

// balance closes a carrier's balance by moving the groups in their order.
func balance(carrier Carrier, groups ...[]valve) {
	lackKW := 0.0
	for _, group := range groups {
		for _, v := range group {
			if v.carrier == carrier {
				lackKW += v.kW * v.value
			}
		}
	}
	for _, group := range groups {
		for i, v := range group {
			if v.carrier == carrier && v.kW != 0 {
				group[i].value = clamp(v.value-lackKW/v.kW, v.lo, v.hi)
				lackKW += v.kW * (group[i].value - v.value)
			}
		}
	}
}

// Step implements planner.Device. What the controls leave open is taken up by the
// stores, then the converters, and last by serving less.
func (h *Hub) Step(state planner.State, at planner.Moment, _ float64) (out planner.Outcome) {
	d := h.wanted(state, at)
	for _, carrier := range thermal {
		if at.Controls == nil {
			balance(carrier, d.converters, d.stores, d.inputs, d.demands)
		} else {
			balance(carrier, d.stores, d.converters, d.inputs, d.demands)
		}
	}
	for i, v := range d.converters {
		c := h.Converters[i]
		if out.Cost += at.Length.Hours() * c.FuelPerKWh(at.Slot) * v.value; c.From == Electricity {
			out.PowerKW += v.value
		}
		out.Details = append(out.Details, v.value, v.kW*v.value)
	}
	for i, v := range d.stores {
		s := h.Stores[i]
		kept, gain := lag(s.LossPerH, at.Length.Hours())
		state[i] = clamp(kept*state[i]+gain*v.value, 0, s.CapacityKWh)
		out.Details = append(out.Details, v.value, state[i])
		if short := s.FinalKWh - state[i]; at.EndsRun() && short > noticeableShare*s.CapacityKWh {
			out.Misses = append(out.Misses, planner.Miss{Limit: s.Name + ".final_kwh", By: short, Unit: "kWh"})
		}
	}
	for i, v := range d.demands {
		if out.Details = append(out.Details, v.value); v.hi-v.value > wattKW {
			out.Misses = append(out.Misses, planner.Miss{Limit: h.Demands[i].Name + ".power_kw", By: v.hi - v.value, Unit: "kW"})
		}
	}
	h.stepSystems(&out, state, at, d.inputs)
	return out
}

func (h *Hub) stepSystems(out *planner.Outcome, state planner.State, at planner.Moment, valves []valve) {
	for i, own := range h.systemStates(state) {
		s := h.Systems[i]
		inputs := make([]float64, len(s.Inputs))
		for j, v := range valves[:len(inputs)] {
			if inputs[j], out.Details = v.value, append(out.Details, v.kW*v.value); v.carrier == Electricity {
				out.PowerKW += v.kW * v.value
			}
		}
		valves = valves[len(inputs):]
		outputs, misses := s.step(own, at, inputs)
		if out.Details = append(out.Details, outputs...); i == 0 {
			out.Level, out.HasLevel = outputs[0], true
		}
		for _, miss := range misses {
			miss.Limit = partOf(s.Name, miss.Limit)
			out.Misses = append(out.Misses, miss)
		}
	}
}
