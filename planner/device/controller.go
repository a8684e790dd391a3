package device

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// Policy is a rule for some of a building's devices. The policies are [Surplus],
// [PriceThreshold] and [BatteryFirst].
type Policy interface {
	// Runs tells whether the rule sets a device. The others follow their own rules.
	Runs(d planner.Device) bool
	// decide writes those devices' set-points for a period.
	decide(p *period)
}

// period is what a Policy sees and sets when it decides. Its slices are in the
// order of the devices.
type period struct {
	planner.Moment
	devices []planner.Device
	states  []planner.State
	// surplusKW is what the devices that the policy does not run leave over.
	surplusKW float64
	controllerState
}

// controllerState is the parts of a Controller's state, in their order there. Each
// has one value for each of the other devices.
type controllerState struct {
	setpointsKW []float64 // at the period's start
	latches     []float64 // the policy's memory
	rampsKW     []float64 // the set-points' changes by the period's end
}

const controllerStateParts = 3

// maxStoredKW stands for an infinite set-point in a state. States are stored as
// JSON, which has no infinity.
const maxStoredKW = 1e12

// Controller runs a building by a Policy, which decides once in each Period. It
// must be the building's last device.
type Controller struct {
	Label
	Policy Policy
	Period time.Duration
	// Devices are the building's other devices.
	Devices []planner.Device
}

var _ interface {
	planner.Controller
	virtual
} = (*Controller)(nil)

// Start implements planner.Device.
func (c *Controller) Start(*planner.Calendar) planner.State {
	return make(planner.State, controllerStateParts*len(c.Devices))
}

// ownState finds the controller's state among the building's. It shares their memory.
func (c *Controller) ownState(states []planner.State) controllerState {
	n := len(c.Devices)
	own := states[n]
	return controllerState{setpointsKW: own[:n], latches: own[n : 2*n], rampsKW: own[2*n:]}
}

// Plan implements planner.Device. A controller has no equations.
func (c *Controller) Plan(*planner.Model, planner.State) {}

// Step implements planner.Device. A controller draws no power.
func (c *Controller) Step(planner.State, planner.Moment, float64) planner.Outcome {
	return planner.Outcome{}
}

// Control implements planner.Controller. The devices' safety limits still act.
func (c *Controller) Control(states []planner.State, at planner.Moment) []float64 {
	own := c.ownState(states)
	setpointsKW := make([]float64, len(c.Devices)+1) // the last is the controller's own

	for i, d := range c.Devices {
		if c.followsOwnRule(d) {
			ruleKW := UnplannedKW(d, states[i], at, own.setpointsKW[i], 0)
			own.setpointsKW[i] = clamp(ruleKW, -maxStoredKW, maxStoredKW)
			setpointsKW[i] = SafeKW(d, states[i], at, own.setpointsKW[i])
		}
	}

	sinceDecision := at.From % c.Period
	if sinceDecision == 0 {
		p := period{
			Moment:          at,
			devices:         c.Devices,
			states:          states,
			surplusKW:       c.surplusKW(states, at, setpointsKW),
			controllerState: own,
		}
		p.Length = c.Period
		c.Policy.decide(&p)
	}

	for i, d := range c.Devices {
		if c.Policy.Runs(d) {
			rampedKW := own.setpointsKW[i] + own.rampsKW[i]*float64(sinceDecision)/float64(c.Period)
			setpointsKW[i] = SafeKW(d, states[i], at, rampedKW)
		}
	}
	return setpointsKW
}

func (c *Controller) followsOwnRule(d planner.Device) bool {
	return IsPhysical(d) && !c.Policy.Runs(d)
}

// surplusKW is what the devices that follow their own rules leave over in a moment.
// It steps copies of their states.
func (c *Controller) surplusKW(states []planner.State, at planner.Moment, setpointsKW []float64) float64 {
	surplusKW := 0.0
	for i, d := range c.Devices {
		if c.followsOwnRule(d) {
			surplusKW -= d.Step(slices.Clone(states[i]), at, setpointsKW[i]).PowerKW
		}
	}
	return surplusKW
}

func (c *Controller) isVirtual() {}
