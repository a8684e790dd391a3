package device

import (
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// EV is a vehicle that is plugged in once a day. A stay is numbered by the day
// of its arrival, so the night before the calendar starts is stay −1.
type EV struct {
	Label
	Storage
	Arrive, Depart           planner.Clock
	ArrivalKWh, DepartureKWh float64
	// The charge at the start, and the least at the end, of a car that stays overnight.
	InitialKWh, FinalKWh float64
}

// The layout of an EV's state.
const (
	evLevel = iota
	evStay  // the last stay that has begun
)

func (e *EV) overnight() bool { return e.Depart <= e.Arrive }

// Start implements planner.Device.
func (e *EV) Start(c *planner.Calendar) planner.State {
	state := planner.State{e.ArrivalKWh, -1}
	if e.overnight() {
		state[evLevel] = e.InitialKWh
	}
	e.welcome(state, planner.Moment{Calendar: c})
	return state
}

// Plan implements planner.Device.
func (e *EV) Plan(m *planner.Model, state planner.State) {
	e.stays(m, state, func(first, end int, levelKWh, targetKWh float64) { e.plan(m, first, end, levelKWh, targetKWh) })
}

// stays gives each spell [first, end) for which the car is plugged in within the
// horizon, with its first charge and the least that it must end with.
func (e *EV) stays(m *planner.Model, state planner.State, each func(first, end int, levelKWh, targetKWh float64)) {
	c := m.Calendar
	for stay := max(int(state[evStay]), c.Day(m.First)-1); stay <= c.Day(m.End-1); stay++ {
		from, until := c.Spell(stay, e.Arrive, e.Depart)
		first, end := c.Inside(from, until)
		level := e.ArrivalKWh
		if stay == int(state[evStay]) {
			first, level = m.First, state[evLevel]
		} else {
			// A car that is overdue is expected in the next slot.
			first = max(first, m.First+1)
		}
		if first >= min(end, m.End) {
			continue
		}
		target := e.DepartureKWh
		if end > m.End {
			target -= float64(end-m.End) * m.Hours() * e.ChargeKW * e.ChargeEfficiency
			if m.End == c.Slots() {
				target = e.FinalKWh
			}
		}
		each(first, min(end, m.End), level, target)
	}
}

// welcome begins the next stay if the car has arrived by the moment's end.
func (e *EV) welcome(state planner.State, at planner.Moment) {
	next := int(state[evStay]) + 1
	arrival := at.Calendar.At(next, e.Arrive)
	if at.Lateness != nil {
		arrival += at.Lateness(e.Name(), next)
	}
	if arrival <= at.Until() && e.departure(state, at) <= at.Until() {
		state[evLevel], state[evStay] = e.ArrivalKWh, float64(next)
	}
}

func (e *EV) departure(state planner.State, at planner.Moment) time.Duration {
	day := int(state[evStay])
	if e.overnight() {
		day++
	}
	return at.Calendar.At(day, e.Depart)
}

// Step implements planner.Device.
func (e *EV) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	out := planner.Outcome{HasLevel: true}
	departure := e.departure(state, at)
	if departure >= at.Until() {
		out.PowerKW = e.step(&state[evLevel], at, setpointKW)
		out.Cost = e.wear(at, out.PowerKW)
		if at.EndsSlot() {
			e.check(&out, "min_kwh", e.MinKWh-state[evLevel])
		}
	}
	switch {
	case departure > at.From && departure <= at.Until():
		e.check(&out, "departure_kwh", e.DepartureKWh-state[evLevel])
	case at.EndsRun() && departure > at.Until():
		e.check(&out, "final_kwh", e.FinalKWh-state[evLevel])
	}
	out.Level = state[evLevel]
	e.welcome(state, at)
	if left := e.departure(state, at); left != departure && left <= at.Until() {
		// The whole stay fell inside this moment.
		e.check(&out, "departure_kwh", e.DepartureKWh-state[evLevel])
	}
	return out
}
