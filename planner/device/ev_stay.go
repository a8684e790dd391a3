package device

import (
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// Stay is one day's time at the charger, and the charge that the car comes with.
type Stay struct {
	Arrive, Depart planner.Clock
	ArrivalKWh     float64
}

// stay gives a stay by its number.
func (e *EV) stay(day int) Stay {
	if e.StayOn != nil {
		return e.StayOn(day)
	}
	return Stay{Arrive: e.Arrive, Depart: e.Depart, ArrivalKWh: e.ArrivalKWh}
}

func (e *EV) staysOvernight() bool {
	return e.Depart <= e.Arrive
}

// slotsOf gives the slots [first, end) that lie wholly within a stay.
func (e *EV) slotsOf(c *planner.Calendar, day int) (first, end int) {
	stay := e.stay(day)
	arrival, departure := c.Spell(day, stay.Arrive, stay.Depart)
	return c.Inside(arrival+e.expectedLateness(day), departure)
}

func (e *EV) expectedLateness(stay int) time.Duration {
	if e.knownLateness == nil {
		return 0
	}
	return e.knownLateness(stay)
}

func (e *EV) withKnownLateness(lateness func(day int) time.Duration) planner.Device {
	known := *e
	known.knownLateness = lateness
	return &known
}

// departure is when the last stay that has begun ends, from the calendar's start.
func (e *EV) departure(state planner.State, c *planner.Calendar) time.Duration {
	day := int(state[evStay])
	depart := e.stay(day).Depart
	if e.staysOvernight() {
		day++
	}
	return c.At(day, depart)
}

// beginStayIfArrived begins the next stay if, by the moment's end, the car has left
// and come back.
func (e *EV) beginStayIfArrived(state planner.State, at planner.Moment) {
	next := int(state[evStay]) + 1
	stay := e.stay(next)
	arrival := at.Calendar.At(next, stay.Arrive) + e.expectedLateness(next)
	if at.Lateness != nil {
		arrival += at.Lateness(e.Name(), next)
	}

	if arrival <= at.Until() && e.departure(state, at.Calendar) <= at.Until() {
		state[evLevel] = stay.ArrivalKWh
		state[evStay] = float64(next)
	}
}
