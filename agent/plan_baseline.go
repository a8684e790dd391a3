package agent

import (
	"fmt"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// signBaseline turns the agreed plan into the member's baseline. It signs it with the prices that the member has worked
// out itself, stores it and only then posts it.
func (d *day) signBaseline(
	building planner.Building, states []planner.State, horizon planner.Horizon, plan planner.Schedule, prices []byte,
) error {
	// The plan may look beyond the end of the day. The baseline does not.
	slots := int(d.public().Terms.Slots)
	spreadKW := d.agent.site.Uncertainty(states, horizon, plan, horizon.First+slots)
	promise, err := tracking.NewPromise(building.Net(plan), spreadKW, d.agent.connectionW)
	if err != nil {
		return fmt.Errorf("%s: %w", d.date, err)
	}
	if promise.IsCut() {
		d.log.Warn("the plan is beyond the registered connection, and its baseline is cut")
	}

	baseline := &chain.Baseline{
		Member: d.agent.number,
		Watts:  chain.Pack(promise.BaselineW),
		Spread: chain.Pack(promise.SpreadW),
		Prices: prices,
	}
	signature, err := d.agent.chain.Deployment.BaselineDigest(d.date, *baseline).Sign(d.agent.key)
	if err != nil {
		return err
	}
	baseline.Signature = signature

	err = d.writeJournal(func(j *journal) {
		j.Plan = plan
		j.AgreedW = promise.AgreedW
		j.Baseline = baseline
	})
	if err != nil {
		return err
	}

	d.log.Info("signed the baseline")
	if d.agent.onPlan != nil {
		d.agent.onPlan(d.date.String(), planner.CopyStates(states), plan)
	}
	return d.postDocument(mesh.KindBaseline, baseline)
}

// baselineW is the power that the member is held to in a slot, before cover.
//
// Once the day is sealed, that is what the chain holds, which is the member's registered fallback if its baseline came
// too late. Until then the member counts on the baseline that it has signed.
func (d *day) baselineW(slot int) int64 {
	public := d.public()
	signed := d.readJournal().Baseline
	place := d.placeIn(public)
	sealed := public.Phase >= chain.Live

	switch {
	case place >= 0 && (sealed || signed == nil):
		return chain.UnpackSlot(public.Entries[place].Baseline, slot)
	case signed != nil:
		return chain.UnpackSlot(signed.Watts, slot)
	default:
		return 0
	}
}
