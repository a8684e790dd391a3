package tracking

import (
	"os"
	"strconv"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

func knob(name string, fallback float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return fallback
}

var (
	refillMarkUp = knob("MARKUP", 1.25)
	edgePull     = knob("EDGE", 0.25)
	safeBand     = knob("SAFE", 0.8)
	tiePull      = knob("TIE", 0.01)
)

// Heard is what a member keeps from one slot's cover for the next.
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
	share         float64
	flexibilityKW float64
}

// economise plans the slots ahead for the member's share of the community's energy cost and fines.
func economise(s Situation) (Decision, error) {
	agreement, err := s.agreement()
	if err != nil {
		return Decision{}, err
	}
	horizon, planned := s.ahead(s.planSlots())
	revision := planner.Revision{RefillPerKWh: refillPrice(agreement), Wary: s.isUncertain()}
	reviser, err := planner.NewReviser(s.Building, s.States, horizon, planned, revision)
	if err != nil {
		return Decision{}, err
	}

	flexibilityKW := reviser.FlexibilityKW()
	expected := expect(s, agreement, flexibilityKW)
	best, err := reviser.Revise(shareOfCost(s.Slot, agreement, expected))
	if err != nil {
		return Decision{}, err
	}

	offer := newOffer(s, consensus.Watts(s.Building.Net(best)), flexibilityKW)
	return Decision{Setpoints: best.Column(0), Offer: offer}, nil
}

// refillPrice is what a kWh is worth that the stores lack at the end of the plan.
func refillPrice(a Agreement) float64 {
	return refillMarkUp * a.Terms.DearestPrice(a.Total.Watts)
}

// expect adds the errors that were last heard of to the agreed plans. Where none were, it expects the plans.
func expect(s Situation, a Agreement, flexibilityKW float64) expectation {
	ownFlexibilityKW := flexibilityKW
	totalFlexibilityKW := units.KW(a.Total.Flexibility)
	var ownErrorW, totalErrorW []int64
	if s.Heard.Slot == s.Slot-1 && len(s.Heard.Total.ExpectedErrorW) > 0 {
		ownFlexibilityKW = units.KW(s.Heard.Own.FlexibilityW)
		totalFlexibilityKW = units.KW(s.Heard.Total.FlexibilityW)
		ownErrorW = s.Heard.Own.ExpectedErrorW[1:]
		totalErrorW = s.Heard.Total.ExpectedErrorW[1:]
	}

	ownFlexibilityKW = max(ownFlexibilityKW, minFlexibilityKW)
	totalFlexibilityKW = max(totalFlexibilityKW, ownFlexibilityKW)
	return expectation{
		ownKW:         withErrors(s.AgreedW[s.Slot:], ownErrorW),
		totalKW:       withErrors(a.Total.Watts[s.Slot:], totalErrorW),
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

// shareOfCost is the member's objective from a slot on.
func shareOfCost(first int, a Agreement, expected expectation) planner.Objective {
	share := expected.share
	restKW := make([]float64, len(expected.ownKW))
	for i := range restKW {
		restKW[i] = share*expected.totalKW[i] - expected.ownKW[i]
	}
	objective := a.Terms.Share(share, restKW, first)
	objective.Penalty = a.PenaltyPerKWh

	sizeKW := expected.flexibilityKW
	leastPull := tiePull * a.Terms.DearestPrice(a.Total.Watts) / sizeKW
	for i, kW := range restKW {
		slot := first + i
		pull := leastPull
		if slot < len(a.BandW) {
			bandKW := units.KW(a.BandW[slot])
			objective.Band = append(objective.Band, share*safeBand*bandKW)
			pull += edgePull * a.PenaltyPerKWh / max(bandKW, knob("FLOOR", 0.02)*sizeKW)
		}
		objective.Toward = append(objective.Toward, share*units.KW(a.Total.Watts[slot])-kW)
		objective.Pull = append(objective.Pull, pull/share)
	}
	return objective
}
