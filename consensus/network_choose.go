package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Along a feeder many limits are passed together, and relieving one mends the others. So a limit starts
// to travel only if it would still be passed once those that travel were relieved.

// mostLimitsPerSlot is enough for the far ends and the cables of several feeders.
const mostLimitsPerSlot = 16

// addLimits lets the limits travel that a survey has found passed in a slot, the worst first.
func (w *watch) addLimits(slot int, sum Report, found *survey) {
	measured := found.slots[slot].rooms
	if found.slots[slot].overload == 0 {
		return
	}

	rooms := slices.Clone(measured)
	inSlot := 0
	for _, l := range w.limits {
		if l.slot == slot {
			inSlot++
			w.relieve(l.gauge, rooms)
		}
	}

	for ; inSlot < mostLimitsPerSlot && len(w.limits) < MostLimits; inSlot++ {
		gauge := worstGauge(rooms)
		if gauge < 0 {
			return
		}
		levelKW := units.KW(levelW(w.gauges, sum, gauge, slot))
		w.limits = append(w.limits, &limit{
			gauge:  gauge,
			slot:   slot,
			band:   bandAround(levelKW, measured[gauge]),
			sizeKW: overloadSize(w.gauges, gauge),
			gridKW: levelKW,
		})
		w.relieve(gauge, rooms)
	}
}

// relieve changes the rooms as if a gauge's price had brought it back to its limit, and takes it out of them.
func (w *watch) relieve(gauge int, rooms []network.Room) {
	fallKW := max(0, -rooms[gauge].UpKW) - max(0, -rooms[gauge].DownKW)
	coupling := w.coupling(gauge)
	for other := range rooms {
		movedKW := mul(fallKW, coupling[other]) / coupling[gauge]
		rooms[other].UpKW += movedKW
		rooms[other].DownKW -= movedKW
	}
	rooms[gauge] = network.Room{UpKW: math.Inf(1), DownKW: math.Inf(1)}
}

// worstGauge is the one that is furthest beyond a limit, or −1 if none is beyond.
func worstGauge(rooms []network.Room) int {
	worst := -1
	worstKW := 0.0
	for gauge, room := range rooms {
		if room.ExcessKW() > worstKW {
			worst = gauge
			worstKW = room.ExcessKW()
		}
	}
	return worst
}

func (w *watch) noteFlexibility(sum Report) {
	flexibilityKW := slices.Repeat([]float64{minFlexibilityKW}, len(w.gauges.Members()))
	for _, bus := range sum.Buses {
		if bus.isIn(w.gauges) {
			flexibilityKW[bus.Point] = max(minFlexibilityKW, units.KW(bus.Flexibility))
		}
	}
	if !slices.Equal(flexibilityKW, w.flexibilityKW) {
		w.flexibilityKW = flexibilityKW
		w.couplings = map[int][]float64{}
	}
}

// coupling is how far each gauge's level moves when the members answer one gauge's price, each by
// its weight times its flexibility.
func (w *watch) coupling(gauge int) []float64 {
	if known, isKnown := w.couplings[gauge]; isKnown {
		return known
	}

	movesKW := slices.Clone(w.gauges.Weights(gauge))
	for point, flexibilityKW := range w.flexibilityKW {
		movesKW[point] = mul(movesKW[point], flexibilityKW)
	}
	coupling := make([]float64, w.gauges.Count())
	for other := range coupling {
		coupling[other] = w.gauges.Level(other, movesKW)
	}
	w.couplings[gauge] = coupling
	return coupling
}
