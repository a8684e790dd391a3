package agent

import (
	"context"
	"errors"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

// plan waits for the day to open, takes part in its rounds, and signs the member's baseline.
func (d *day) plan(ctx context.Context) error {
	// A site may have to fetch the day's forecasts, and should not do so during the first round. An error comes again.
	if d.public().Phase == chain.Scheduled {
		_, _, _ = d.agent.site.Outlook(d.date.String())
	}
	public, err := d.await(ctx, isOpened)
	if err != nil {
		return err
	}
	place := d.placeIn(public)
	if place < 0 {
		return nil
	}

	// After a restart, the baseline may be signed already.
	signed := d.readJournal().Baseline
	if signed != nil {
		return d.postDocument(mesh.KindBaseline, signed)
	}
	// A member that was away for the whole day has nothing left to plan.
	if public.Phase > chain.Live {
		return nil
	}

	terms, err := public.PlanningTerms()
	if err != nil {
		return err
	}
	building, horizon, err := d.outlook(terms.Slots())
	if err != nil {
		return err
	}
	if terms.Network != nil && !terms.Network.Seats(building.Name) {
		d.log.Warn("the operator's network does not list this building, so its plan ignores the network's limits")
	}
	states := d.statesAtMidnight(building, horizon)

	// A member's answer depends on all rounds before it. So when rounds are voided, the member starts afresh, and
	// works through the ones that stand.
	for {
		problem, err := planner.NewProblem(building, states, horizon)
		if err != nil {
			return err
		}
		rounds := newNegotiation(d, terms, place, problem)
		agreed, err := rounds.run(ctx)
		if errors.Is(err, errVoided) {
			continue
		}
		if err != nil {
			return err
		}
		return d.signBaseline(building, states, horizon, agreed, public.AgreedPrices(rounds.coordinator))
	}
}

// statesAtMidnight predicts the devices' states at the start of the day. A day is usually planned before the day
// before it has ended, so the present states are carried through the rest of that day's plan.
func (d *day) statesAtMidnight(building planner.Building, horizon planner.Horizon) []planner.State {
	var runningPlan planner.Schedule
	planStart := horizon.First
	previous := d.previousDay()
	if previous != nil && !isClosed(previous.lived) {
		runningPlan = previous.readJournal().Plan
		dayBefore := max(0, horizon.Calendar.Day(horizon.First)-1)
		planStart = horizon.Calendar.DayStart(dayBefore)
	}

	now, err := d.agent.site.Observe(planStart)
	if err != nil {
		d.log.Warn("planning from estimated states", "cause", err)
	}
	for slot := now.Slot; slot < horizon.First; slot++ {
		setpoints := plannedSetpoints(building, runningPlan, slot-planStart)
		building.Follow(now.States, horizon.Moment(slot), setpoints, setpoints, nil)
	}
	return now.States
}

// plannedSetpoints is one slot of a plan. It is all zeros if the plan is for other devices, or does not reach the slot.
func plannedSetpoints(building planner.Building, plan planner.Schedule, slot int) []float64 {
	if len(plan) == building.Rows() && slot < len(plan[0]) {
		return plan.Column(slot)
	}
	return make([]float64, len(building.Devices))
}
