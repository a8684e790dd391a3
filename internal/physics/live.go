package physics

import (
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// LiveDay lives a whole day at a plan's set-points, or on thermostats if plan is nil.
func (b *Building) LiveDay(plan planner.Schedule) *Trace {
	calendar := b.calendar
	dayEnd := calendar.DayStart(calendar.Day(b.Next) + 1)
	for slot := range dayEnd - b.Next {
		b.live(plan.Column(slot), device.ThermostatKW)
	}
	return b.Trace
}

// Live steps through slot Next minute by minute, and gives the building's mean power. setpoints is a column of a
// planner.Schedule. If it is nil, each device follows its fallback rule.
func (b *Building) Live(setpoints []float64) (meanKW float64) {
	return b.live(setpoints, device.UnplannedKW)
}

// rule gives a device's set-point when there is no plan.
type rule func(d planner.Device, state planner.State, at planner.Moment, wasKW, habit float64) float64

// observer is told of each device's step.
type observer = func(device int, at planner.Moment, outcome planner.Outcome)

func (b *Building) live(setpoints []float64, unplanned rule) (meanKW float64) {
	// A column can hold further controls after the devices' powers. Those are applied as they are.
	applied := make([]float64, max(len(setpoints), len(b.actual.Devices)))
	copy(applied, setpoints)
	if setpoints == nil {
		return b.liveMinutes(func(minute planner.Moment, record observer) {
			b.followRules(minute, unplanned, applied)
			b.actual.Step(b.States, minute, applied, record)
		})
	}

	headroomKW := device.HeadroomKW(b.actual.Devices, setpoints)
	return b.liveMinutes(func(minute planner.Moment, record observer) {
		b.followSetpoints(minute, setpoints, applied, headroomKW)
		b.actual.Follow(b.States, minute, setpoints, applied, record)
	})
}

// liveMinutes calls step for each minute of slot Next, with the conditions as they turn out.
func (b *Building) liveMinutes(step func(minute planner.Moment, record observer)) (meanKW float64) {
	calendar := b.calendar
	slot := b.Next
	day := calendar.Day(slot)
	if b.Trace == nil || b.Trace.First != calendar.DayStart(day) {
		b.beginDay(day)
	}

	minute := b.firstMinute()
	if device.IsMeasured(b.actual) {
		// Nothing changes within the slot.
		minute.Length = calendar.Step()
	}
	record := b.Trace.observer(b.actual.Devices)
	for range calendar.Step() / minute.Length {
		middle := minute.From + minute.Length/2
		minute.Conditions = b.trueConditions(slot, middle)
		step(minute, record)
		minute.From += minute.Length
	}
	b.Next++
	b.learnFrom(slot)

	for _, powerKW := range b.Trace.PowerKW {
		meanKW += powerKW[slot-b.Trace.First]
	}
	return meanKW
}

// firstMinute is that of slot Next. It has no conditions yet.
func (b *Building) firstMinute() planner.Moment {
	return planner.Moment{
		Calendar: b.calendar,
		Slot:     b.Next,
		From:     time.Duration(b.Next) * b.calendar.Step(),
		Length:   time.Minute,
		Lateness: b.lateness,
	}
}

// beginDay starts a new trace, and draws the day's habits.
func (b *Building) beginDay(day int) {
	calendar := b.calendar
	first := calendar.DayStart(day)
	b.Trace = newTrace(len(b.actual.Devices), first, calendar.DayStart(day+1)-first)

	clear(b.behaviours)
	for i, d := range b.actual.Devices {
		b.habits[i] = b.behaviourOn(d.Name(), day).habit
	}
}

// followRules fills appliedKW with what each device's own rule asks for, within its safety limits.
func (b *Building) followRules(minute planner.Moment, unplanned rule, appliedKW []float64) {
	for i, d := range b.actual.Devices {
		b.requestedKW[i] = unplanned(d, b.States[i], minute, b.requestedKW[i], b.habits[i])
		appliedKW[i] = device.SafeKW(d, b.States[i], minute, b.requestedKW[i])
	}
}

// followSetpoints fills appliedKW with the set-points, as the devices' safety limits correct them. Together, those
// limits may add at most headroomKW, because a limit on the connection comes before comfort, here as in the plan.
func (b *Building) followSetpoints(minute planner.Moment, setpoints, appliedKW []float64, headroomKW float64) {
	for i, d := range b.actual.Devices {
		setpointKW := setpoints[i]
		safeKW := device.SafeKW(d, b.States[i], minute, setpointKW)
		if safeKW > setpointKW {
			safeKW = min(safeKW, setpointKW+headroomKW)
			headroomKW -= safeKW - setpointKW
		}
		b.requestedKW[i] = setpointKW
		appliedKW[i] = safeKW
	}
}
