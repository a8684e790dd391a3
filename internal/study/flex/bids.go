package flex

import (
	"context"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/support/work"
	"github.com/gridmoot/gridmoot/planner"
)

// DefaultPrices are evenly spaced prices to bid at, from 0 to twice the day's highest import price. If that price is
// negative at times, they start at twice its lowest.
func (s Site) DefaultPrices() []float64 {
	const (
		steps = 12
		// Prices are rounded to four decimals, so that they read well in bids.csv.
		partsPerUnit = 1e4
	)

	importPrices := s.prices.Import[:s.daySlots()]
	lowest := 2 * min(0, slices.Min(importPrices))
	highest := 2 * max(0, slices.Max(importPrices))

	var prices []float64
	for step := range steps + 1 {
		price := lowest + (highest-lowest)*float64(step)/steps
		prices = append(prices, math.Round(partsPerUnit*price)/partsPerUnit)
	}
	return prices
}

// bids returns, for each slot of the day and each price, the power that the building would take if that slot alone had
// that price. Until that slot it follows its best plan. The prices must rise.
func (s Site) bids(ctx context.Context, prices []float64) ([][]float64, error) {
	plan, err := s.bestPlan()
	if err != nil {
		return nil, err
	}

	slots := s.daySlots()
	states := s.startStates()
	statesBefore := make([][]planner.State, slots)
	for slot := range slots {
		statesBefore[slot] = planner.CopyStates(states)
		setpoints := plan.Column(slot)
		s.building.Follow(states, s.horizon.Moment(slot), setpoints, setpoints, nil)
	}

	bidsKW := make([][]float64, slots)
	// A bid plans the rest of the horizon, so later ones take less time.
	firstSlots := s.horizon.End
	lastSlots := s.horizon.End - (slots - 1)
	counter := work.NewCounter(ctx, "working out the bids", slots*(firstSlots+lastSlots)/2)
	err = parallel.Each(ctx, slots, func(slot int) error {
		defer counter.Add(s.horizon.End - slot)
		curveKW, err := s.bidCurve(statesBefore[slot], slot, prices)
		bidsKW[slot] = curveKW
		return err
	})
	return bidsKW, err
}

// bidCurve plans the rest of the horizon from a slot on, once for each price in that slot.
func (s Site) bidCurve(states []planner.State, slot int, prices []float64) ([]float64, error) {
	rest := s.horizon
	rest.First = slot
	problem, err := planner.NewProblem(s.building, states, rest)
	if err != nil {
		return nil, err
	}

	meter := s.prices.Meter()
	objective := planner.Objective{Price: slices.Clone(meter.Price[slot:]), Surcharge: meter.Surcharge[slot:]}
	// In the slot of the bid, one price holds for imports and exports alike.
	objective.Surcharge[0] = 0

	curveKW := make([]float64, len(prices))
	for i, price := range prices {
		objective.Price[0] = price
		if err := planBid(problem, objective); err != nil {
			return nil, err
		}
		curveKW[i] = s.building.Net(problem.Schedule())[0]

		// Rounding on/off decisions can make a plan take more at a higher price. The plan for the lower price is then
		// still open to the building.
		if i > 0 {
			curveKW[i] = min(curveKW[i], curveKW[i-1])
		}
	}
	return curveKW, nil
}

// bidEffort limits a search for a bid. It is small, because there is one for each slot and price.
const bidEffort = 20

// planBid rounds the relaxed plan. Where export pays more than import costs, only a search weighs both against each
// other.
func planBid(problem *planner.Problem, objective planner.Objective) error {
	if slices.Min(objective.Surcharge) < 0 {
		_, err := problem.Search(objective, planner.Search{Effort: bidEffort})
		return err
	}
	problem.Reopen()
	return problem.Settle(objective, 0)
}
