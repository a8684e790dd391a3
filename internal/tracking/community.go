package tracking

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// Community tracking lets each member plan for its share of one cost G, the community's energy and fines. With y as the
// total and e0 as its own power when they were last heard of, and w as its part of the flexibility, a member minimises
//
//	w·G(y + (e − e0)/w)
//
// as if all others moved in proportion. G is convex, so the members' objectives add up to at least the true G. All can
// therefore move at once, and never overshoot together.

// The prices are shares of the dearest kWh of the plan, so they hold in any currency.
const (
	// refillMarkUp prices what the stores lack at the end of the plan. It is above 1, so that putting off a purchase
	// never looks like a saving.
	refillMarkUp = 1.25
	// reserveRent is the price of each hour for which a reserve lacks a kWh. It is well above what a cooler tank or
	// room saves, so a reserve bridges an error and is not lived in.
	reserveRent = 0.125
	// tiePull, across the community's flexibility, keeps to the agreed plan where nothing is gained by leaving it.
	tiePull = 0.01
)

const (
	// safeBand is the part of the band that is planned with. The rest is for what changes within a slot.
	safeBand = 0.8
	// edgePull is the chance of a fine at the band's edge. It falls to 0 at the plan, and so pulls toward the middle.
	edgePull = 0.25
	// narrowestBand, as a share of the community's flexibility, keeps that pull finite where the band is 0.
	narrowestBand = 0.02
)

// Heard is what a member knows from the latest cover.
type Heard struct {
	// Slot is the one for which the offers were made.
	Slot int
	// Own is the member's offer, and Total the sum of all.
	Own, Total Offer
}

// expectation is where a member and its community were last known to be heading.
type expectation struct {
	// ownKW and totalKW cover the slots ahead.
	ownKW, totalKW []float64
	// share is the member's part of the community's flexibility.
	share float64
	// flexibilityKW is the community's.
	flexibilityKW float64
}

// economiser plans the slots ahead for the member's share of the community's energy cost and fines.
type economiser struct {
	situation Situation
	agreement Agreement
	reviser   *planner.Reviser
	// expected is what the latest plan took for granted.
	expected expectation
}

func economise(s Situation) (Decision, error) {
	agreement, err := s.agreement()
	if err != nil {
		return Decision{}, err
	}
	horizon, planned := s.ahead(s.planSlots())
	reviser, err := planner.NewReviser(s.Building, s.States, horizon, planned, newRevision(s, agreement))
	if err != nil {
		return Decision{}, err
	}

	e := &economiser{situation: s, agreement: agreement, reviser: reviser}
	best, err := e.plan(s.Heard)
	if err != nil {
		return Decision{}, err
	}
	offer := newOffer(s, consensus.Watts(s.Building.Net(best)), reviser.FlexibilityKW())
	return Decision{Setpoints: best.Column(0), Offer: offer, economiser: e}, nil
}

// dearestPrice is the most that a kWh is worth in any slot. Where export pays more than import costs, that can be what
// it would have earned.
func (a Agreement) dearestPrice() float64 {
	return max(a.Terms.DearestPrice(a.Total.Watts), slices.Max(a.Terms.Export))
}

func newRevision(s Situation, a Agreement) planner.Revision {
	dearest := a.dearestPrice()
	return planner.Revision{
		RefillPerKWh:   refillMarkUp * dearest,
		Wary:           s.isUncertain(),
		ReserveUntil:   s.reserveUntil(),
		ReservePerKWhH: reserveRent * dearest,
	}
}

func (e *economiser) plan(heard Heard) (planner.Schedule, error) {
	e.expected = e.expect(heard)
	s := e.situation
	objective := shareOfCost(s.Slot, e.agreement, e.expected)
	objective.Fences = s.fences(e.agreement, s.planSlots(), e.agreement.Terms.Fine)
	return e.reviser.Revise(objective)
}

// Reconsider gives the set-points once the slot's own cover is heard. If the community is about to be fined for an
// error that the member did not expect, it plans again. With an error, Setpoints still stand.
func (d Decision) Reconsider(heard Heard) ([]float64, error) {
	e := d.economiser
	if e == nil || !e.isSurprised(heard) {
		return d.Setpoints, nil
	}
	best, err := e.plan(heard)
	if err != nil {
		return d.Setpoints, err
	}
	return best.Column(0), nil
}

func (e *economiser) isSurprised(heard Heard) bool {
	slot := e.situation.Slot
	if heard.Slot != slot || len(heard.Total.ExpectedErrorW) == 0 || slot >= len(e.agreement.BandW) {
		return false
	}
	errorKW := units.KW(heard.Total.ExpectedErrorW[0])
	bandKW := units.KW(e.agreement.BandW[slot])
	return math.Abs(errorKW) > safeBand*bandKW
}

// expect adds the errors that were heard of to the agreed plans. Where none were, it expects the plans.
func (e *economiser) expect(heard Heard) expectation {
	s := e.situation
	total := e.agreement.Total
	ownFlexibilityKW := e.reviser.FlexibilityKW()
	totalFlexibilityKW := units.KW(total.Flexibility)

	var ownErrorW, totalErrorW []int64
	age := s.Slot - heard.Slot
	if age <= 1 && len(heard.Total.ExpectedErrorW) > 0 {
		ownFlexibilityKW = units.KW(heard.Own.FlexibilityW)
		totalFlexibilityKW = units.KW(heard.Total.FlexibilityW)
		ownErrorW = heard.Own.ExpectedErrorW[age:]
		totalErrorW = heard.Total.ExpectedErrorW[age:]
	}

	// A member on its own has no total.
	ownFlexibilityKW = max(ownFlexibilityKW, minFlexibilityKW)
	totalFlexibilityKW = max(totalFlexibilityKW, ownFlexibilityKW)
	return expectation{
		ownKW:         withErrors(s.AgreedW[s.Slot:], ownErrorW),
		totalKW:       withErrors(total.Watts[s.Slot:], totalErrorW),
		share:         ownFlexibilityKW / totalFlexibilityKW,
		flexibilityKW: totalFlexibilityKW,
	}
}

// withErrors is a plan in kW, with errors added to its first slots.
func withErrors(planW, errorW []int64) []float64 {
	kW := make([]float64, len(planW))
	for i, watts := range planW {
		if i < len(errorW) {
			watts += errorW[i]
		}
		kW[i] = units.KW(watts)
	}
	return kW
}

// shareOfCost is the member's objective from a slot on. Tomorrow's slots have no band yet.
func shareOfCost(first int, a Agreement, expected expectation) planner.Objective {
	share := expected.share
	restKW := make([]float64, len(expected.ownKW))
	for i := range restKW {
		restKW[i] = share*expected.totalKW[i] - expected.ownKW[i]
	}
	objective := a.Terms.Share(share, restKW, first)
	objective.Penalty = a.PenaltyPerKWh

	flexibilityKW := expected.flexibilityKW
	leastPull := tiePull * a.dearestPrice() / flexibilityKW
	for i, kW := range restKW {
		slot := first + i
		pull := leastPull
		if slot < len(a.BandW) {
			bandKW := units.KW(a.BandW[slot])
			objective.Band = append(objective.Band, share*safeBand*bandKW)
			pull += edgePull * a.PenaltyPerKWh / max(bandKW, narrowestBand*flexibilityKW)
		}
		objective.Toward = append(objective.Toward, share*units.KW(a.Total.Watts[slot])-kW)
		objective.Pull = append(objective.Pull, pull/share)
	}
	return objective
}
