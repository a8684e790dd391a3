package device

import (
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// EV is a vehicle that is plugged in once a day, from Arrive to Depart. During such
// a stay it has the equations of [Storage], and otherwise P = 0:
//
//	E = ArrivalKWh on arrival        E ≥ DepartureKWh on departure, as an aim
//
// A stay is numbered by the day of its arrival, so the night before the calendar
// starts is stay −1.
type EV struct {
	Label
	Storage
	Arrive, Depart           planner.Clock
	ArrivalKWh, DepartureKWh float64
	// The charge at the start, and the least at the end, of a car that stays overnight.
	InitialKWh, FinalKWh float64
	// StayOn, if not nil, gives each day's stay in place of the usual one, which must then
	// be overnight. A stay from 24:00 to 00:00 lasts no time.
	StayOn func(day int) Stay

	// knownLateness, if set, is how much later than Arrive the car is known to come.
	knownLateness func(stay int) time.Duration
}

var _ interface {
	Sensed
	HasFallbackRule
	HasSafetyLimits
	hasThermostat
	mayBeLate
	hasUpperTwin
} = (*EV)(nil)

// The layout of an EV's state.
const (
	evLevel = iota // the stored kWh
	evStay         // the last stay that has begun
	evStateLen
)

// Start implements planner.Device.
func (e *EV) Start(c *planner.Calendar) planner.State {
	state := planner.State{evLevel: e.ArrivalKWh, evStay: float64(c.FirstDay() - 1)}
	if e.staysOvernight() {
		state[evLevel] = e.InitialKWh
	}

	// A car that arrives at 00:00 is there from the start.
	e.beginStayIfArrived(state, planner.Moment{Calendar: c, From: c.At(c.FirstDay(), 0)})
	return state
}

// Plan implements planner.Device.
func (e *EV) Plan(m *planner.Model, state planner.State) {
	for _, st := range e.stints(m, state) {
		e.planStint(m, st)
	}
}

// stints lists the parts of the horizon in which the car is plugged in.
func (e *EV) stints(m *planner.Model, state planner.State) []stint {
	c := m.Calendar
	begun := int(state[evStay])

	var stints []stint
	for stay := max(begun, c.Day(m.First)-1); stay <= c.Day(m.End-1); stay++ {
		first, end := e.slotsOf(c, stay)
		st := stint{end: min(end, m.End), targetKWh: e.targetKWh(m, end)}

		if stay == begun {
			st.first = m.First
			st.startKWh = state[evLevel]
		} else {
			// A car that is overdue is expected in the next slot.
			st.first = max(first, m.First+1)
			st.startKWh = e.stay(stay).ArrivalKWh
		}

		if st.first < st.end {
			stints = append(stints, st)
		}
	}
	return stints
}

// targetKWh is the least level with which a plan may leave a stay that lasts until
// the slot end. Where the horizon ends first, the slots after it can do their part.
func (e *EV) targetKWh(m *planner.Model, end int) float64 {
	if end <= m.End {
		return e.DepartureKWh
	}
	if m.End == m.Calendar.Slots() {
		return e.FinalKWh
	}

	laterKWh := float64(end-m.End) * m.Hours() * e.ChargeKW * e.ChargeEfficiency
	return e.DepartureKWh - laterKWh
}

// Step implements planner.Device.
func (e *EV) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	out := planner.Outcome{HasLevel: true}
	departure := e.departure(state, at.Calendar)

	pluggedIn := departure >= at.Until()
	if pluggedIn {
		out.PowerKW, state[evLevel] = e.stepLevel(state[evLevel], at, setpointKW)
		out.Cost = e.wearCost(at, out.PowerKW)
		if at.EndsSlot() {
			e.checkShortfall(&out, "min_kwh", e.MinKWh-state[evLevel])
		}
	}
	out.Level = state[evLevel]

	departs := departure > at.From && departure <= at.Until()
	outstaysRun := at.EndsRun() && departure > at.Until()
	if departs {
		e.checkShortfall(&out, "departure_kwh", e.DepartureKWh-state[evLevel])
	} else if outstaysRun {
		e.checkShortfall(&out, "final_kwh", e.FinalKWh-state[evLevel])
		out.RefillKWh = max(0, e.FinalKWh-state[evLevel]) / e.ChargeEfficiency
	}

	// A late arrival can put the whole of the next stay inside this moment.
	e.beginStayIfArrived(state, at)
	nextDeparture := e.departure(state, at.Calendar)
	if nextDeparture != departure && nextDeparture <= at.Until() {
		e.checkShortfall(&out, "departure_kwh", e.DepartureKWh-state[evLevel])
	}
	return out
}

// Sense implements Sensed.
func (e *EV) Sense(state planner.State, level float64) {
	state[evLevel] = clamp(level, 0, e.CapacityKWh)
}

// Rule charges at once.
func (e *EV) Rule(planner.State, planner.Moment, float64, float64) float64 {
	return e.ChargeKW
}

// Guard lets the car give only what it can win back, and charges it when it can
// wait no longer.
func (e *EV) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	setpointKW = e.keepMinimum(state[evLevel], at, setpointKW)

	first, end := e.slotsOf(at.Calendar, int(state[evStay]))
	if at.Slot < first || at.Slot >= end {
		return setpointKW
	}

	hours := at.Length.Hours()
	shortKWh := e.shortfallKWh(state, at, end)
	neededKW := shortKWh / (hours * e.ChargeEfficiency)
	if shortKWh > 0 && setpointKW < neededKW {
		return max(neededKW, e.MinChargeKW)
	}

	lowestKW := min(0, shortKWh) * e.DischargeEfficiency / hours
	return max(setpointKW, lowestKW)
}

// shortfallKWh is what the car would lack at the slot end, if it rested now and
// charged at full power afterwards. It is negative if the car has energy to spare.
func (e *EV) shortfallKWh(state planner.State, at planner.Moment, end int) float64 {
	c := at.Calendar
	targetKWh := e.DepartureKWh
	if end > c.Slots() {
		targetKWh = e.FinalKWh
		end = c.Slots()
	}

	// A plan that meets the target within the solver's tolerance is left alone.
	targetKWh -= noticeableShare / 2 * e.CapacityKWh

	timeLeft := time.Duration(end)*c.Step() - at.Until()
	laterKWh := timeLeft.Hours() * e.ChargeKW * e.ChargeEfficiency
	return targetKWh - state[evLevel] - laterKWh
}

func (e *EV) upper(likelyKW planner.Series) (planner.Device, bool) {
	upper := *e
	upper.likelyKW = likelyKW
	return &upper, e.isMonotone()
}
