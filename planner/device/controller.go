package device

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// Policy is a rule for some of a building's devices.
type Policy interface {
	// Runs tells whether the rule sets a device. The others follow their own rules.
	Runs(d planner.Device) bool
	// Decide writes those devices' set-points.
	Decide(r *Reading)
}

// Reading is what a Policy sees and sets. Its slices are in the order of the devices.
type Reading struct {
	planner.Moment
	Devices []planner.Device
	States  []planner.State
	// SurplusKW is what the devices that the policy does not run leave over.
	SurplusKW float64
	// SetpointsKW hold until the next decision, and Latches are the policy's memory.
	SetpointsKW, Latches []float64
	// RampsKW are the set-points' changes by the next decision.
	RampsKW []float64
}

// Controller applies a Policy once in each period. It implements planner.Controller.
type Controller struct {
	Label
	Policy
	Period time.Duration
	// Devices are the building's others.
	Devices []planner.Device
}

// Start implements planner.Device.
func (c *Controller) Start(*planner.Calendar) planner.State {
	return make(planner.State, 3*len(c.Devices))
}

// Plan implements planner.Device.
func (c *Controller) Plan(*planner.Model, planner.State) {}

// Step implements planner.Device.
func (c *Controller) Step(planner.State, planner.Moment, float64) planner.Outcome {
	return planner.Outcome{}
}

// Control implements planner.Controller. The devices' safety limits still act.
func (c *Controller) Control(states []planner.State, at planner.Moment) []float64 {
	n := len(c.Devices)
	held, latches, ramps := states[n][:n], states[n][n:2*n], states[n][2*n:]
	setpoints := make([]float64, n+1)
	since, surplusKW := at.From%c.Period, 0.0
	for i, d := range c.Devices {
		if !Physical(d) || c.Runs(d) {
			continue
		}
		// A state is stored as JSON, which has no infinity.
		held[i] = clamp(Unplanned(d, states[i], at, held[i], 0), -1e12, 1e12)
		if setpoints[i] = Safe(d, states[i], at, held[i]); since == 0 {
			surplusKW -= d.Step(slices.Clone(states[i]), at, setpoints[i]).PowerKW
		}
	}
	if since == 0 {
		period := at
		period.Length = c.Period
		c.Decide(&Reading{period, c.Devices, states, surplusKW, held, latches, ramps})
	}
	for i, d := range c.Devices {
		if c.Runs(d) {
			setpoints[i] = Safe(d, states[i], at, held[i]+ramps[i]*float64(since)/float64(c.Period))
		}
	}
	return setpoints
}

// cells finds the battery in a device that is one.
func cells(d planner.Device) *Battery {
	switch d := d.(type) {
	case *Battery:
		return d
	case *Kinetic:
		return &d.Battery
	}
	return nil
}

// allowed cuts a power to what keeps the charge within its limits for some hours.
func (s *Storage) allowed(levelKWh, hours, kW float64) float64 {
	levelKWh *= s.retention(hours)
	return clamp(kW,
		-clamp((levelKWh-s.MinKWh)*s.DischargeEfficiency/hours, 0, s.DischargeKW),
		clamp((s.CapacityKWh-levelKWh)/s.ChargeEfficiency/hours, 0, s.ChargeKW))
}
