package device

import "github.com/gridmoot/gridmoot/planner"

// This file lists what a device can do beyond planner.Device. Each interface is
// optional, and the function after it gives the answer for a device without it.
// A type that embeds another device inherits its answers.

// Sensed is a device whose level, in kWh or °C, is measured in a real building.
type Sensed interface {
	// Sense corrects state by a measurement.
	Sense(state planner.State, level float64)
}

// ruled is a device that can run with no plan, by the thesis's algorithm 2.
type ruled interface {
	ruleKW(state planner.State, at planner.Moment, wasKW, habit float64) float64
}

// UnplannedKW is a device's set-point when it has no plan, such as a thermostat's.
// It is 0 for a device with no rule, and may be infinite for "all that you can".
// wasKW is the last set-point. habit, in [0, 1), says how late in its window the
// household starts a job that day.
func UnplannedKW(d planner.Device, state planner.State, at planner.Moment, wasKW, habit float64) float64 {
	if r, ok := d.(ruled); ok {
		return r.ruleKW(state, at, wasKW, habit)
	}
	return 0
}

// guarded is a device with safety limits of its own, which overrule a set-point.
type guarded interface {
	safeKW(state planner.State, at planner.Moment, setpointKW float64) float64
}

// SafeKW is a set-point after the device's safety limits, if it has any.
func SafeKW(d planner.Device, state planner.State, at planner.Moment, setpointKW float64) float64 {
	if g, ok := d.(guarded); ok {
		return g.safeKW(state, at, setpointKW)
	}
	return setpointKW
}

// levelled is a device that says what the Level of its outcomes measures.
type levelled interface {
	levelUnit() string
}

// LevelUnit says what a device's level measures, for the axis of a chart.
func LevelUnit(d planner.Device) string {
	if l, ok := d.(levelled); ok {
		return l.levelUnit()
	}
	return "level"
}

// uncertain is a device whose real parameters differ from those of its model.
type uncertain interface {
	// mismatched returns a copy, and calls factor once for each such parameter.
	mismatched(factor func() float64) (planner.Device, error)
}

// Mismatched is the device as it really is: each thermal parameter is multiplied
// by a new factor. Other devices are as modelled.
func Mismatched(d planner.Device, factor func() float64) (planner.Device, error) {
	if u, ok := d.(uncertain); ok {
		return u.mismatched(factor)
	}
	return d, nil
}

// monotone is a device in which more power never lowers a state.
type monotone interface {
	upper(likelyKW planner.Series) (planner.Device, bool)
}

// UpperTwin tells whether a device can follow any profile that lies between two of its
// plans. That holds when more power never lowers a state. If so, it gives the
// device with which to plan the higher one, which can also follow likelyKW.
func UpperTwin(d planner.Device, likelyKW planner.Series) (planner.Device, bool) {
	if m, ok := d.(monotone); ok {
		return m.upper(likelyKW)
	}
	return nil, false
}

// given is a device whose power, unless curtailed, follows from the conditions alone.
type given interface {
	givenKW(slot int, c planner.Conditions) float64
}

// GivenSurplusKW is the power of generators less that of loads.
func GivenSurplusKW(devices []planner.Device, slot int, c planner.Conditions) float64 {
	surplusKW := 0.0
	for _, d := range devices {
		if g, ok := d.(given); ok {
			surplusKW -= g.givenKW(slot, c)
		}
	}
	return surplusKW
}

// follower is a device that may have to see the power of all the others.
type follower interface {
	followsOthers() bool
}

// Precedence orders a building's devices, the lowest first. It is 1 for a store
// that keeps to the others' surplus and demand, and otherwise 0.
func Precedence(d planner.Device) int {
	if f, ok := d.(follower); ok && f.followsOthers() {
		return 1
	}
	return 0
}

// virtual is a device that is no equipment, and draws no power.
type virtual interface {
	isVirtual()
}

// IsPhysical tells equipment from a Term or a Controller.
func IsPhysical(d planner.Device) bool {
	_, isVirtual := d.(virtual)
	return !isVirtual
}

// batteryLike is a device that a Policy may run as a battery. Its state must
// begin with the stored kWh.
type batteryLike interface {
	asBattery() (*Storage, bool)
}

// batteryOf gives the storage of a device that counts as a battery.
func batteryOf(d planner.Device) (*Storage, bool) {
	if b, ok := d.(batteryLike); ok {
		return b.asBattery()
	}
	return nil, false
}

func isBattery(d planner.Device) bool {
	_, ok := batteryOf(d)
	return ok
}
