package sim

import (
	"context"
	"slices"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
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
		individual, isDone := day.Others[results.Individual]
		if strategy == results.PeakAware && isDone && hasOnlyPrices(o.scenario) {
			day.Others[strategy] = individual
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

// hasOnlyPrices tells whether the community's cost holds nothing but the prices on a
// member's own bill. A peak-aware member then knows no more than an individual one.
func hasOnlyPrices(s *scenario.Scenario) bool {
	tariff := s.Tariff
	isLinear := slices.Max(tariff.Quadratic) == 0
	return isLinear && tariff.Local == 0 && tariff.CarbonPerKg == 0 && len(s.Grid.Requests) == 0
}

// follow takes the fleet through a day by a strategy. terms are the community's.
func (f *fleet) follow(
	ctx context.Context, strategy results.Strategy, day int, terms *consensus.Terms,
) (results.Outcome, error) {
	switch {
	case strategy == results.Thermostat:
		return f.useThermostats(ctx)
	case strategy == results.Individual, strategy == results.PeakAware && hasOnlyPrices(f.scenario):
		outcome, _, err := f.goAlone(ctx, day, planIndividually(f.scenario, day))
		return outcome, err
	case strategy == results.PeakAware:
		outcome, own, err := f.goAlone(ctx, day, planPeakAware(terms))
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
