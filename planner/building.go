package planner

import (
	"math"
	"slices"
	"time"
)

// Building is everything behind one meter. Its devices act in their order, and
// each can see the power of those before it.
type Building struct {
	Name    string
	Devices []Device
	// Ignores names the devices whose own costs a plan leaves out.
	Ignores []string
	// ReplanKW, if not nil, is the error in a lived slot from which the building
	// plans the rest of its horizon again.
	ReplanKW *float64
}

// Rows is the number of rows in the building's schedules.
func (b Building) Rows() int {
	rows := len(b.Devices)
	for _, d := range b.Devices {
		rows += controlCount(d)
	}
	return rows
}

// Net is the building's power in each slot of a schedule.
func (b Building) Net(s Schedule) []float64 {
	netKW := make([]float64, len(s[0]))
	for _, deviceKW := range s[:len(b.Devices)] {
		for slot, kW := range deviceKW {
			netKW[slot] += kW
		}
	}
	return netKW
}

// Controller is the rule that runs the building, or nil if plans do.
func (b Building) Controller() Controller {
	last := b.Devices[len(b.Devices)-1]
	if controller, ok := last.(Controller); ok {
		return controller
	}
	return nil
}

// IsLimited tells whether a Limiter holds the power of the device at a place.
func (b Building) IsLimited(place int) bool {
	return slices.ContainsFunc(b.Devices, func(d Device) bool {
		limiter, ok := d.(Limiter)
		return ok && limiter.Limits(place)
	})
}

// countsCostsOf tells whether plans take account of a device's own costs.
func (b Building) countsCostsOf(d Device) bool {
	return !slices.Contains(b.Ignores, d.Name())
}

// Start is the state of each device at the beginning of the calendar.
func (b Building) Start(c *Calendar) []State {
	states := make([]State, len(b.Devices))
	for i, d := range b.Devices {
		states[i] = d.Start(c)
	}
	return states
}

// Step moves the states through a moment at a column of set-points, which may
// lack the controls. A Controller overrules them, minute by minute, and a Limiter
// has the last word. observe, if not nil, is told of each device's step.
func (b Building) Step(
	states []State, at Moment, setpoints []float64, observe func(device int, at Moment, out Outcome),
) {
	controller := b.Controller()
	if controller == nil {
		b.stepDevices(states, at, b.Limited(states, at, setpoints), observe)
		return
	}

	minute := at
	minute.Length = time.Minute
	for minute.From < at.Until() {
		ruled := controller.Control(states, minute)
		b.stepDevices(states, minute, b.Limited(states, minute, ruled), observe)
		minute.From += time.Minute
	}
}

// Limited is what the building's Limiters make of a column of set-points in a moment.
// It changes neither the states nor the given column.
func (b Building) Limited(states []State, at Moment, setpoints []float64) []float64 {
	for _, d := range b.Devices {
		if limiter, ok := d.(Limiter); ok {
			setpoints = b.overruled(limiter, states, at, setpoints)
		}
	}
	return setpoints
}

func (b Building) overruled(limiter Limiter, states []State, at Moment, setpoints []float64) []float64 {
	overruled := slices.Clone(setpoints)
	limiter.Overrule(overruled, func() []float64 {
		powersKW := make([]float64, len(b.Devices))
		record := func(device int, _ Moment, out Outcome) { powersKW[device] = out.PowerKW }
		b.stepDevices(CopyStates(states), at, overruled, record)
		return powersKW
	})
	return overruled
}

// stepDevices steps each device in turn, with its own controls and the power of
// those before it.
func (b Building) stepDevices(states []State, at Moment, setpoints []float64, observe func(int, Moment, Outcome)) {
	watcher, watcherPlace := b.watcher()
	controls := setpoints[len(b.Devices):]
	for i, d := range b.Devices {
		at.Controls = nil
		if len(controls) > 0 {
			count := controlCount(d)
			at.Controls = unlessAllUnset(controls[:count])
			controls = controls[count:]
		}

		out := d.Step(states[i], at, setpoints[i])
		at.OthersKW += out.PowerKW
		if i < watcherPlace {
			watcher.Watch(states[watcherPlace], i, at, out)
		}
		if observe != nil {
			observe(i, at, out)
		}
	}
}

// unlessAllUnset is nil for controls that are all NaN, which is how an outside controller leaves a device to itself.
func unlessAllUnset(controls []float64) []float64 {
	isSet := func(control float64) bool { return !math.IsNaN(control) }
	if slices.ContainsFunc(controls, isSet) {
		return controls
	}
	return nil
}

// simulate steps a copy of the states through a plan, as forecast. It replaces
// the plan's powers by what the devices make of them, and returns the own costs
// that count.
func (b Building) simulate(states []State, h Horizon, plan Schedule) (cost float64) {
	states = CopyStates(states)

	record := func(device int, at Moment, out Outcome) {
		shareOfSlot := float64(at.Length) / float64(h.Calendar.Step())
		plan[device][at.Slot-h.First] += out.PowerKW * shareOfSlot
		if out.Cost != 0 && b.countsCostsOf(b.Devices[device]) {
			cost += out.Cost
		}
	}

	for slot := h.First; slot < h.End; slot++ {
		setpoints := plan.Column(slot - h.First)
		for device := range b.Devices {
			plan[device][slot-h.First] = 0
		}
		b.Follow(states, h.Moment(slot), setpoints, setpoints, record)
	}
	return cost
}
