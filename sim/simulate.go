package sim

import (
	"context"
	"errors"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// Simulate plans, lives and bills each day as [Run] does, but in memory, with no chain
// and no sockets. With an error, it also gives the days that were finished.
func Simulate(ctx context.Context, s *scenario.Scenario, options Options) (*results.Recorder, error) {
	recorder, err := newLivedRecorder(s, options)
	if err != nil {
		return nil, err
	}
	world := physics.NewWorld(s.Setting(), options.ForecastError)
	others, err := newOthers(s, options, world)
	if err != nil {
		return nil, err
	}

	cooperate := noCommunity
	if options.includes(results.Cooperative) {
		community, err := newFleet(s, results.Cooperative, options, world)
		if err != nil {
			return nil, err
		}
		cooperate = community.cooperate
	}

	err = recordDays(ctx, cooperate, others, recorder)
	if err == nil || recorder.Summary.Days > 0 {
		err = errors.Join(err, removeChain(options.Out, KeptChain))
	}
	return recorder, err
}

// liveTogether seals the agreed plans, lives the day, and bills it by the contracts' rules.
func (f *fleet) liveTogether(
	ctx context.Context, index int, coordinator *consensus.Coordinator, plans []planner.Schedule,
) (*results.Lived, error) {
	occupants := make([]*occupant, len(plans))
	promises := make([]tracking.Promise, len(plans))
	err := parallel.Each(ctx, len(plans), func(member int) error {
		o, err := f.newOccupant(member, index, plans[member])
		if err != nil {
			return err
		}
		occupants[member] = o
		promises[member] = o.promise
		return nil
	})
	if err != nil {
		return nil, err
	}

	day := f.seal(index, coordinator, promises)
	for _, o := range occupants {
		o.agreement = tracking.Agreement{
			Terms:         coordinator.Terms(),
			Total:         coordinator.Best(),
			BandW:         day.Band,
			PenaltyPerKWh: day.Terms.PenaltyPerKWh(),
		}
	}

	if err := f.liveSlots(ctx, index, occupants); err != nil {
		return nil, err
	}
	return f.settle(day, occupants), nil
}

// liveSlots takes the community through a day in step, so that members can hear each other's errors.
func (f *fleet) liveSlots(ctx context.Context, day int, occupants []*occupant) error {
	slots := len(occupants[0].promise.BaselineW)
	for slot := range slots {
		f.options.reportProgress(day, "living", slot, slots)
		err := parallel.Each(ctx, len(occupants), func(member int) error {
			occupants[member].decide(slot)
			return nil
		})
		if err != nil {
			return err
		}

		if f.options.Tracking == agent.TrackCommunity {
			announceOffers(occupants, slot)
		}
		err = parallel.Each(ctx, len(occupants), func(member int) error {
			occupants[member].live()
			return nil
		})
		if err != nil {
			return err
		}
		announceTotal(occupants, slot)
	}
	return nil
}

// announceTotal tells every member the community's measured power in a slot that has ended.
func announceTotal(occupants []*occupant, slot int) {
	var totalW int64
	for _, o := range occupants {
		totalW += o.situation.ReadingsW[slot]
	}
	for _, o := range occupants {
		o.situation.TotalsW = append(o.situation.TotalsW, totalW)
	}
}

// announceOffers tells every member the sum of the errors that all expect.
func announceOffers(occupants []*occupant, slot int) {
	var sum consensus.Report
	for _, o := range occupants {
		sum.Add(o.decision.Offer.Report())
	}
	total := tracking.OfferFrom(sum)

	for _, o := range occupants {
		o.situation.Heard = tracking.Heard{Slot: slot, Own: o.decision.Offer, Total: total}
	}
}

// settle files the members' statements in a sealed day, and works out the bills.
func (f *fleet) settle(day *chain.Day, occupants []*occupant) *results.Lived {
	lived := &results.Lived{}
	var usedW [][]int64
	for _, o := range occupants {
		usedW = append(usedW, o.situation.ReadingsW)
		lived.Actual = append(lived.Actual, o.building.Trace)
	}
	lived.Bills = f.bill(day, usedW)

	totalW := occupants[0].situation.TotalsW
	for slot, bandW := range day.Band {
		lived.BandKW = append(lived.BandKW, units.KW(bandW))
		errorW := totalW[slot] - day.Plan[slot]
		if max(errorW, -errorW) > bandW {
			lived.SlotsOutOfBand++
		}
	}
	return lived
}
