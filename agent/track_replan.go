package agent

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// baselinePullShare sets a light pull toward the agreed plan, as a share of the mean import price across the
	// member's flexibility. Leaving the baseline can be fined, so the member keeps to it where little is gained.
	baselinePullShare = 0.1
	// minFlexibilityKW keeps that pull finite for a building that has no flexibility.
	minFlexibilityKW = 1e-3
)

// planToTrack returns the plan that the building follows from a slot on. That is the stored plan, unless the building
// asks to plan again for cost when it is far off. Its baseline stays as it was signed.
func (c *controller) planToTrack(ctx context.Context, now Observation, slot int) planner.Schedule {
	d := c.day
	stored := d.readJournal()
	thresholdKW := c.building.ReplanKW
	if thresholdKW == nil || c.errorBeforeKW(stored, slot) < *thresholdKW {
		return stored.Plan
	}

	plan, err := c.replan(ctx, stored, now, slot)
	if err != nil {
		d.log.Warn("cannot plan again; the last plan stands", "slot", slot, "cause", err)
		return stored.Plan
	}
	d.agent.counters.replans.Add(1)
	return plan
}

// errorBeforeKW is how far the slot before the given one was from the plan, or 0 if there is no reading for it.
func (c *controller) errorBeforeKW(stored journal, slot int) float64 {
	before := slot - 1
	if before < 0 || before >= len(stored.ReadingsW) {
		return 0
	}
	plannedKW := c.building.Net(stored.Plan)[before]
	return math.Abs(units.KW(stored.ReadingsW[before]) - plannedKW)
}

// replan replaces the stored plan from a slot on, and returns the whole new plan.
func (c *controller) replan(ctx context.Context, stored journal, now Observation, slot int) (planner.Schedule, error) {
	horizon := c.horizonAhead(now, slot, len(stored.Plan[0]))
	rest, err := c.bestResponse(horizon, now.States, stored.AgreedW, slot)
	if err != nil {
		return nil, err
	}
	// If the solver was late, the slot has started without this plan.
	if err := ctx.Err(); err != nil {
		return nil, err
	}

	plan := make(planner.Schedule, len(rest))
	for row := range rest {
		plan[row] = slices.Concat(stored.Plan[row][:slot], rest[row])
	}
	if err := c.day.writeJournal(func(j *journal) { j.Plan = plan }); err != nil {
		return nil, err
	}
	return plan, nil
}

// bestResponse is the cheapest plan from a slot on, if all other members keep to what the rounds agreed on.
func (c *controller) bestResponse(
	horizon planner.Horizon, states []planner.State, agreedW []int64, slot int,
) (planner.Schedule, error) {
	agreement, err := c.day.public().ReplayRounds()
	if err != nil {
		return nil, err
	}
	terms := agreement.Terms()
	if terms.Slots() != len(agreedW) {
		return nil, errCalendar
	}
	totalW := agreement.Best().Watts
	if agreement.Best().Count == 0 {
		// Nothing was agreed, so the member is on its own.
		totalW = agreedW
	}

	problem, err := planner.NewProblem(c.building, states, horizon)
	if err != nil {
		return nil, err
	}
	objective := terms.Response(totalW, agreedW, slot)
	meanPrice := floats.Norm(terms.Import, 1) / float64(len(agreedW))
	pull := baselinePullShare * meanPrice / max(problem.FlexibilityKW(), minFlexibilityKW)
	for _, watts := range agreedW[slot:] {
		objective.Toward = append(objective.Toward, units.KW(watts))
		objective.Pull = append(objective.Pull, pull)
	}

	// The slot is waiting, so no effort goes into trying other starts of jobs or other on/off decisions.
	const searchEffort = 0
	if err := problem.Settle(objective, searchEffort); err != nil {
		return nil, err
	}
	return problem.Schedule(), nil
}
