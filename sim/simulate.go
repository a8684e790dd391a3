package sim

import (
	"context"
	"errors"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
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

	err = recordDaysAside(ctx, cooperate, others, recorder)
	if err == nil || recorder.Summary.Days > 0 {
		err = errors.Join(err, removeChain(options.Out, KeptChain))
	}
	return recorder, err
}

// liveTogether seals the agreed plans, lives the day, and bills it by the contracts' rules.
func (f *fleet) liveTogether(
	ctx context.Context, index int, coordinator *consensus.Coordinator, plans []planner.Schedule,
) (*results.Lived, error) {
	occupants, promises, err := f.newOccupants(ctx, index, plans)
	if err != nil {
		return nil, err
	}

	day := f.seal(index, coordinator, promises)
	agreement := tracking.Agreement{
		Terms:         coordinator.Terms(),
		Total:         coordinator.Best(),
		BandW:         day.Band,
		PenaltyPerKWh: day.Terms.PenaltyPerKWh(),
		Envelope:      coordinator.Envelope(),
	}
	if err := f.liveSlots(ctx, index, occupants, agreement); err != nil {
		return nil, err
	}

	lived := livedBy(occupants, day.Plan, day.Band)
	var usedW [][]int64
	for _, o := range occupants {
		usedW = append(usedW, o.situation.ReadingsW)
	}
	lived.Bills = f.bill(day, usedW, lived.Actual)
	return lived, nil
}

func (f *fleet) newOccupants(
	ctx context.Context, day int, plans []planner.Schedule,
) ([]*occupant, []tracking.Promise, error) {
	occupants := make([]*occupant, len(plans))
	promises := make([]tracking.Promise, len(plans))
	err := parallel.Each(ctx, len(plans), func(member int) error {
		o, err := f.newOccupant(member, day, plans[member])
		if err != nil {
			return err
		}
		occupants[member] = o
		promises[member] = o.promise
		return nil
	})
	return occupants, promises, err
}

// liveSlots takes the community through a day in step, so that members can hear each other's errors.
func (f *fleet) liveSlots(ctx context.Context, day int, occupants []*occupant, agreement tracking.Agreement) error {
	for _, o := range occupants {
		o.agreement = agreement
	}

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
		if f.outside != nil {
			if err := f.outside.steer(occupants, slot); err != nil {
				return err
			}
		}
		err = parallel.Each(ctx, len(occupants), func(member int) error {
			occupants[member].live()
			return nil
		})
		if err != nil {
			return err
		}
		announceTotal(occupants, slot)
		if f.outside != nil {
			f.outside.measure()
		}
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

// livedBy is what came of a day, and how well it kept to its plan. It has no bills yet.
func livedBy(occupants []*occupant, planW, bandsW []int64) *results.Lived {
	lived := &results.Lived{}
	for _, o := range occupants {
		lived.Actual = append(lived.Actual, o.building.Trace)
	}

	totalW := occupants[0].situation.TotalsW
	for slot, bandW := range bandsW {
		lived.BandKW = append(lived.BandKW, units.KW(bandW))
		errorW := totalW[slot] - planW[slot]
		if max(errorW, -errorW) > bandW {
			lived.SlotsOutOfBand++
		}
	}
	return lived
}
