package device

import (
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// TripEV is a vehicle that is plugged in whenever it is not on a [Trip], and keeps its
// charge from one stay to the next. During a stay it has the equations of [Storage].
// During a trip of T hours,
//
//	P = 0        E′ = max(0, E − KWh·dt/T)
//
// It aims to leave with the trip's DepartureKWh, to come back with MinKWh, and to end
// the run with its final charge.
type TripEV struct {
	Label
	Storage

	initialKWh, finalKWh float64
	trips                []Trip
	// leaveWithKWh is, for each trip, the least charge on departure with which full
	// power can meet all later targets.
	leaveWithKWh []float64
	// knownLateness, if set, is how much later than usual the car is known to come back.
	knownLateness func(day int) time.Duration
}

var _ interface {
	Sensed
	HasFallbackRule
	HasSafetyLimits
	hasThermostat
	mayBeLate
	hasUpperTwin
} = (*TripEV)(nil)

// The layout of a TripEV's state.
const (
	tripLevel = iota // the stored kWh
	tripsDone        // the End of the last trip from which the car has come back
)

// NewTripEV makes a vehicle for a calendar. The trips must be in order, must not share a
// slot, and must each hold a slot of the calendar.
func NewTripEV(name string, storage Storage, initialKWh, finalKWh float64, trips []Trip, c *planner.Calendar) *TripEV {
	e := &TripEV{Label: Label(name), Storage: storage, initialKWh: initialKWh, finalKWh: finalKWh, trips: trips}
	e.leaveWithKWh = e.departureNeeds(c)
	return e
}

// Start implements planner.Device.
func (e *TripEV) Start(*planner.Calendar) planner.State {
	return planner.State{tripLevel: e.initialKWh, tripsDone: 0}
}

// Plan implements planner.Device.
func (e *TripEV) Plan(m *planner.Model, state planner.State) {
	level := knownLevel(m, m.First, state[tripLevel])
	now := time.Duration(m.First) * m.Calendar.Step()

	first := m.First
	for next := e.nextTrip(state); first < m.End; next++ {
		leaves, targetKWh := e.stayEnd(m.Calendar, next)
		end := min(leaves, m.End)
		if first < end {
			// Where the horizon ends first, the slots after it can do their part.
			targetKWh = e.leastBefore(targetKWh, leaves-end, m.Hours())
			level = e.planSlots(m, level, first, end, targetKWh)
		}
		if leaves >= m.End {
			break
		}

		level = level.less(m, max(leaves, m.First), e.trips[next].restKWh(m.Calendar, now))
		// A car that is overdue is expected in the next slot.
		first = max(e.expectedBack(m.Calendar, next), m.First+1)
	}
	e.aimToKeepCharge(m, level)
}

// aimToKeepCharge stops a car from selling charge that it would have to buy back after the
// horizon, where energy would seem free. It may still use the charge up on trips.
func (e *TripEV) aimToKeepCharge(m *planner.Model, level plannedLevel) {
	keptKWh := min(e.finalKWh, level.idleKWh)
	if !m.Live && m.End < m.Calendar.Slots() && keptKWh > level.lowestKWh {
		e.aimAtLeast(m, level.v, keptKWh)
	}
}

// Step implements planner.Device.
func (e *TripEV) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	out := planner.Outcome{HasLevel: true}
	next := e.nextTrip(state)
	leaves, _ := e.stayEnd(at.Calendar, next)
	if at.Slot < leaves {
		out.PowerKW, state[tripLevel] = e.stepLevel(state[tripLevel], at, setpointKW)
		out.Cost = e.wearCost(at, out.PowerKW)
	} else {
		e.drive(&out, state, at, next)
	}

	out.Level = state[tripLevel]
	if at.EndsSlot() {
		e.checkShortfall(&out, "min_kwh", e.MinKWh-out.Level)
	}
	if at.EndsRun() {
		e.checkShortfall(&out, "final_kwh", e.finalKWh-out.Level)
		out.RefillKWh = max(0, e.finalKWh-out.Level) / e.ChargeEfficiency
	}
	return out
}

// drive moves the state through a moment of a trip.
func (e *TripEV) drive(out *planner.Outcome, state planner.State, at planner.Moment, number int) {
	c := at.Calendar
	trip := e.trips[number]
	usedKWh := trip.restKWh(c, at.From)

	if startsSlot(at) && at.Slot == trip.First {
		e.checkShortfall(out, "departure_kwh", trip.DepartureKWh-state[tripLevel])
	}
	// A trip can be under way when the run starts.
	if startsSlot(at) && at.Slot == max(c.FirstSlot(), trip.First) {
		e.checkShortfall(out, "trips.kwh", usedKWh-state[tripLevel])
	}

	if e.arrival(c, number, at.Lateness) <= at.Until() {
		state[tripsDone] = float64(trip.End)
	} else {
		usedKWh -= trip.restKWh(c, at.Until())
	}
	state[tripLevel] = max(0, state[tripLevel]-usedKWh)
}

// Sense implements Sensed. After a measurement on the road, the rest of the trip is still to be driven.
func (e *TripEV) Sense(state planner.State, level float64) {
	state[tripLevel] = clamp(level, 0, e.CapacityKWh)
}

// Rule charges at once.
func (e *TripEV) Rule(planner.State, planner.Moment, float64, float64) float64 {
	return e.ChargeKW
}

// thermostatKW charges at once, up to what the coming trips need and no further.
func (e *TripEV) thermostatKW(state planner.State, at planner.Moment, _, ruleKW float64) float64 {
	_, targetKWh := e.stayEnd(at.Calendar, e.nextTrip(state))
	return min(ruleKW, e.reachKW(state[tripLevel], max(targetKWh, e.MinKWh), at.Length))
}

// Guard lets the car give only what it can win back, and charges it when it can
// wait no longer.
func (e *TripEV) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	leaves, targetKWh := e.stayEnd(at.Calendar, e.nextTrip(state))
	if at.Slot >= leaves {
		return 0
	}
	setpointKW = e.keepMinimum(state[tripLevel], at, setpointKW)

	// A plan that meets the target within the solver's tolerance is left alone.
	targetKWh -= noticeableShare / 2 * e.CapacityKWh

	hours := at.Length.Hours()
	timeLeft := time.Duration(leaves)*at.Calendar.Step() - at.Until()
	leastKWh := e.leastBefore(targetKWh, int(timeLeft/at.Length), hours)
	shortKWh := leastKWh - state[tripLevel]*e.retention(hours)

	neededKW := shortKWh / (hours * e.ChargeEfficiency)
	if shortKWh > 0 && setpointKW < neededKW {
		return clamp(neededKW, e.MinChargeKW, e.ChargeKW)
	}
	lowestKW := min(0, shortKWh) * e.DischargeEfficiency / hours
	return max(setpointKW, lowestKW)
}

func (e *TripEV) withKnownLateness(lateness func(day int) time.Duration) planner.Device {
	known := *e
	known.knownLateness = lateness
	return &known
}

func (e *TripEV) upper(likelyKW planner.Series) (planner.Device, bool) {
	upper := *e
	upper.likelyKW = likelyKW
	return &upper, e.isMonotone()
}
