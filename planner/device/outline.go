package device

import (
	"slices"

	"github.com/gridmoot/gridmoot/planner"
)

// This file tells what a plan holds a device to, where its fields do not. Simpler models are made from
// that. Each method takes the device to be in its starting state at the beginning of the horizon.

// Visit is the slots [First, End) in which a vehicle is plugged in without a break.
type Visit struct {
	First, End int
	// ArrivalKWh is the charge that the vehicle comes with, and TargetKWh the least to leave with.
	ArrivalKWh, TargetKWh float64
}

// Visits lists the car's stays within a horizon.
func (e *EV) Visits(horizon planner.Horizon) []Visit {
	var visits []Visit
	for _, st := range e.stints(&planner.Model{Horizon: horizon}, e.Start(horizon.Calendar)) {
		visits = append(visits, Visit{First: st.first, End: st.end, ArrivalKWh: st.startKWh, TargetKWh: st.targetKWh})
	}
	return visits
}

// Visits lists the car's stays within a horizon. It keeps its charge from one to the next, so ArrivalKWh
// is what it would come with if it never charged, and may be negative.
func (e *TripEV) Visits(horizon planner.Horizon) []Visit {
	c := horizon.Calendar
	now := horizon.Moment(horizon.First).From
	first := horizon.First
	levelKWh := e.initialKWh

	var visits []Visit
	for next := e.nextTrip(e.Start(c)); first < horizon.End; next++ {
		leaves, targetKWh := e.stayEnd(c, next)
		end := min(leaves, horizon.End)
		if first < end {
			targetKWh = e.leastBefore(targetKWh, leaves-end, horizon.Hours())
			visits = append(visits, Visit{First: first, End: end, ArrivalKWh: levelKWh, TargetKWh: targetKWh})
		}
		if leaves >= horizon.End {
			break
		}
		levelKWh -= e.trips[next].restKWh(c, now)
		first = max(e.expectedBack(c, next), horizon.First+1)
	}

	// As in aimToKeepCharge, the car must not sell what it would have to buy back after the horizon.
	if len(visits) > 0 && horizon.End < c.Slots() {
		last := &visits[len(visits)-1]
		usedAfterKWh := last.ArrivalKWh - levelKWh
		last.TargetKWh = max(last.TargetKWh, min(e.finalKWh+usedAfterKWh, last.ArrivalKWh))
	}
	return visits
}

// Runs gives the job's power in each slot of a run, and for each run within a horizon the
// slots [first, end) in which it may start.
func (d *Deferrable) Runs(horizon planner.Horizon) (profileKW []float64, starts [][2]int) {
	c := horizon.Calendar
	state := d.Start(c)
	for day := firstOpenDay(state, c.Day(horizon.First)); day <= c.Day(horizon.End-1); day++ {
		first, end := d.plannedStarts(&planner.Model{Horizon: horizon}, state, day)
		if first < end {
			starts = append(starts, [2]int{first, end})
		}
	}
	return slices.Clone(d.profileKW), starts
}

// Zone is a heat pump's building over a horizon. Slots count from the horizon's first, and "up" is
// the way in which the pump drives a temperature, so it is colder for an air conditioner.
type Zone struct {
	// MostKW and COP have a value for each slot.
	MostKW, COP []float64
	// Read gives the room's temperature at a slot's end, negated if the pump cools, and how far the node that is
	// nearest to a limit can go down, and up.
	Read func(state planner.State, slot int) (levelK, downK, upK float64)
	// SpareKWh is the electricity by which a state is beyond the heat that the building's mass must end with.
	SpareKWh func(state planner.State) float64
}

// Zone is false for a building with no comfort limit.
func (h *HeatPump) Zone(horizon planner.Horizon) (Zone, bool) {
	if h.room == noRoom {
		return Zone{}, false
	}

	var zone Zone
	var warmestRoomC, warmestMeanC []float64
	leastC := h.temperatures(h.Start(horizon.Calendar))
	for slot := horizon.First; slot < horizon.End; slot++ {
		at := horizon.Moment(slot)
		_, mostKW := h.heatLeast(leastC, &at)
		zone.MostKW = append(zone.MostKW, mostKW)
		zone.COP = append(zone.COP, h.cop(slot, at.Conditions))
		warmestRoomC = append(warmestRoomC, h.warmestC(leastC[h.room])+preheatRoomK)
		warmestMeanC = append(warmestMeanC, h.warmestC(h.meanC(leastC)))
	}

	model := &planner.Model{Horizon: horizon}
	zone.Read = func(state planner.State, slot int) (levelK, downK, upK float64) {
		colderK, warmerK := h.plannedMarginsK(model, state, horizon.First+slot)
		warmerK = min(warmerK, warmestRoomC[slot]-state[h.room], warmestMeanC[slot]-h.meanC(state))
		if h.sign < 0 {
			return -state[h.room], warmerK, colderK
		}
		return state[h.room], colderK, warmerK
	}

	keptC := h.keptHeatC(horizon)
	kWhPerK := h.kWhPerK(horizon.Moment(horizon.End - 1))
	zone.SpareKWh = func(state planner.State) float64 { return kWhPerK * h.spareK(state, keptC) }
	return zone, true
}

// plannedMarginsK is how much colder, and warmer, all nodes may get. Only the room's target for the end counts.
func (h *HeatPump) plannedMarginsK(m *planner.Model, state planner.State, slot int) (colderK, warmerK float64) {
	colderK, warmerK = inf, inf
	for i := range h.nodes {
		comfort := h.nodes[i].comfortIn(slot)
		if i != h.room {
			comfort.FinalC = -inf
		}
		lo, hi := comfort.plannedRange(m, slot)
		colderK = min(colderK, state[i]-lo)
		warmerK = min(warmerK, hi-state[i])
	}
	return colderK, warmerK
}

// spareK is how far a state is beyond the targets for the end, apart from the room's.
func (h *HeatPump) spareK(state planner.State, keptC float64) float64 {
	if !h.hasFinal() {
		return h.sign * (h.meanC(state) - keptC)
	}

	spareK := inf
	for i, node := range h.nodes {
		if i != h.room && node.hasFinal() {
			spareK = min(spareK, h.sign*(state[i]-node.FinalC))
		}
	}
	return spareK
}
