package sim

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// lonePlanner finds a member's plan with no messages, and gives the terms that it is best for.
type lonePlanner func(member int) (planner.Schedule, *consensus.Terms, error)

// planIndividually knows the prices on the bill. A member on its own puts no price on carbon.
func (f *fleet) planIndividually(day int) lonePlanner {
	return func(member int) (planner.Schedule, *consensus.Terms, error) {
		prices := f.billedPrices(member, day)
		if device.IsRigid(f.scenario.Members[member].Building) {
			return f.rigidPlan(member, day), prices, nil
		}

		problem, err := f.newProblem(member, day)
		if err != nil {
			return nil, nil, err
		}
		plan, err := consensus.Alone(f.amongAll(prices), problem)
		return plan, prices, err
	}
}

// billedPrices are the terms of a community of one that has only import and export prices.
func (f *fleet) billedPrices(member, day int) *consensus.Terms {
	s := f.scenario
	horizon := s.Horizon(day)
	prices := &consensus.Terms{
		Members:   1,
		Import:    s.Tariff.Import[horizon.First:horizon.End],
		Export:    s.Tariff.Export[horizon.First:horizon.End],
		Quadratic: make([]float64, horizon.End-horizon.First),
	}
	if f.goesBySupplier(member) {
		prices.Import, prices.Export = supplierPrices(s.Members[member], horizon)
	}
	return prices
}

func (f *fleet) goesBySupplier(member int) bool {
	return f.heedsSuppliers && f.scenario.Members[member].Supplier != nil
}

// amongAll gives a member's own terms the community's size, which sets how well it searches.
func (f *fleet) amongAll(own *consensus.Terms) *consensus.Terms {
	among := *own
	among.Members = len(f.buildings)
	return &among
}

func (f *fleet) planPeakAware(day int) lonePlanner {
	s := f.scenario
	common := Guidance(s, day, f.options.Protocol, f.options.Shuffle)
	return func(member int) (planner.Schedule, *consensus.Terms, error) {
		problem, err := f.newProblem(member, day)
		if err != nil {
			return nil, nil, err
		}

		terms := afterPeak(common, s, day, f.ownPeaks[member])
		if f.goesBySupplier(member) {
			imports, exports := supplierPrices(s.Members[member], s.Horizon(day))
			terms = guidanceAt(s, day, f.options, imports, exports)
			terms.Network = common.Network
		}
		return consensus.PeakAware(terms, problem)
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
		plan, own, err := planAlone(member)
		if err != nil {
			return err
		}
		terms[member] = own
		outcome.Plan[member] = withoutLevels(f.replay(member, day, plan))
		if f.world != nil {
			outcome.Lived[member], err = f.liveAlone(member, day, plan, own)
		}
		return err
	})
	outcome.FailedSolves = f.takeFailedSolves()
	return outcome, terms, err
}

// withoutLevels frees half of a rival's planned day. Results show only the community's levels.
func withoutLevels(trace *physics.Trace) *physics.Trace {
	trace.Level = nil
	return trace
}

// liveAlone lives a day with the community's tracking, less the messages and the fines.
// So what is compared is cooperation, and not a better controller with a worse one.
func (f *fleet) liveAlone(member, day int, plan planner.Schedule, own *consensus.Terms) (*physics.Trace, error) {
	o, err := f.newOccupant(member, day, plan)
	if err != nil {
		return nil, err
	}

	o.agreement = tracking.Agreement{Terms: own, Envelope: own.Network.OwnShare()}
	for slot := range o.promise.BaselineW {
		o.decide(slot)
		o.live()
		o.situation.TotalsW = o.situation.ReadingsW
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
