// Package flex works out what one building can offer the grid on a scenario's
// first day: demand bids and a flexibility envelope, thesis sections 7.2.1 and 7.2.2.
package flex

import (
	"context"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner"
)

// Site is a building at the start of a horizon, alone against the grid's prices.
type Site struct {
	Building planner.Building
	Horizon  planner.Horizon
	Prices   *consensus.Terms
}

func (s Site) start() []planner.State { return s.Building.Start(s.Horizon.Calendar) }

func (s Site) bestPlan() (planner.Schedule, error) {
	problem, err := planner.NewProblem(s.Building, s.start(), s.Horizon)
	if err != nil {
		return nil, err
	}
	return consensus.Alone(s.Prices, problem)
}

// Bids gives, for each of the first slots and each price, the power that the
// building would take if that slot alone had that price. Until then it follows its
// best plan.
func (s Site) Bids(ctx context.Context, slots int, prices []float64) (kW [][]float64, err error) {
	states := s.start()
	plan, err := s.bestPlan()
	if err != nil {
		return nil, err
	}
	before := make([][]planner.State, slots)
	for slot := range before {
		before[slot] = planner.CopyStates(states)
		s.Building.Step(states, s.Horizon.Moment(s.Horizon.First+slot), plan.Column(slot), nil)
	}
	kW = make([][]float64, slots)
	return kW, parallel.Each(ctx, slots, func(slot int) (err error) {
		kW[slot], err = s.curve(before[slot], slot, prices)
		return err
	})
}

func (s Site) curve(states []planner.State, slot int, prices []float64) (kW []float64, err error) {
	h := s.Horizon
	h.First += slot
	problem, err := planner.NewProblem(s.Building, states, h)
	if err != nil {
		return nil, err
	}
	meter := s.Prices.Meter()
	o := planner.Objective{Price: slices.Clone(meter.Price[slot:]), Surcharge: meter.Surcharge[slot:]}
	for _, price := range prices {
		o.Price[0], o.Surcharge[0] = price, 0
		problem.Reopen()
		if err := problem.Settle(o, 0); err != nil {
			return nil, err
		}
		kW = append(kW, s.Building.Net(problem.Schedule())[0])
		// Rounding whole decisions can ask for more at a higher price. The plan for
		// the lower price is then still open to the building.
		if n := len(kW); n > 1 {
			kW[n-1] = min(kW[n-1], kW[n-2])
		}
	}
	return kW, nil
}
