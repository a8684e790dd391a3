package agent

import "github.com/gridmoot/gridmoot/planner"

// Site is the building that an agent controls, whether real or simulated.
//
// Slots are counted from the start of the site's calendar. Power is in kW, and is positive when it is drawn from the
// grid. The methods are called concurrently, because one day is planned while another is lived. They cannot be
// cancelled, so they should return promptly.
type Site interface {
	// Outlook returns the building, and the slots of a date with their latest forecast. The date is YYYY-MM-DD.
	Outlook(date string) (planner.Building, planner.Horizon, error)

	// Uncertainty returns the standard deviation of the building's power under a plan that starts from states. It has
	// a value for each slot from the horizon's first up to, but not including, end.
	Uncertainty(states []planner.State, horizon planner.Horizon, plan planner.Schedule, end int) []float64

	// Observe reads the devices at the start of a slot, or of a later one if the site is past it. The agent may change
	// the states that it gets. With an error they are estimates, which are fit to plan by but not to control by.
	Observe(slot int) (Observation, error)

	// Apply starts a slot with a set-point for each row of the building's schedule. If setpointsKW is nil, the devices
	// follow their own safe rules. They must do so too once the slot is over and no other has been started.
	Apply(slot int, setpointsKW []float64) error

	// Measure returns the mean power of a slot that has ended.
	Measure(slot int) (kW float64, err error)

	// Snapshot returns what Restore needs after a restart. It is called for each write to the agent's Store.
	Snapshot() ([]byte, error)

	// Restore takes back the last snapshot that was stored. It is called by New, before any other method.
	Restore(snapshot []byte) error
}

// Observation is a building at the start of a slot.
type Observation struct {
	// Slot is the slot that is about to start.
	Slot int
	// States has the state of each device.
	States []planner.State
	// Forecast is the latest one, for this slot and those after it.
	Forecast func(slot int) planner.Conditions
}
