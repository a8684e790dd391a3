package planner

import "slices"

// Device is anything behind a building's meter. Its methods must not change the
// device, because one value serves planning and simulation at once.
type Device interface {
	// Name is unique within the building.
	Name() string
	// Start is the state at the beginning of the calendar's FirstDay.
	Start(c *Calendar) State
	// Plan adds the device's equations from the given state on.
	Plan(m *Model, state State)
	// Step moves state through a moment, as near to the set-point as is
	// physically possible.
	Step(state State, at Moment, setpointKW float64) Outcome
}

// Detailed is a device that reports more than its power and its level.
type Detailed interface {
	Device
	// Details names those values. One whose name ends in _kw is averaged over a
	// slot; any other counts at the slot's end.
	Details() []string
}

// Steered is a device that needs more set-points than its power. They are
// called its controls.
type Steered interface {
	Device
	// Controls names them.
	Controls() []string
}

// controlCount is the number of a device's controls, which is 0 unless it is Steered.
func controlCount(d Device) int {
	if steered, ok := d.(Steered); ok {
		return len(steered.Controls())
	}
	return 0
}

// Controller is a device that runs its building by rule, and must be the last.
// The building's plan is then a forecast of what the rule will do.
type Controller interface {
	Device
	// Control gives each device's set-point for one minute. It may change the
	// last state, which is its own.
	Control(states []State, at Moment) (setpointsKW []float64)
}

// Limiter is a device that physically limits the power of some of those before it.
type Limiter interface {
	Device
	// Limits tells whether the device at a place in the building is one of them.
	Limits(place int) bool
	// Overrule changes their set-points for a moment. try gives every device's power at the
	// set-points as they then stand.
	Overrule(setpointsKW []float64, try func() (powersKW []float64))
}

// State is what a device remembers between slots. Its layout is the device's own.
type State []float64

// CopyStates clones a building's states.
func CopyStates(states []State) []State {
	copied := make([]State, len(states))
	for i, state := range states {
		copied[i] = slices.Clone(state)
	}
	return copied
}

// Outcome is what a device did during a moment.
type Outcome struct {
	PowerKW float64
	// TwoWayKW went both in and out within the slot. It is no part of PowerKW, and adds
	// to the building's import and to its export alike.
	TwoWayKW float64
	// Level is the stored kWh or the comfort temperature at the end, if HasLevel.
	Level    float64
	HasLevel bool
	Misses   []Miss
	// Cost is money that the building pays outside the community's bill.
	Cost float64
	// RefillKWh, in the run's last moment, is the electricity that would bring a store
	// up to its target for the end.
	RefillKWh float64
	// Details are the values of a Detailed device.
	Details []float64
}

// Miss is a comfort or charge target that was not met.
type Miss struct {
	Limit string  // the scenario key of the target
	By    float64 // how far it was missed, in Unit
	Unit  string
}
