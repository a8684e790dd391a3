package device

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// A thermostat, in the wide sense, is how a device runs in a building that never plans.
// It is the rival of plans, so it gives the same service as they do and no more, and
// knows no prices. A fallback rule is cruder, as it must work on any real device.

const (
	// thermostatLookAhead is how early a thermostat heats for a limit that is coming. It
	// covers the lag of a heated floor, and the wait for a tank before a bath.
	thermostatLookAhead = 3 * time.Hour
	// closingTime is how long a thermostat takes to bring a store to its target for the
	// end of the run. Less would make a peak, and more would lose heat.
	closingTime = 8 * time.Hour
)

// hasThermostat is a device whose fallback rule gives another service than its plans.
type hasThermostat interface {
	// thermostatKW is the set-point. ruleKW is that of the fallback rule.
	thermostatKW(state planner.State, at planner.Moment, wasKW, ruleKW float64) float64
}

// ThermostatKW is a device's set-point in a building that never plans. It meets the
// targets that a plan would, whatever the price. UnplannedKW explains the arguments.
func ThermostatKW(d planner.Device, state planner.State, at planner.Moment, wasKW, habit float64) float64 {
	ruleKW := UnplannedKW(d, state, at, wasKW, habit)
	if t, ok := d.(hasThermostat); ok {
		return t.thermostatKW(state, at, wasKW, ruleKW)
	}
	return ruleKW
}

// OnThermostat is a device as it starts and ends a run in a building that never plans. A
// car whose stays differ has then been charging since it came home the evening before. It
// ends the run as far ahead, so it takes the same energy. Other devices stay as they are.
func OnThermostat(d planner.Device) planner.Device {
	car, isCar := d.(*EV)
	if !isCar || car.StayOn == nil {
		return d
	}

	const nightBefore = -1
	evening := time.Duration(planner.Midnight-car.stay(nightBefore).Arrive) * time.Minute
	aheadKWh := min(evening.Hours()*car.ChargeKW*car.ChargeEfficiency, max(0, car.DepartureKWh-car.InitialKWh))

	ahead := *car
	ahead.InitialKWh += aheadKWh
	ahead.FinalKWh += aheadKWh
	return &ahead
}

// timeLeft is the time from a moment's start to the end of the run.
func timeLeft(at planner.Moment) time.Duration {
	return time.Duration(at.Calendar.Slots())*at.Calendar.Step() - at.From
}

// isClosing tells whether it is time to head for the targets for the end of the run.
func isClosing(at planner.Moment) bool {
	return timeLeft(at) <= closingTime
}

func startsSlot(at planner.Moment) bool {
	return at.From%at.Calendar.Step() == 0
}

// slotsAhead is how many slots a thermostat looks at, from the start of one.
func slotsAhead(at planner.Moment) int {
	left := at.Calendar.Slots() - at.Slot
	if isClosing(at) {
		return left
	}
	return min(left, max(1, int(thermostatLookAhead/at.Calendar.Step())))
}

// wholeSlot is the slot of a moment. A device has no forecast, so it takes the weather to stay as it is.
func wholeSlot(at planner.Moment) planner.Moment {
	step := at.Calendar.Step()
	from := time.Duration(at.Slot) * step
	return planner.Moment{Calendar: at.Calendar, Slot: at.Slot, From: from, Length: step, Conditions: at.Conditions}
}

// moveToNextSlot takes a whole slot on to the one after it.
func moveToNextSlot(slot *planner.Moment) {
	slot.Slot++
	slot.From += slot.Length
}

// leastSteadyKW is the least steady power, up to ratedKW, at which no target is missed.
// missesK gives each target's miss at a power, and must be linear in it.
func leastSteadyKW(ratedKW float64, missesK func(powerKW float64) []float64) float64 {
	offK := missesK(0)
	if !slices.ContainsFunc(offK, func(missK float64) bool { return missK > 0 }) {
		return 0
	}
	fullK := missesK(ratedKW)

	share := 0.0
	for i, missK := range offK {
		if missK > 0 && fullK[i] < missK {
			share = max(share, missK/(missK-fullK[i]))
		}
	}
	return ratedKW * min(1, share)
}

