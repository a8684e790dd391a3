package physics

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Steer is Live for a controller outside Gridmoot. asked is a column of a planner.Schedule, with NaN for each device
// that is left to its thermostat, or to the building's own controller.
func (b *Building) Steer(asked []float64) (meanKW float64) {
	if b.Next == b.calendar.FirstSlot() {
		b.startOnThermostats(asked)
	}
	if !slices.ContainsFunc(asked, isSet) {
		return b.live(nil, device.ThermostatKW)
	}

	appliedKW := make([]float64, len(asked))
	steered := b.withOverruledController(asked, appliedKW)
	// A connection's limit takes back what devices draw beyond a plan, and here nothing is planned.
	noPlan := make([]float64, len(appliedKW))

	return b.liveMinutes(func(minute planner.Moment, record observer) {
		for i, d := range steered.Devices {
			if isSet(asked[i]) {
				b.requestedKW[i] = asked[i]
			} else {
				b.requestedKW[i] = device.ThermostatKW(d, b.States[i], minute, b.requestedKW[i], b.habits[i])
			}
			appliedKW[i] = device.SafeKW(d, b.States[i], minute, b.requestedKW[i])
		}
		b.safeControls(minute, asked, appliedKW)
		steered.Follow(b.States, minute, noPlan, appliedKW, record)
	})
}

func isSet(setpoint float64) bool {
	return !math.IsNaN(setpoint)
}

// startOnThermostats takes a device that is not set in its first slot to have been on its thermostat the evening
// before too. See device.OnThermostat.
func (b *Building) startOnThermostats(asked []float64) {
	b.actual.Devices = slices.Clone(b.actual.Devices)
	for i, d := range b.actual.Devices {
		if !isSet(asked[i]) {
			b.actual.Devices[i] = device.OnThermostat(d)
			b.States[i] = b.actual.Devices[i].Start(b.calendar)
		}
	}
}

// AsStarted is a device of the building's model, with the targets that it has if it started on its thermostat.
func (b *Building) AsStarted(place int, modelled planner.Device) planner.Device {
	// Only cars start otherwise, and they have no hidden parameters.
	if car, ok := b.actual.Devices[place].(*device.EV); ok {
		return car
	}
	return modelled
}

// safeControls writes the controls that are asked for into a column, as the devices' limits correct them.
func (b *Building) safeControls(minute planner.Moment, asked, applied []float64) {
	first := len(b.actual.Devices)
	copy(applied[first:], asked[first:])
	for i, d := range b.actual.Devices {
		steered, isSteered := d.(planner.Steered)
		if !isSteered {
			continue
		}
		end := first + len(steered.Controls())
		if slices.ContainsFunc(asked[first:end], isSet) {
			device.KeepControlsSafe(d, b.States[i], minute, applied[first:end])
		}
		first = end
	}
}

// withOverruledController is the building as it really is, in which what is asked comes before its own controller.
// applied is the column that Steer fills in each minute.
func (b *Building) withOverruledController(asked, applied []float64) planner.Building {
	building := b.actual
	controller := building.Controller()
	if controller == nil {
		return building
	}

	building.Devices = slices.Clone(building.Devices)
	last := len(building.Devices) - 1
	building.Devices[last] = overruledController{Controller: controller, asked: asked, applied: applied}
	return building
}

// overruledController runs only the devices for which nothing is asked.
type overruledController struct {
	planner.Controller
	asked, applied []float64
}

// Control implements planner.Controller.
func (c overruledController) Control(states []planner.State, at planner.Moment) []float64 {
	column := slices.Clone(c.applied)
	for i, ruledKW := range c.Controller.Control(states, at) {
		if !isSet(c.asked[i]) {
			column[i] = ruledKW
		}
	}
	return column
}
