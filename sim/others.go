package sim

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// others are the strategies that cooperation is compared with. Each has a fleet of its
// own, in the same world as the community.
type others struct {
	scenario *scenario.Scenario
	options  Options
	fleets   map[results.Strategy]*fleet
}

func newOthers(s *scenario.Scenario, options Options, world *physics.World) (*others, error) {
	o := &others{scenario: s, options: options, fleets: map[results.Strategy]*fleet{}}

	// Progress counts these strategies as a whole.
	options.Progress = nil
	for _, strategy := range results.Strategies {
		// Plans take their forecasts to be perfect anyway, so foresight needs a world.
		applies := strategy.IsRival() || (strategy == results.Foresight && world != nil)
		if !applies || !options.includes(strategy) {
			continue
		}

		f, err := newFleet(s, options, world)
		if err != nil {
			return nil, err
		}
		if strategy == results.Foresight {
			// With nothing to correct, the yardstick is the same whatever the others' tracking.
			f.foresees = true
			f.options.Tracking = agent.TrackNone
		}
		o.fleets[strategy] = f
	}
	return o, nil
}

// addTo takes each strategy through the community's day.
func (o *others) addTo(ctx context.Context, day *results.Day) error {
	terms := Guidance(o.scenario, day.Index, o.options.Protocol, o.options.Shuffle)
	// A strategy that ignores the requests is measured against the community's.
	requests := day.Requests
	if day.Plan == nil {
		requests = terms.Requests
	}

	day.Others = map[results.Strategy]results.Outcome{}
	for _, strategy := range results.Strategies {
		f := o.fleets[strategy]
		if f == nil {
			continue
		}
		o.options.reportProgress(day.Index, "comparing", len(day.Others), len(o.fleets))
		outcome, err := f.follow(ctx, strategy, day.Index, terms)
		if err != nil {
			return err
		}
		if outcome.Requests == nil {
			outcome.Requests = requests
		}
		day.Others[strategy] = outcome
	}
	return nil
}

// follow takes the fleet through a day by a strategy. terms are the community's.
func (f *fleet) follow(
	ctx context.Context, strategy results.Strategy, day int, terms *consensus.Terms,
) (results.Outcome, error) {
	switch strategy {
	case results.Thermostat:
		return f.useThermostats(ctx)
	case results.Individual:
		outcome, _, err := f.goAlone(ctx, day, planIndividually(f.scenario, day))
		return outcome, err
	case results.PeakAware:
		outcome, own, err := f.goAlone(ctx, day, func(problem *planner.Problem) (planner.Schedule, *consensus.Terms, error) {
			return consensus.PeakAware(terms, problem)
		})
		if err != nil {
			return results.Outcome{}, err
		}
		outcome.Requests = sumRequests(own)
		return outcome, nil
	default:
		together, err := f.cooperate(ctx, day)
		return together.Cooperative(), err
	}
}

func (f *fleet) useThermostats(ctx context.Context) (results.Outcome, error) {
	traces := make([]*physics.Trace, len(f.buildings))
	err := parallel.Each(ctx, len(traces), func(member int) error {
		traces[member] = f.buildings[member].LiveDay(nil)
		return nil
	})
	if f.world == nil {
		return results.Outcome{Plan: traces}, err
	}
	return results.Outcome{Lived: traces}, err
}

// lonePlanner finds a member's plan with no messages, and gives the terms that it is best for.
type lonePlanner func(*planner.Problem) (planner.Schedule, *consensus.Terms, error)

// planIndividually knows the prices on the bill. A member on its own puts no price on carbon.
func planIndividually(s *scenario.Scenario, day int) lonePlanner {
	horizon := s.Horizon(day)
	prices := &consensus.Terms{
		Members:   1,
		Import:    s.Tariff.Import[horizon.First:horizon.End],
		Export:    s.Tariff.Export[horizon.First:horizon.End],
		Quadratic: make([]float64, horizon.End-horizon.First),
	}
	return func(problem *planner.Problem) (planner.Schedule, *consensus.Terms, error) {
		plan, err := consensus.Alone(prices, problem)
		return plan, prices, err
	}
}

// goAlone takes each member through a day by itself. It also gives each one's terms.
func (f *fleet) goAlone(
	ctx context.Context, day int, planAlone lonePlanner,
) (results.Outcome, []*consensus.Terms, error) {
	members := len(f.buildings)
	terms := make([]*consensus.Terms, members)
	outcome := results.Outcome{Plan: make([]*physics.Trace, members)}
	if f.world != nil {
		outcome.Lived = make([]*physics.Trace, members)
	}

	err := parallel.Each(ctx, members, func(member int) error {
		problem, err := f.newProblem(member, day)
		if err != nil {
			return err
		}
		plan, own, err := planAlone(problem)
		if err != nil {
			return err
		}
		terms[member] = own
		outcome.Plan[member] = f.replay(member, day, plan)
		if f.world != nil {
			outcome.Lived[member], err = f.liveAlone(member, day, plan, own)
		}
		return err
	})
	return outcome, terms, err
}

// liveAlone lives a day with the community's tracking, less the messages and the fines.
// So what is compared is cooperation, and not a better controller with a worse one.
func (f *fleet) liveAlone(member, day int, plan planner.Schedule, own *consensus.Terms) (*physics.Trace, error) {
	o, err := f.newOccupant(member, day, plan)
	if err != nil {
		return nil, err
	}

	o.agreement = tracking.Agreement{Terms: own}
	for slot := range o.promise.BaselineW {
		o.decide(slot)
		o.live()
	}
	return o.building.Trace, nil
}

// sumRequests puts the members' own parts of the requests together again.
func sumRequests(own []*consensus.Terms) []consensus.Request {
	sums := slices.Clone(own[0].Requests)
	for i := range sums {
		sums[i].Floor = slices.Clone(sums[i].Floor)
		sums[i].Ceiling = slices.Clone(sums[i].Ceiling)
		for _, terms := range own[1:] {
			floats.Add(sums[i].Floor, terms.Requests[i].Floor)
			floats.Add(sums[i].Ceiling, terms.Requests[i].Ceiling)
		}
	}
	return sums
}