// thermostatKW holds the water at its lowest temperature and its reserve.
func (w *WaterHeater) thermostatKW(state planner.State, at planner.Moment, wasKW, _ float64) float64 {
	if !startsSlot(at) {
		return wasKW
	}

	ahead := w.equationsAhead(at, slotsAhead(at))
	return w.leastKW(w.PowerKW, func(powerKW, laterKW float64) []float64 {
		missesK := make([]float64, 0, len(ahead)+1)
		temperatureC := state[tankTemperature]
		for _, eq := range ahead {
			temperatureC = eq.decay*temperatureC + eq.perKW*powerKW + eq.drift
			missesK = append(missesK, w.MinC+w.ReserveK-temperatureC)
			powerKW = laterKW
		}
		if isClosing(at) {
			missesK = append(missesK, w.FinalC-temperatureC)
		}
		return missesK
	})
}

// thermostatKW holds every node at the limit that the pump defends, and its reserve.
func (h *HeatPump) thermostatKW(state planner.State, at planner.Moment, wasKW, _ float64) float64 {
	if !startsSlot(at) {
		return wasKW
	}

	const usualRooms = 2 // only sizes the list
	ahead := slotsAhead(at)
	temperatures := make([]float64, len(h.nodes))
	return h.leastKW(h.powerKW, func(powerKW, laterKW float64) []float64 {
		missesK := make([]float64, 0, usualRooms*ahead)
		copy(temperatures, state)
		slot := wholeSlot(at)
		for range ahead {
			h.run(temperatures, &slot, powerKW)
			missesK = h.appendReserveMissesK(missesK, temperatures, slot.Slot)
			powerKW = laterKW
			moveToNextSlot(&slot)
		}
		if isClosing(at) {
			missesK = append(missesK, h.finalMissesK(temperatures, at)...)
		}
		return missesK
	})
}

// appendReserveMissesK appends how far each node that has a limit to defend is short of its reserve.
func (h *HeatPump) appendReserveMissesK(missesK, temperatures []float64, slot int) []float64 {
	for _, node := range h.watched {
		defendedK, _ := h.margins(temperatures, node, slot)
		if defendedK < inf {
			missesK = append(missesK, h.nodes[node].ReserveK-defendedK)
		}
	}
	return missesK
}

// thermostatKW charges at once, up to the stay's target and no further.
func (e *EV) thermostatKW(state planner.State, at planner.Moment, _, ruleKW float64) float64 {
	targetKWh := e.DepartureKWh
	if e.departure(state, at.Calendar) > at.From+timeLeft(at) {
		targetKWh = e.FinalKWh
	}
	return min(ruleKW, e.reachKW(state[evLevel], max(targetKWh, e.MinKWh), at.Length))
}

// thermostatKW starts the job by habit, but like a plan it leaves none for after the run.
func (d *Deferrable) thermostatKW(state planner.State, at planner.Moment, _, ruleKW float64) float64 {
	lastStartThatFits := at.Calendar.Slots() - len(d.profileKW)
	_, isDue := d.due(state, at)
	if isDue && at.Slot >= lastStartThatFits {
		return d.profileKW[0]
	}
	return ruleKW
}

// thermostatKW rests, except to keep the minimum and to end the run at the target.
func (b *Battery) thermostatKW(state planner.State, at planner.Moment, _, ruleKW float64) float64 {
	neededKW := b.reachKW(state[batteryLevel], b.MinKWh, at.Length)
	if isClosing(at) {
		neededKW = max(neededKW, b.reachKW(state[batteryLevel], b.FinalKWh, timeLeft(at)))
	}
	if neededKW == 0 {
		return ruleKW
	}
	return max(ruleKW, neededKW)
}

// reachKW is the steady charging that brings a level up to a target within some time.
func (s *Storage) reachKW(levelKWh, targetKWh float64, within time.Duration) float64 {
	hours := within.Hours()
	shortKWh := targetKWh - levelKWh*s.retention(hours)
	// Half of what would be reported as a miss is not worth starting a charger for.
	if shortKWh <= noticeableShare/2*s.CapacityKWh {
		return 0
	}
	return max(s.MinChargeKW, shortKWh/(hours*s.ChargeEfficiency))
}
