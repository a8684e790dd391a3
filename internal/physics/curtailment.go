package physics

import (
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Curtailment counts the generators that can deliver less than they could: those that are curtailable, and those
// that an inverter clips.
type Curtailment struct {
	// AvailableKWh is what they could have delivered, and CurtailedKWh the part that they did not.
	AvailableKWh, CurtailedKWh float64
}

// Add counts further generators, or further time.
func (c *Curtailment) Add(other Curtailment) {
	c.AvailableKWh += other.AvailableKWh
	c.CurtailedKWh += other.CurtailedKWh
}

// CanBeCurtailed tells whether a device is a generator that Curtailment counts.
func CanBeCurtailed(d planner.Device) bool {
	_, isGenerator := d.(*device.Generator)
	return isGenerator && !device.IsRigid(planner.Building{Devices: []planner.Device{d}})
}

// observer records the steps of a building's devices. What a generator could have delivered depends on each moment's
// conditions, so it cannot be worked out afterwards.
func (t *Trace) observer(devices []planner.Device) observer {
	return func(place int, at planner.Moment, outcome planner.Outcome) {
		t.add(place, at, outcome)
		if !CanBeCurtailed(devices[place]) {
			return
		}

		availableKW := devices[place].(*device.Generator).Available(at.Slot, at.Conditions)
		if availableKW > 0 {
			hours := at.Length.Hours()
			unusedKW := availableKW + outcome.PowerKW
			t.Curtailment.Add(Curtailment{AvailableKWh: availableKW * hours, CurtailedKWh: unusedKW * hours})
		}
	}
}
