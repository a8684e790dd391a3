package equivalent

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// A random price lasts between these hours, which span what the grid usually asks for.
	shortestPriceH = 0.5
	longestPriceH  = 4
	// missPerKWh is the price of leaving a request. It puts that before a building's own costs.
	missPerKWh = 1000
	// switchEffort is for one device with a least power. With much less, a relay misses several times what it must.
	switchEffort = 300
)

// randomPrices has a price for each request and slot. They are as often negative as positive.
func randomPrices(trial Trial, horizon planner.Horizon) [][]float64 {
	slots := horizon.End - horizon.First
	all := make([][]float64, trial.Requests)
	for request := range all {
		rng := random.New(trial.Seed, "equivalent request", request)
		var prices []float64
		for len(prices) < slots {
			hours := shortestPriceH + (longestPriceH-shortestPriceH)*rng.Float64()
			lasts := int(math.Ceil(hours / horizon.Hours()))
			prices = append(prices, constant(random.Normal(rng), lasts)...)
		}
		all[request] = prices[:slots]
	}
	return all
}

// side is the full model of a subject, or its equivalents. Each side makes requests, and follows the other's.
type side struct {
	*subject
	problem *planner.Problem
	isFull  bool
}

func (s *subject) newSide(b planner.Building) (*side, error) {
	problem, err := planner.NewProblem(b, b.Start(s.horizon.Calendar), s.horizon)
	if err != nil {
		return nil, err
	}
	_, isStandIn := b.Devices[0].(*standIn)
	return &side{subject: s, problem: problem, isFull: !isStandIn}, nil
}

func (s *side) settle(objective planner.Objective) (planner.Schedule, error) {
	s.problem.Reopen()
	if err := s.problem.Settle(objective, 0); err != nil {
		return nil, err
	}
	return s.problem.Schedule(), nil
}

// requests has the side's best plan at each list of prices.
func (s *side) requests(ctx context.Context, prices [][]float64) ([]planner.Schedule, error) {
	var plans []planner.Schedule
	for _, price := range prices {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		plan, err := s.settle(planner.Objective{Price: price})
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
		s.counter.Add(s.weight())
	}
	return plans, nil
}

// distanceKWh is the energy between the net powers of two plans.
func (s *subject) distanceKWh(a, b planner.Schedule) float64 {
	return s.horizon.Hours() * floats.Distance(s.full.Net(a), s.full.Net(b), 1)
}

// follow finds the side's plan whose net power is nearest to a request's. Any device may do any part of it. Where
// there are whole decisions, it is the nearest that was found, with a second try from the plan start.
func (s *side) follow(request, start planner.Schedule) (plan planner.Schedule, missedKWh float64, _ error) {
	wantedKW := s.full.Net(request)
	objective := planner.Objective{Toward: wantedKW, Band: make([]float64, len(wantedKW)), Penalty: missPerKWh}

	plan, err := s.settle(objective)
	if err != nil {
		return nil, 0, err
	}
	missedKWh = s.distanceKWh(plan, request)
	isRounded := slices.ContainsFunc(s.notConvex, func(note string) bool { return note != airingNote })
	if !isRounded || missedKWh < negligibleKW {
		return plan, missedKWh, nil
	}

	// Rounding can miss a request that the side could follow. A search is too slow for a whole building.
	search := planner.Search{From: start}
	if s.isFull && s.device != nil && s.device.hasLeastPower() {
		search.Effort = switchEffort
	}
	if _, err := s.problem.Search(objective, search); err != nil {
		return nil, 0, err
	}
	second := s.problem.Schedule()
	secondKWh := s.distanceKWh(second, request)
	if secondKWh < missedKWh {
		return second, secondKWh, nil
	}
	return plan, missedKWh, nil
}

// withSwitchesFollowed gives the full model's starts for a model's requests. In each, a device with a least power
// does what it did alone, for its own request at the same prices.
func (s *subject) withSwitchesFollowed(model Model, requests []planner.Schedule) []planner.Schedule {
	starts := make([]planner.Schedule, len(requests))
	for i, request := range requests {
		starts[i] = slices.Clone(request)
		for _, part := range s.switched {
			followed, ok := part.followed[model]
			if !ok {
				followed = part.followed[OneWell]
			}
			starts[i][part.device.place] = followed[i][0]
		}
	}
	return starts
}

// followAll gives the side's nearest plans to some requests. The share is the energy by which they miss, over the
// energy that the requests move. It is cut at 1, which is what keeping to the baseline would miss.
func (s *side) followAll(
	ctx context.Context, requests, starts []planner.Schedule,
) (plans []planner.Schedule, missedShare float64, _ error) {
	missedKWh, movedKWh := 0.0, 0.0
	for i, request := range requests {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		plan, kWh, err := s.follow(request, starts[i])
		if err != nil {
			return nil, 0, err
		}
		plans = append(plans, plan)
		s.counter.Add(s.weight())
		missedKWh += kWh
		movedKWh += s.distanceKWh(request, s.baseline)
	}

	// What the solver's tolerance moves is no flexibility.
	noiseKWh := negligibleKW * float64(len(requests))
	if missedKWh < noiseKWh {
		return plans, 0, nil
	}
	return plans, min(1, missedKWh/movedKWh), nil
}
