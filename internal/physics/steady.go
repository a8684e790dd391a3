package physics

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// In a world with no errors, the weather stays as it is for a whole slot, and so do most thermostats. Steps of a
// minute then add nothing to one long step, and they would take a sixth of the time of planning a day.

// ForecastDay lives a day on thermostats, as LiveDay does. In a world with no errors it is quicker, and
// differs only by rounding.
func (b *Building) ForecastDay() *Trace {
	if !b.world.isExact() || b.Learners != nil || !takesLongSteps(b.actual, b.calendar.Step()) {
		return b.LiveDay(nil)
	}

	day := b.calendar.Day(b.Next)
	b.beginDay(day)
	slot := newSteadySlot(b)
	for b.Next < b.calendar.DayStart(day+1) {
		if !slot.live() {
			b.live(nil, device.ThermostatKW)
		}
	}
	return b.Trace
}

// takesLongSteps tells whether a long step at steady powers gives just what its minutes would.
func takesLongSteps(b planner.Building, slot time.Duration) bool {
	const shortSteps = 2 * time.Minute // the first and the last
	needsMinutes := func(d planner.Device) bool {
		switch d := d.(type) {
		case *device.Load, *device.Generator, *device.Deferrable, *device.WaterHeater:
			return false
		case *device.HeatPump:
			return d.Airing != nil
		case *device.EV:
			return d.SelfDischargePerH > 0
		case *device.Battery:
			return d.SelfDischargePerH > 0
		default:
			return true
		}
	}
	return slot > shortSteps && !slices.ContainsFunc(b.Devices, needsMinutes)
}

// steadySlot lives a slot in three steps: its first minute, its middle, and its last minute.
type steadySlot struct {
	building *Building
	record   observer

	// states and requestedKW are the building's at the slot's start.
	states      []planner.State
	requestedKW []float64
	// firstKW and lastKW are the set-points of the first and the last minute.
	firstKW, lastKW []float64
	// outcomes has those of all devices in each step so far.
	outcomes []planner.Outcome
}

func newSteadySlot(b *Building) *steadySlot {
	devices := len(b.actual.Devices)
	return &steadySlot{
		building:    b,
		record:      b.Trace.observer(b.actual.Devices),
		states:      planner.CopyStates(b.States),
		requestedKW: make([]float64, devices),
		firstKW:     make([]float64, devices),
		lastKW:      make([]float64, devices),
	}
}

// live takes the building through slot Next, and tells whether it could. If a rule steps in or a power
// changes on the way, it leaves the building as it was.
func (s *steadySlot) live() bool {
	b := s.building
	copyStates(s.states, b.States)
	copy(s.requestedKW, b.requestedKW)
	s.outcomes = s.outcomes[:0]

	first := b.firstMinute()
	first.Conditions = b.trueConditions(b.Next, first.From)
	middle := first
	middle.From = first.Until()
	middle.Length = b.calendar.Step() - 2*time.Minute
	last := first
	last.From = middle.Until()

	b.followRules(first, device.ThermostatKW, s.firstKW)
	b.actual.Step(b.States, first, s.firstKW, s.keep)
	b.actual.Step(b.States, middle, s.firstKW, s.keep)
	b.followRules(last, device.ThermostatKW, s.lastKW)
	b.actual.Step(b.States, last, s.lastKW, s.keep)

	if !s.wasSteady() {
		copyStates(b.States, s.states)
		copy(b.requestedKW, s.requestedKW)
		return false
	}

	devices := len(b.actual.Devices)
	for step, at := range []planner.Moment{first, middle, last} {
		for place, outcome := range s.outcomes[step*devices:][:devices] {
			s.record(place, at, outcome)
		}
	}
	b.Next++
	return true
}

func (s *steadySlot) keep(_ int, _ planner.Moment, outcome planner.Outcome) {
	s.outcomes = append(s.outcomes, outcome)
}

func (s *steadySlot) wasSteady() bool {
	devices := len(s.firstKW)
	for i := devices; i < len(s.outcomes); i++ {
		if s.outcomes[i].PowerKW != s.outcomes[i-devices].PowerKW {
			return false
		}
	}
	return slices.Equal(s.firstKW, s.lastKW)
}

func copyStates(to, from []planner.State) {
	for i, state := range from {
		copy(to[i], state)
	}
}
