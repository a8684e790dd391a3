package flex

import (
	"context"
	"fmt"
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/work"
	"github.com/gridmoot/gridmoot/planner"
)

// Offer is a building's flexibility in each slot of a calendar's first day.
type Offer struct {
	Member   string
	Calendar *planner.Calendar

	// The building can follow any power from LowerKW to UpperKW. With no signal it takes BaselineKW.
	LowerKW    []float64
	BaselineKW []float64
	UpperKW    []float64

	// Prices rise. BidsKW[slot][i] is the power that the building would take in a slot at Prices[i].
	Prices []float64
	BidsKW [][]float64

	// Equivalents, if the caller sets them, are saved and shown with the offer.
	Equivalents *Equivalents

	// Warnings name the building's limits that an edge of the envelope misses.
	Warnings []string
}

// Offer works out the envelope for a contract, and the bids at some prices. The prices may come in any order.
func (s Site) Offer(ctx context.Context, contract Contract, prices []float64) (*Offer, error) {
	prices = slices.Clone(prices)
	slices.Sort(prices)
	prices = slices.Compact(prices)

	bidsKW, err := s.bids(ctx, prices)
	if err != nil {
		return nil, err
	}
	e, err := s.envelope(contract)
	if err != nil {
		return nil, err
	}

	slots := s.daySlots()
	return &Offer{
		Member:     s.building.Name,
		Calendar:   s.horizon.Calendar,
		LowerKW:    s.building.Net(e.lower)[:slots],
		BaselineKW: s.building.Net(e.baseline)[:slots],
		UpperKW:    s.building.Net(e.upper)[:slots],
		Prices:     prices,
		BidsKW:     bidsKW,
		Warnings:   append(s.missedLimits(e.lower), s.missedLimits(e.upper)...),
	}, nil
}

// bidsPerRequest is how many bids take as long as one request's check of the equivalents, in a house.
const bidsPerRequest = 50

// OfferWithEquivalents is Offer and Equivalents as one piece of work.
func (s Site) OfferWithEquivalents(
	ctx context.Context, contract Contract, prices []float64, requests int,
) (*Offer, error) {
	bidding := float64(s.daySlots() * len(prices))
	checking := float64(bidsPerRequest * requests)
	parts := work.Split(ctx, bidding+checking)

	offer, err := s.Offer(parts.Next(bidding), contract, prices)
	if err != nil {
		return nil, err
	}
	offer.Equivalents, err = s.Equivalents(parts.Next(checking), requests)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// The bids and the envelope stand without the equivalents.
	if err != nil {
		offer.Warnings = append(offer.Warnings, "there are no battery equivalents: "+err.Error())
	}
	return offer, nil
}

// missedLimits lives the day along one edge of the envelope, and describes what that misses.
func (s Site) missedLimits(edge planner.Schedule) []string {
	trace := physics.Replay(s.building, s.startStates(), s.horizon, edge, s.daySlots())

	var warnings []string
	for _, miss := range trace.Misses {
		name := s.building.Devices[miss.Device].Name()
		warnings = append(warnings,
			fmt.Sprintf("the envelope misses %s of %s by up to %.2f %s", miss.Limit, name, miss.By, miss.Unit))
	}
	return warnings
}

// RoomKWh is how much more, and how much less, than its baseline the building can use over the day.
func (o *Offer) RoomKWh() (up, down float64) {
	hours := o.Calendar.Step().Hours()
	for slot, baselineKW := range o.BaselineKW {
		up += hours * (o.UpperKW[slot] - baselineKW)
		down += hours * (baselineKW - o.LowerKW[slot])
	}
	return up, down
}
