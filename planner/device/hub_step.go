package device

import "github.com/gridmoot/gridmoot/planner"

// Step implements planner.Device. The set-point counts only in a firm moment, as the
// most that the hub may take.
func (h *Hub) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	at.Controls = h.givenControls(state, at)

	var d dispatch
	if at.Firm {
		d = h.firmDispatch(state, at, setpointKW)
	} else {
		d = h.freeDispatch(state, at)
	}

	// The order is that of Details.
	var out planner.Outcome
	h.stepConverters(&out, at, d.converters)
	h.stepStores(&out, state, at, d.stores)
	h.stepDemands(&out, d.demands)
	h.stepSystems(&out, state, at, d.inputs)
	return out
}

// setting is one adjustable flow of a hub during a moment.
type setting struct {
	value, lo, hi float64
	carrier       Carrier
	kWPerUnit     float64 // what each unit of value takes of the carrier
}

func newSetting(wanted, lo, hi float64, carrier Carrier, kWPerUnit float64) setting {
	return setting{value: clamp(wanted, lo, hi), lo: lo, hi: hi, carrier: carrier, kWPerUnit: kWPerUnit}
}

// takenKW is negative if the setting gives.
func (s setting) takenKW() float64 {
	return s.kWPerUnit * s.value
}

// dispatch is all of a hub's settings. inputs holds those of all its systems.
type dispatch struct {
	converters, stores, demands, inputs []setting
}

// freeDispatch closes the balances. What the controls leave open is taken up by the
// stores, then the converters, and last by serving less. Without controls, the
// converters go first.
func (h *Hub) freeDispatch(state planner.State, at planner.Moment) dispatch {
	d := h.wantedDispatch(state, at)
	for _, carrier := range thermalCarriers {
		if at.Controls == nil {
			closeBalance(carrier, d.converters, d.stores, d.inputs, d.demands)
		} else {
			closeBalance(carrier, d.stores, d.converters, d.inputs, d.demands)
		}
	}
	return d
}

// wantedDispatch follows the controls as far as each part's own limits allow, and
// serves every demand. Its balances may be open.
func (h *Hub) wantedDispatch(state planner.State, at planner.Moment) dispatch {
	controls := at.Controls
	if controls == nil {
		controls = h.unplannedControls(state, at)
	}
	nextControl := func() float64 {
		control := controls[0]
		controls = controls[1:]
		return control
	}

	var d dispatch
	for _, c := range h.Converters {
		efficiency := c.Efficiency(at.Slot, at.Conditions)
		d.converters = append(d.converters, newSetting(nextControl(), 0, c.InputKW, c.To, -efficiency))
	}
	for i, store := range h.Stores {
		lo, hi := store.chargingRange(state[i], at)
		d.stores = append(d.stores, newSetting(nextControl(), lo, hi, store.Carrier, 1))
	}
	for _, demand := range h.Demands {
		neededKW := demand.neededKW(at)
		d.demands = append(d.demands, newSetting(neededKW, 0, neededKW, demand.Carrier, 1))
	}
	for _, system := range h.Systems {
		for _, in := range system.Inputs {
			d.inputs = append(d.inputs, newSetting(nextControl(), in.Min, in.Max, in.Carrier, in.KW))
		}
	}
	return d
}

// unplannedControls lets converters rest, and systems follow their thermostats. Stores
// rest too, except to end the run at their targets.
func (h *Hub) unplannedControls(state planner.State, at planner.Moment) []float64 {
	controls := make([]float64, len(h.Converters)+len(h.Stores))
	if isClosing(at) {
		for i, store := range h.Stores {
			kept, gain := lag(store.LossPerH, timeLeft(at).Hours())
			controls[len(h.Converters)+i] = max(0, store.FinalKWh-kept*state[i]) / gain
		}
	}
	for i, own := range h.systemStates(state) {
		controls = append(controls, h.Systems[i].thermostat(own, at)...)
	}
	return controls
}

// chargingRange is the charging that neither overdraws nor overfills a store in a moment.
func (s Store) chargingRange(levelKWh float64, at planner.Moment) (lo, hi float64) {
	kept, gain := lag(s.LossPerH, at.Length.Hours())
	keptKWh := kept * levelKWh
	return max(-s.PowerKW, -keptKWh/gain), min(s.PowerKW, (s.CapacityKWh-keptKWh)/gain)
}

// closeBalance moves the settings of a carrier, group by group, until they take as
// much as they give.
func closeBalance(carrier Carrier, groups ...[]setting) {
	lackKW := 0.0
	for _, group := range groups {
		for _, s := range group {
			if s.carrier == carrier {
				lackKW += s.takenKW()
			}
		}
	}

	for _, group := range groups {
		for i, s := range group {
			if s.carrier != carrier || s.kWPerUnit == 0 {
				continue
			}
			moved := clamp(s.value-lackKW/s.kWPerUnit, s.lo, s.hi)
			lackKW += s.kWPerUnit * (moved - s.value)
			group[i].value = moved
		}
	}
}

func (h *Hub) stepConverters(out *planner.Outcome, at planner.Moment, settings []setting) {
	for i, converter := range h.Converters {
		inputKW := settings[i].value
		out.Cost += at.Length.Hours() * converter.FuelPerKWh(at.Slot) * inputKW
		if converter.From == Electricity {
			out.PowerKW += inputKW
		}
		out.Details = append(out.Details, inputKW, settings[i].takenKW())
	}
}

func (h *Hub) stepStores(out *planner.Outcome, state planner.State, at planner.Moment, settings []setting) {
	for i, store := range h.Stores {
		chargingKW := settings[i].value
		kept, gain := lag(store.LossPerH, at.Length.Hours())
		state[i] = clamp(kept*state[i]+gain*chargingKW, 0, store.CapacityKWh)
		out.Details = append(out.Details, chargingKW, state[i])

		shortKWh := store.FinalKWh - state[i]
		if at.EndsRun() && shortKWh > noticeableShare*store.CapacityKWh {
			out.Misses = append(out.Misses, planner.Miss{Limit: store.Name + ".final_kwh", By: shortKWh, Unit: "kWh"})
		}
	}
}

func (h *Hub) stepDemands(out *planner.Outcome, settings []setting) {
	for i, demand := range h.Demands {
		servedKW := settings[i].value
		out.Details = append(out.Details, servedKW)

		unservedKW := settings[i].hi - servedKW
		if unservedKW > noticeableKW {
			out.Misses = append(out.Misses, planner.Miss{Limit: demand.Name + ".power_kw", By: unservedKW, Unit: "kW"})
		}
	}
}

// stepSystems also makes the first output of the first system the hub's level.
func (h *Hub) stepSystems(out *planner.Outcome, state planner.State, at planner.Moment, settings []setting) {
	for i, own := range h.systemStates(state) {
		system := h.Systems[i]

		inputs := make([]float64, len(system.Inputs))
		for j, s := range settings[:len(inputs)] {
			inputs[j] = s.value
			out.Details = append(out.Details, s.takenKW())
			if s.carrier == Electricity {
				out.PowerKW += s.takenKW()
			}
		}
		settings = settings[len(inputs):]

		outputs, misses := system.step(own, at, inputs)
		out.Details = append(out.Details, outputs...)
		out.Details = append(out.Details, system.furtherDetails(own, inputs)...)
		addPartMisses(out, system.Name, misses)
		if i == 0 {
			out.Level = outputs[0]
			out.HasLevel = true
		}
	}
}
