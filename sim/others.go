package sim

import (
	"context"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner/device"
)

// others are the strategies that cooperation is compared with. Each has a fleet of its
// own, in the same world as the community.
type others struct {
	scenario *scenario.Scenario
	options  Options
	fleets   map[results.Strategy]*fleet
	// alike are the strategies that need no fleet, as they come out as cooperation does.
	alike []results.Strategy
	// goLast makes them wait until the community has finished its day.
	goLast bool
}

// followable lists every strategy that can have a fleet, in the order in which they are followed.
var followable = append(slices.Clone(results.Strategies), results.WithSuppliers, results.WithoutLearning)

func newOthers(s *scenario.Scenario, options Options, world *physics.World) (*others, error) {
	o := &others{scenario: s, options: options, fleets: map[results.Strategy]*fleet{}}

	// Progress counts these strategies as a whole.
	options.Progress = nil
	for _, strategy := range followable {
		if !o.isWanted(strategy, world) {
			continue
		}
		if hasOnlyMeters(s) && options.includes(results.Cooperative) && options.Controller == nil {
			o.alike = append(o.alike, strategy)
			continue
		}

		f, err := newFleet(s, strategy, options, world)
		if err != nil {
			return nil, err
		}
		o.fleets[strategy] = f
	}
	return o, nil
}

func (o *others) isWanted(strategy results.Strategy, world *physics.World) bool {
	switch strategy {
	case results.Cooperative:
		return o.options.Controller != nil && o.options.includes(strategy)
	case results.Foresight:
		// Plans take their forecasts to be perfect anyway, so foresight needs a world.
		return world != nil && o.options.includes(strategy)
	case results.WithoutLearning:
		return o.options.ComparesLearning && learns(o.scenario) && o.options.includes(results.Cooperative)
	case results.WithSuppliers:
		wouldPlanOtherwise := func(m scenario.Member) bool { return m.Supplier != nil && !device.IsRigid(m.Building) }
		hasSavings := o.options.includes(results.PeakAware) && o.options.includes(results.Cooperative)
		return hasSavings && o.scenario.Sharing == nil && slices.ContainsFunc(o.scenario.Members, wouldPlanOtherwise)
	default:
		return o.options.includes(strategy)
	}
}

// hasOnlyMeters tells a community whose days are all measured, so that no strategy can change them.
func hasOnlyMeters(s *scenario.Scenario) bool {
	return !slices.ContainsFunc(s.Members, func(m scenario.Member) bool { return !device.IsMeasured(m.Building) })
}

// followed is what came of one strategy's day.
type followed struct {
	strategy results.Strategy
	outcome  results.Outcome
	err      error
}

// start takes the strategies through a day, one after another, while the caller goes on.
// That uses the time in which a chain leaves cores idle. The channel closes after the
// last strategy or the first error, and never blocks the sender.
func (o *others) start(ctx context.Context, day int) <-chan followed {
	done := make(chan followed, len(o.fleets))
	go func() {
		defer close(done)
		var individual *results.Outcome
		for _, strategy := range followable {
			f := o.fleets[strategy]
			if f == nil {
				continue
			}
			if strategy == results.PeakAware && individual != nil && hasOnlyPrices(o.scenario) {
				same := *individual
				same.FailedSolves = 0 // they have been counted
				done <- followed{strategy: strategy, outcome: same}
				continue
			}

			outcome, err := f.follow(ctx, strategy, day)
			done <- followed{strategy: strategy, outcome: outcome, err: err}
			if err != nil {
				return
			}
			if strategy == results.Individual {
				individual = &outcome
			}
		}
	}()
	return done
}

// addTo waits for the strategies that were started, and adds them to the community's day.
func (o *others) addTo(day *results.Day, started <-chan followed) error {
	day.Others = map[results.Strategy]results.Outcome{}
	for len(day.Others) < len(o.fleets) {
		o.options.reportProgress(day.Index, "comparing", len(day.Others), len(o.fleets))
		next := <-started
		if next.err != nil {
			return next.err
		}
		day.Others[next.strategy] = next.outcome
	}

	day.Alike = o.alike
	if day.Plan == nil {
		day.Requests = o.borrowedRequests(day)
	}
	for strategy, outcome := range day.Others {
		if outcome.Requests == nil {
			outcome.Requests = o.borrowedRequests(day)
			day.Others[strategy] = outcome
		}
	}
	return nil
}

// borrowedRequests are what a strategy that ignores the requests is measured against. A
// request that counts from a baseline takes that of a strategy that heeds it.
func (o *others) borrowedRequests(day *results.Day) []consensus.Request {
	cooperative, hasCooperative := day.Others[results.Cooperative]
	peakAware, hasPeakAware := day.Others[results.PeakAware]
	switch {
	case hasCooperative:
		return cooperative.Requests
	case day.Plan != nil:
		return day.Requests
	case hasPeakAware:
		return peakAware.Requests
	default:
		return dayRequests(o.scenario, day.Index)
	}
}

// hasOnlyPrices tells whether the community's cost holds nothing but the prices on a
// member's own bill. A peak-aware member then knows no more than an individual one.
func hasOnlyPrices(s *scenario.Scenario) bool {
	tariff := s.Tariff
	isLinear := slices.Max(tariff.Quadratic) == 0 && tariff.PeakPerKW == 0
	hasLimits := len(s.Grid.Requests) > 0 || s.Network != nil
	return isLinear && tariff.Local == 0 && tariff.CarbonPerKg == 0 && !hasLimits
}

// follow takes the fleet through a day by a strategy.
func (f *fleet) follow(ctx context.Context, strategy results.Strategy, day int) (results.Outcome, error) {
	if !strategy.IsRival() {
		together, err := f.cooperate(ctx, day)
		return together.Cooperative(), err
	}

	present := f.rosterOn(day)
	outcome, err := present.followRival(ctx, strategy, day)
	if err != nil {
		return results.Outcome{}, err
	}
	outcome.Plan = present.widenTraces(outcome.Plan)
	outcome.Lived = present.widenTraces(outcome.Lived)
	f.notePeaks(outcome)
	return outcome, nil
}

func (f *fleet) followRival(ctx context.Context, strategy results.Strategy, day int) (results.Outcome, error) {
	switch {
	case strategy == results.Thermostat:
		return f.useThermostats(ctx)

	case strategy == results.Individual || hasOnlyPrices(f.scenario):
		outcome, _, err := f.goAlone(ctx, day, f.planIndividually(day))
		return outcome, err

	default:
		outcome, own, err := f.goAlone(ctx, day, f.planPeakAware(day))
		if err != nil {
			return results.Outcome{}, err
		}
		outcome.Requests = sumRequests(own)
		return outcome, nil
	}
}

func (f *fleet) useThermostats(ctx context.Context) (results.Outcome, error) {
	traces := make([]*physics.Trace, len(f.buildings))
	if f.world == nil {
		return results.Outcome{Plan: traces}, parallel.Each(ctx, len(traces), func(member int) error {
			traces[member] = withoutLevels(f.buildings[member].ForecastDay())
			return nil
		})
	}
	return results.Outcome{Lived: traces}, parallel.Each(ctx, len(traces), func(member int) error {
		traces[member] = f.buildings[member].LiveDay(nil)
		return nil
	})
}
