package agent

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

const (
	// trackingLookAhead is how far the tracker plans. It keeps a slot's problem small when the plan covers days.
	trackingLookAhead = 24 * time.Hour
	// reachShare is how far a member tries to move each way for its neighbours, as a share of its flexibility.
	reachShare = 0.25
)

// options are the set-points that a member can choose from in a slot. With local tracking, only best is set.
type options struct {
	// best keeps the building nearest to its target.
	best []float64
	// highest and lowest draw the most and the least power that the member offers to its neighbours.
	highest []float64
	lowest  []float64
	// expectedErrorKW is how far the building expects to be from its plan under best, from this slot on.
	expectedErrorKW []float64
	flexibilityKW   float64
}

// decide returns a slot's set-points before ctx ends, or nil and the reason.
func (c *controller) decide(ctx context.Context, slot int) ([]float64, error) {
	agent := c.day.agent

	plan := c.day.readJournal().Plan
	if len(plan) != c.building.Rows() {
		return nil, errors.New("there is no plan")
	}
	now, err := agent.site.Observe(c.siteSlot(slot))
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(slices.Concat(now.States...), math.IsNaN) {
		return nil, errors.New("a device's state is not a number")
	}
	if agent.tracking == TrackNone {
		return plan.Column(slot), nil
	}

	found, err := c.solveInTime(ctx, now, slot)
	if err != nil {
		return nil, err
	}
	if agent.tracking == TrackLocal {
		return found.best, nil
	}
	return c.cover(ctx, found, slot), nil
}

// solveInTime replans if need be, and solves the tracking problem. The solver cannot be interrupted, so it runs in a
// goroutine of its own, which is left to finish alone if ctx ends first.
func (c *controller) solveInTime(ctx context.Context, now Observation, slot int) (options, error) {
	type result struct {
		options options
		err     error
	}
	done := make(chan result, 1)
	go func() {
		plan := c.planToTrack(ctx, now, slot)
		found, err := c.track(plan, now, slot)
		done <- result{options: found, err: err}
	}()

	select {
	case <-ctx.Done():
		return options{}, errors.New("the solver is late")
	case solved := <-done:
		return solved.options, solved.err
	}
}

// track plans the slots ahead from the observed states, with the building's power as near to the plan as comfort
// allows. Only the first slot of the result is used.
func (c *controller) track(plan planner.Schedule, now Observation, slot int) (options, error) {
	lookAheadSlots := int(trackingLookAhead / c.horizon.Calendar.Step())
	end := min(len(plan[0]), slot+lookAheadSlots)
	planAhead := make(planner.Schedule, len(plan))
	for row := range plan {
		planAhead[row] = plan[row][slot:end]
	}
	tracker, err := planner.NewTracker(c.building, now.States, c.horizonAhead(now, slot, end), planAhead)
	if err != nil {
		return options{}, err
	}

	// shiftFrom can be empty, and stretch changes the first value, so a zero is added.
	shiftKW := append(slices.Clone(c.day.shiftFrom(slot)), 0)
	best, err := tracker.Steer(shiftKW)
	if err != nil {
		return options{}, err
	}
	found := options{best: best.Column(0)}
	if c.day.agent.tracking == TrackLocal {
		return found, nil
	}

	found.flexibilityKW = tracker.FlexibilityKW()
	found.expectedErrorKW = c.building.Net(best)
	for i, plannedKW := range c.building.Net(planAhead) {
		found.expectedErrorKW[i] -= plannedKW
	}

	found.highest = found.best
	found.lowest = found.best
	reachKW := reachShare * found.flexibilityKW
	if reachKW > 0 {
		found.highest = stretch(tracker, shiftKW, reachKW, found.best)
		found.lowest = stretch(tracker, shiftKW, -reachKW, found.best)
	}
	return found, nil
}

// stretch returns the set-points with which the building moves by up to moveKW in the first slot, or fallback if the
// solver fails.
func stretch(tracker *planner.Tracker, shiftKW []float64, moveKW float64, fallback []float64) []float64 {
	movedKW := slices.Clone(shiftKW)
	movedKW[0] += moveKW

	stretched, err := tracker.Steer(movedKW)
	if err != nil {
		return fallback
	}
	return stretched.Column(0)
}

// horizonAhead covers the slots from first up to end, with the observation's forecast.
func (c *controller) horizonAhead(now Observation, first, end int) planner.Horizon {
	horizon := c.horizon
	horizon.First = c.siteSlot(first)
	horizon.End = c.siteSlot(end)
	horizon.Forecast = now.Forecast
	return horizon
}
