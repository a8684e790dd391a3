package device

import "github.com/gridmoot/gridmoot/planner"

// Sensed is a device whose level, in kWh or °C, is measured in a real building.
type Sensed interface {
	// Sense corrects state by a measurement.
	Sense(state planner.State, level float64)
}

// Sense implements Sensed.
func (b *Battery) Sense(state planner.State, level float64) {
	state[0] = clamp(level, 0, b.CapacityKWh)
}

// Sense implements Sensed.
func (e *EV) Sense(state planner.State, level float64) {
	state[evLevel] = clamp(level, 0, e.CapacityKWh)
}

// Sense implements Sensed.
func (w *WaterHeater) Sense(state planner.State, level float64) { state[0] = clamp(level, 0, 150) }

// Sense implements Sensed. Only the first comfort node is measured; the others
// are taken to be off by as much.
func (h *HeatPump) Sense(state planner.State, level float64) {
	off := clamp(level, -50, 100) - state[max(0, h.gauge)]
	for i := range state {
		state[i] += off
	}
}

// LevelUnit says what a device's level measures.
func LevelUnit(d planner.Device) string {
	switch d.(type) {
	case *HeatPump:
		return "room °C"
	case *WaterHeater:
		return "water °C"
	case *Battery, *EV, *Kinetic, *Hydrogen, *CarPark:
		return "kWh"
	}
	return "level"
}

// Physical tells a device from a term or a controller.
func Physical(d planner.Device) bool {
	switch d.(type) {
	case Term, *Controller:
		return false
	}
	return true
}
