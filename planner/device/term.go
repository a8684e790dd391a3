package device

import "github.com/gridmoot/gridmoot/planner"

// Term is a member's own contract for the power at its meter. It draws nothing,
// and comes after the devices that do. In a term's equations, e is their mean
// power in a slot, dt is the slot's hours, and x⁺ is max(0, x).
//
// The terms are [EnergyCharge], [DemandCharge], [Declared], [ConnectionLimit] and
// [SelfConsumption].
type Term interface {
	planner.Device
	// closeSlot gives the cost and the misses of a slot in which e was meanKW.
	closeSlot(state planner.State, at planner.Moment, meanKW float64) planner.Outcome
}

// The layout of every term's state. States are stored, so their length is fixed.
const (
	termMeanKW   = 0 // the slot's mean power so far
	termOwnState = 1 // the first of two places for the term's own use
	termStateLen = 3
)

// headroomFactor sets the upper bound of a term's helper decision, as a multiple
// of the most that a plan can need. It keeps a plan at full power off that bound.
const headroomFactor = 2

// metered is what every term embeds.
type metered struct{}

var _ virtual = metered{}

// Start implements planner.Device.
func (metered) Start(*planner.Calendar) planner.State {
	return make(planner.State, termStateLen)
}

func (metered) isVirtual() {}

// stepTerm adds a moment to the slot's mean power, and closes the slot at its end.
func stepTerm(t Term, state planner.State, at planner.Moment) planner.Outcome {
	state[termMeanKW] += at.OthersKW * shareOfSlot(at)
	if !at.EndsSlot() {
		return planner.Outcome{}
	}

	meanKW := state[termMeanKW]
	state[termMeanKW] = 0
	return t.closeSlot(state, at, meanKW)
}
