package sim

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/billing"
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
	baselines := make([]chain.Baseline, len(plans))
	err := parallel.Each(ctx, len(plans), func(member int) error {
		o, err := f.newOccupant(member, index, plans[member])
		if err != nil {
			return err
		}
		occupants[member] = o
		baselines[member] = chain.Baseline{
			Watts:  chain.Pack(o.promise.BaselineW),
			Spread: chain.Pack(o.promise.SpreadW),
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	day := &chain.Day{}
	day.Terms, day.Tariff = billingTerms(f.scenario, index)
	day.Plan, day.Band = billing.Seal(day.Terms, baselines)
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
	return settle(day, occupants), nil
}

// liveSlots takes the community through a day in step, so that each slot can have its cover.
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
			cover(occupants, slot)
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

// cover deals out a slot's cover. The first member leads, so it is the giver of every
// share, and its own is what the others leave.
func cover(occupants []*occupant, slot int) {
	var sum consensus.Report
	for _, o := range occupants {
		sum.Add(o.decision.Offer.Report())
	}
	total := tracking.OfferFrom(sum)

	for _, o := range occupants {
		o.situation.Heard = tracking.Heard{Slot: slot, Own: o.decision.Offer, Total: total}
		shareW := tracking.CoverShareW(o.decision.Offer, total)
		o.takenW[slot] += shareW
		occupants[0].takenW[slot] -= shareW
	}
}

// settle files the members' statements in a sealed day, and works out the bills.
func settle(day *chain.Day, occupants []*occupant) *results.Lived {
	totalW := occupants[0].situation.TotalsW
	for _, o := range occupants {
		day.Entries = append(day.Entries, chain.Entry{Record: chain.Record{
			Baseline:  chain.Pack(o.promise.BaselineW),
			Watts:     chain.Pack(o.situation.ReadingsW),
			Transfers: []chain.Transfer{{Taken: true, Watts: chain.Pack(o.takenW)}},
		}})
	}

	lived := &results.Lived{}
	ledger := billing.NewLedger(day)
	for member, o := range occupants {
		exact := ledger.Bill(day.Entries[member], o.situation.ConnectionW)
		bill := results.DayBill{Energy: round(exact.Energy), Penalty: round(exact.Penalty), Reward: round(exact.Reward)}
		lived.Bills = append(lived.Bills, bill)
		lived.Actual = append(lived.Actual, o.building.Trace)
	}

	for slot, bandW := range day.Band {
		lived.BandKW = append(lived.BandKW, units.KW(bandW))
		errorW := totalW[slot] - day.Plan[slot]
		if max(errorW, -errorW) > bandW {
			lived.SlotsOutOfBand++
		}
	}
	return lived
}

// round is the nearest whole number of the contracts' money units.
func round(money *big.Rat) int64 {
	amount, _ := money.Float64()
	return int64(math.Round(amount))
}
