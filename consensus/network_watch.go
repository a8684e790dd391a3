package consensus

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/physics/network"
)

// Of all gauges in all slots, only those that a survey has found at a limit travel in the rounds: each
// as one price in the signal, and one sum in the reports. Each survey also corrects their bands, so
// that they agree with the AC flow at the members' latest plans.

const (
	// MostLimits bounds the limits that travel, and so the size of a round's record.
	MostLimits = 2048

	// A survey is the largest report and shows each bus's power, so they are frequent only while
	// they find something new.
	soonestSurvey = 2
	latestSurvey  = 5
	// newsShare is the move of a band, as a share of its zone's span, that counts as something new.
	newsShare = 0.002
)

// limit is a gauge in one slot, while it travels.
type limit struct {
	gauge, zone, slot int
	// band holds the members' sum. It is right for the plans of the latest survey.
	band band
	// sizeKW is that of overloadOf.
	sizeKW float64
	// price is per kWh of the level. It is positive at the ceiling, and negative at the floor.
	price float32
	// boundPrice is the one at which the best lower bound was taken.
	boundPrice float32
	// gridKW is the level at which price is the marginal fine, as slotState.gridKW is for the total.
	gridKW float64
	// idleSurveys counts those in a row at which the limit had no price and much room.
	idleSurveys int
}

// watch is the coordinator's side of the network.
type watch struct {
	gauges *network.Gauges
	terms  *Terms
	// limits are in the order of the signal's prices and the reports' sums.
	limits []*limit
	// flexibilityKW is that of the members at each point.
	flexibilityKW []float64
	// couplings holds the results of coupling, by gauge.
	couplings map[int][]float64

	// aimInside is how far inside its limits the rounds aim, as a share of each.
	aimInside float64

	// surveyed is the number of members whose sums the bands hold. The others' power is taken off the bands.
	surveyed int64
	// answered is the number of members in the last round of ADMM.
	answered int64

	latest *survey
	// untilSurvey counts the rounds of ADMM that may still go without one.
	untilSurvey int
}

// newWatch is nil without a network.
func newWatch(terms *Terms) *watch {
	gauges := terms.Network.usableGauges()
	if gauges == nil {
		return nil
	}
	return &watch{gauges: gauges, terms: terms, aimInside: marginShare}
}

// survey runs the AC flows for a sum that has the power at each bus. It is nil without a network.
func (w *watch) survey(sum Report) *survey {
	if w == nil {
		return nil
	}
	w.latest = newSurvey(w.gauges, sum, w.latest)
	return w.latest
}

// measured is a sum that has the power at each bus, with its exact overload.
func (w *watch) measured(sum Report) Report {
	if w != nil {
		sum.overload = w.survey(sum).overload()
	}
	return sum
}

// estimated is a sum with the overload of the limits that travel.
func (w *watch) estimated(sum Report) Report {
	sum.overload = 0
	for _, group := range w.groups() {
		worstKW := 0.0
		for _, i := range group {
			worstKW = max(worstKW, w.limits[i].band.excess(sum.levelKW(i)))
		}
		sum.overload += overloadOf(worstKW, w.limits[group[0]].sizeKW)
	}
	return sum
}

// groups lists the places of the limits, for each zone and slot that has any. A group has one fine.
func (w *watch) groups() [][]int {
	type zoneInSlot struct{ zone, slot int }
	var groups [][]int
	places := map[zoneInSlot]int{}
	for i, l := range w.limits {
		key := zoneInSlot{zone: l.zone, slot: l.slot}
		if _, isKnown := places[key]; !isKnown {
			places[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], i)
	}
	return groups
}

// correct fits the limits to the AC flow of a surveyed sum, and gives that sum their levels.
func (w *watch) correct(sum Report) Report {
	found := w.survey(sum)
	w.noteFlexibility(sum)
	w.surveyed = sum.Count

	known := len(w.limits)
	for slot := range found.slots {
		w.addLimits(slot, sum, found)
	}
	isNews := len(w.limits) > known

	sum.Limits = make([]int64, len(w.limits))
	for i, l := range w.limits {
		sum.Limits[i] = levelW(w.gauges, sum, l.gauge, l.slot)
		rooms := found.slots[l.slot].rooms
		if rooms == nil {
			continue
		}
		corrected := bandAround(sum.levelKW(i), rooms[l.gauge])
		isNews = isNews || w.movesPricedSide(l, corrected)
		l.band = corrected
	}

	w.untilSurvey = latestSurvey
	if isNews {
		w.untilSurvey = soonestSurvey
	}
	return sum
}

func bandAround(levelKW float64, room network.Room) band {
	return band{floor: levelKW - room.DownKW, ceiling: levelKW + room.UpKW}
}

func (w *watch) movesPricedSide(l *limit, corrected band) bool {
	newsKW := mul(newsShare, w.gauges.SpanKW(l.zone))
	switch {
	case l.price > 0:
		return math.Abs(corrected.ceiling-l.band.ceiling) > newsKW
	case l.price < 0:
		return math.Abs(corrected.floor-l.band.floor) > newsKW
	}
	return false
}
