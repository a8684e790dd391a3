package agent

import (
	"context"
	"errors"
	"slices"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// Package tracking finds a slot's set-points. This file tells it what the member knows, and holds it to the clock.

// decide returns a slot's set-points before ctx ends, or nil and the reason.
func (c *controller) decide(ctx context.Context, slot int) ([]float64, error) {
	situation, err := c.situation(slot)
	if err != nil {
		return nil, err
	}
	decision, err := inTime(ctx, func() (tracking.Decision, error) { return c.solve(ctx, situation) })
	if err != nil {
		c.day.agent.counters.failedSolves.Add(1)
		return nil, err
	}

	if c.day.agent.tracking != TrackCommunity {
		return decision.Setpoints, nil
	}

	c.day.cover(ctx, decision.Offer, slot)
	heard := c.day.lastHeard()
	setpoints, err := inTime(ctx, func() ([]float64, error) { return c.reconsider(decision, heard), nil })
	if err != nil {
		// Waiting for a silent peer's cover can use up the time, which is no fault of the solver.
		c.day.log.Debug("no time to answer the community's error", "slot", slot)
		return decision.Setpoints, nil
	}
	return setpoints, nil
}

// reconsider answers the slot's cover. If the solve fails, the decision's set-points stand.
func (c *controller) reconsider(decision tracking.Decision, heard tracking.Heard) []float64 {
	setpoints, err := decision.Reconsider(heard)
	if err != nil {
		c.day.agent.counters.failedSolves.Add(1)
		c.day.log.Warn("cannot answer the community's error", "slot", heard.Slot, "cause", err)
	}
	return setpoints
}

// situation observes the building, and adds what the journal and the chain hold.
func (c *controller) situation(slot int) (tracking.Situation, error) {
	d := c.day

	stored := d.readJournal()
	if len(stored.Plan) != c.building.Rows() {
		return tracking.Situation{}, errors.New("there is no plan")
	}
	now, err := d.agent.site.Observe(c.siteSlot(slot))
	if err != nil {
		return tracking.Situation{}, err
	}

	return tracking.Situation{
		Building:    c.building,
		Day:         c.horizon,
		Forecast:    now.Forecast,
		Slot:        slot,
		States:      now.States,
		Plan:        stored.Plan,
		AgreedW:     stored.AgreedW,
		SpreadW:     stored.spreadW(),
		BaselineW:   d.baselineW(slot),
		ConnectionW: d.agent.connectionW,
		ReadingsW:   stored.ReadingsW,
		TotalsW:     totalsBefore(d.public(), slot),
		Agreement:   d.agreement,
		Heard:       d.lastHeard(),
	}, nil
}

// totalsBefore is the community's power in the slots that have ended. One that was not reported counts as planned.
func totalsBefore(public *chain.Day, slot int) []int64 {
	totalsW := slices.Clone(public.Plan[:min(slot, len(public.Plan))])
	for earlier := range totalsW {
		if reading, isReported := public.Readings[earlier]; isReported {
			totalsW[earlier] = reading.TotalW
		}
	}
	return totalsW
}

// agreement is the day's plan as the chain has it. The rounds of a sealed day cannot change, so they are replayed once.
func (d *day) agreement() (tracking.Agreement, error) {
	known := d.sealedAgreement.Load()
	if known != nil {
		return *known, nil
	}

	public := d.public()
	coordinator, err := public.ReplayRounds()
	if err != nil {
		return tracking.Agreement{}, err
	}
	agreement := tracking.Agreement{
		Terms:         coordinator.Terms(),
		Total:         coordinator.Best(),
		BandW:         public.Band,
		PenaltyPerKWh: public.Terms.PenaltyPerKWh(),
		Envelope:      coordinator.Envelope(),
	}
	if public.Phase >= chain.Live {
		d.sealedAgreement.Store(&agreement)
	}
	return agreement, nil
}

// solve replans if need be, and solves the tracking problem.
func (c *controller) solve(ctx context.Context, situation tracking.Situation) (tracking.Decision, error) {
	mode := tracking.Mode(c.day.agent.tracking)
	if tracking.NeedsReplan(mode, situation) {
		situation.Plan = c.day.replan(ctx, situation)
	}
	return tracking.Decide(mode, situation)
}

// inTime gives up on a solve when ctx ends. The solver cannot be interrupted, so it runs in a goroutine of its own,
// which is then left to finish alone.
func inTime[T any](ctx context.Context, solve func() (T, error)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := solve()
		done <- result{value: value, err: err}
	}()

	select {
	case <-ctx.Done():
		var none T
		return none, errors.New("the solver is late")
	case solved := <-done:
		return solved.value, solved.err
	}
}

// replan stores a new plan and returns it. If it finds none, it returns the last one.
func (d *day) replan(ctx context.Context, situation tracking.Situation) planner.Schedule {
	plan, err := tracking.Replan(situation)
	if err != nil {
		d.agent.counters.failedSolves.Add(1)
	} else {
		// If the solver was late, the slot has started without this plan.
		err = ctx.Err()
	}
	if err == nil {
		err = d.writeJournal(func(j *journal) { j.Plan = plan })
	}
	if err != nil {
		d.log.Warn("cannot plan again; the last plan stands", "slot", situation.Slot, "cause", err)
		return situation.Plan
	}
	d.agent.counters.replans.Add(1)
	return plan
}
