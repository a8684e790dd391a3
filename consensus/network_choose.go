package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Along a feeder many limits are passed together, and relieving one mends the others. So beside the worst
// of each zone, a limit starts to travel only if it would still be passed once those that travel were relieved.

const (
	// mostLimitsPerZone, in one slot, is enough for the far ends of a feeder that has many branches.
	mostLimitsPerZone = 16
	// idleShare is the room, as a share of the span, from which a limit with no price stops travelling.
	idleShare = 0.1
	// surveysToDrop in a row must find it so, because members at first give way too far, and then come back.
	surveysToDrop = 3
)

// addLimits lets limits travel that a survey has found passed in a slot.
func (w *watch) addLimits(slot int, sum Report, found *survey) {
	measured := found.slots[slot].rooms
	if found.slots[slot].overload == 0 {
		return
	}

	var travelling []int
	inZone := make([]int, w.gauges.Zones())
	for _, l := range w.limits {
		if l.slot == slot {
			travelling = append(travelling, l.gauge)
			inZone[l.zone]++
		}
	}
	add := func(gauge int) {
		zone := w.gauges.Zone(gauge)
		if slices.Contains(travelling, gauge) || inZone[zone] >= mostLimitsPerZone || len(w.limits) >= MostLimits {
			return
		}
		travelling = append(travelling, gauge)
		inZone[zone]++
		w.limits = append(w.limits, w.newLimit(gauge, slot, sum, measured[gauge]))
	}

	for _, gauge := range w.worstOfEachZone(measured) {
		add(gauge)
	}
	rooms := slices.Clone(measured)
	for _, gauge := range travelling {
		w.relieve(gauge, rooms)
	}
	for worst := w.worstOfEachZone(rooms); len(worst) > 0; worst = w.worstOfEachZone(rooms) {
		for _, gauge := range worst {
			add(gauge)
			w.relieve(gauge, rooms)
		}
	}
}

func (w *watch) newLimit(gauge, slot int, sum Report, room network.Room) *limit {
	zone := w.gauges.Zone(gauge)
	levelKW := units.KW(levelW(w.gauges, sum, gauge, slot))
	return &limit{
		gauge:  gauge,
		zone:   zone,
		slot:   slot,
		band:   bandAround(levelKW, room),
		sizeKW: overloadSize(w.gauges, zone),
		gridKW: levelKW,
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

// worstOfEachZone lists the gauge that is furthest beyond a limit, for each zone that has one beyond.
func (w *watch) worstOfEachZone(rooms []network.Room) []int {
	const noGauge = -1
	worst := slices.Repeat([]int{noGauge}, w.gauges.Zones())
	worstKW := make([]float64, len(worst))
	for gauge, room := range rooms {
		zone := w.gauges.Zone(gauge)
		if room.ExcessKW() > worstKW[zone] {
			worst[zone] = gauge
			worstKW[zone] = room.ExcessKW()
		}
	}
	return slices.DeleteFunc(worst, func(gauge int) bool { return gauge == noGauge })
}

func (w *watch) dropIdleLimits(found *survey) {
	for _, l := range w.limits {
		l.idleSurveys++
		if !w.isIdle(l, found) {
			l.idleSurveys = 0
		}
	}
	w.limits = slices.DeleteFunc(w.limits, func(l *limit) bool { return l.idleSurveys >= surveysToDrop })
}

func (w *watch) isIdle(l *limit, found *survey) bool {
	rooms := found.slots[l.slot].rooms
	if l.price != 0 || l.boundPrice != 0 || rooms == nil {
		return false
	}
	room := rooms[l.gauge]
	return min(room.UpKW, room.DownKW) > mul(idleShare, w.gauges.SpanKW(l.zone))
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
