package device

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
)

// Ruled is a device that can run with no plan, by the thesis's algorithm 2.
// A device with no rule is then given the set-point 0.
type Ruled interface {
	// Rule is the set-point. wasKW is the last one; habit, in [0, 1), is the
	// household's whim for the day.
	Rule(state planner.State, at planner.Moment, wasKW, habit float64) float64
}

// Unplanned is any device's set-point when it has no plan.
func Unplanned(d planner.Device, state planner.State, at planner.Moment, wasKW, habit float64) float64 {
	if ruled, ok := d.(Ruled); ok {
		return ruled.Rule(state, at, wasKW, habit)
	}
	return 0
}

// Rule implements Ruled.
func (g *Generator) Rule(planner.State, planner.Moment, float64, float64) float64 { return -inf }

// Rule implements Ruled.
func (w *WaterHeater) Rule(state planner.State, _ planner.Moment, _, _ float64) float64 {
	if state[0] < (w.MinC+w.MaxC)/2 {
		return w.PowerKW
	}
	return 0
}

// inside is how far a node is within the limit that the pump defends, and within
// the other one.
func (h *HeatPump) inside(state planner.State, node, slot int) (near, far float64) {
	c := h.nodes[node].comfort(slot)
	if c.Cooled {
		return c.MaxC - state[node], state[node] - c.MinC
	}
	return state[node] - c.MinC, c.MaxC - state[node]
}

// Rule implements Ruled: on at the limit, off in the middle of the band.
func (h *HeatPump) Rule(state planner.State, at planner.Moment, wasKW, _ float64) float64 {
	const bandIfOpen = 4
	for i := range h.nodes {
		if near, far := h.inside(state, i, at.Slot); near <= 0 || wasKW > 0 && near < min(far, bandIfOpen) {
			return h.PowerKW
		}
	}
	return 0
}

// Rule implements Ruled.
func (e *EV) Rule(planner.State, planner.Moment, float64, float64) float64 { return e.ChargeKW }

// Rule implements Ruled.
func (d *Deferrable) Rule(state planner.State, at planner.Moment, _, habit float64) float64 {
	if day, last, ok := d.due(state, at); ok {
		if first, _ := d.Starts(at.Calendar, day); at.Slot >= first+int(habit*float64(last+1-first)) {
			return d.profileKW[0]
		}
	}
	return 0
}

// Guarded is a device with safety limits of its own, which overrule a set-point.
type Guarded interface {
	Guard(state planner.State, at planner.Moment, setpointKW float64) float64
}

// Safe is a set-point after any device's safety limits.
func Safe(d planner.Device, state planner.State, at planner.Moment, setpointKW float64) float64 {
	if guarded, ok := d.(Guarded); ok {
		return guarded.Guard(state, at, setpointKW)
	}
	return setpointKW
}

// Guard implements Guarded: the tank's thermostat holds its limits.
func (w *WaterHeater) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	decay, perKW, drift := w.equation(at)
	idle := decay*state[0] + drift
	return clamp(setpointKW, (w.MinC-noticeableK/2-idle)/perKW, (w.MaxC+noticeableK/2-idle)/perKW)
}

// Guard implements Guarded. Rooms answer slowly, so it acts only on a clear miss.
func (h *HeatPump) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	const clearK = 0.5
	if _, far := h.inside(state, h.Heats, at.Slot); far < -clearK {
		return 0
	}
	for i := range h.nodes {
		if near, _ := h.inside(state, i, at.Slot); near < -clearK {
			return h.PowerKW
		}
	}
	return setpointKW
}

func (s *Storage) keepReserve(levelKWh float64, at planner.Moment, setpointKW float64) float64 {
	return max(setpointKW, min(0, s.MinKWh-levelKWh)*s.DischargeEfficiency/at.Length.Hours())
}

// Guard implements Guarded.
func (b *Battery) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	return b.keepReserve(state[0], at, setpointKW)
}

// Guard implements Guarded: the car gives only what it can win back, and charges
// when it can wait no longer.
func (e *EV) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	setpointKW = e.keepReserve(state[evLevel], at, setpointKW)
	c := at.Calendar
	first, end := c.Inside(c.Spell(int(state[evStay]), e.Arrive, e.Depart))
	if at.Slot < first || at.Slot >= end {
		return setpointKW
	}
	target := e.DepartureKWh
	if end > c.Slots() {
		target, end = e.FinalKWh, c.Slots()
	}
	laterKWh := (c.Time(end).Sub(c.Time(0)) - at.Until()).Hours() * e.ChargeKW * e.ChargeEfficiency
	short := target - noticeableShare/2*e.CapacityKWh - state[evLevel] - laterKWh
	if needKW := short / (at.Length.Hours() * e.ChargeEfficiency); short > 0 && setpointKW < needKW {
		return math.Max(needKW, e.MinChargeKW)
	}
	return max(setpointKW, min(0, short)*e.DischargeEfficiency/at.Length.Hours())
}

// Mismatched is the device as it really is: each thermal parameter is multiplied
// by a new factor. Other devices are as modelled.
func Mismatched(d planner.Device, factor func() float64) (planner.Device, error) {
	switch d := d.(type) {
	case *WaterHeater:
		actual := *d
		actual.LossWPerK *= factor()
		return &actual, nil
	case *HeatPump:
		nodes, links := slices.Clone(d.nodes), slices.Clone(d.links)
		for i := range nodes {
			nodes[i].CapacityJPerK *= factor()
		}
		for i := range links {
			links[i].ResistanceKPerW *= factor()
		}
		return NewHeatPump(d.Name(), d.PowerKW, d.COP, d.Heats, nodes, links)
	}
	return d, nil
}
