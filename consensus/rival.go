package consensus

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner"
)

// ownSearch is how a member searches the plan that it makes alone. It gets as much effort as
// one in a community of that size does, or cooperation would be credited with a better search.
func (t *Terms) ownSearch() planner.Search {
	switch {
	case t.Members <= 1:
		return planner.Search{Effort: deepEffort}
	case t.isSmall():
		return planner.Search{Effort: firmTurnEffort, Gap: smallGap}
	}
	return planner.Search{Effort: t.limitEffort(quickEffort), Gap: quickGap, Quick: true}
}

// limitEffort gives each member of a large community its part of sharedEffort at most.
func (t *Terms) limitEffort(effort int) int {
	if !t.isLarge() {
		return effort
	}
	return min(effort, max(1, sharedEffort/t.Members))
}

// pace hurries the problem of a large community's member.
func (t *Terms) pace(problem *planner.Problem) {
	if t.isLarge() {
		problem.Hurry(t.limitEffort(quickEffort))
	}
}

// searchAlone finds a plan that a member makes with no messages.
func (t *Terms) searchAlone(problem *planner.Problem, objective planner.Objective) (planner.Found, error) {
	t.pace(problem)
	return problem.Search(objective, t.ownSearch())
}

// Alone is a building's best plan against the import and export prices only.
func Alone(terms *Terms, problem *planner.Problem) (planner.Schedule, error) {
	if _, err := terms.searchAlone(problem, terms.Meter()); err != nil {
		return nil, err
	}
	return problem.Schedule(), nil
}

// PeakAware is the plan of a building that sends no messages, and yet heeds the whole
// of the community's cost g. It pays g(N·e)/N for its power e, as if all N members did
// as it does. A request that counts from the baseline counts from the building's own, and
// the peak that the terms call paid must be its own too. On a network, it keeps within [Network.OwnShare].
//
// The terms that it returns are those of that building as a community of one.
func PeakAware(terms *Terms, problem *planner.Problem) (planner.Schedule, *Terms, error) {
	own := terms.perMember()
	name := problem.Building().Name
	_, err := terms.searchAlone(problem, terms.peakAwareObjective(own, name))
	if err == nil && own.needsBaseline() {
		own = own.withBaseline(Watts(problem.Building().Net(problem.Schedule())))
		_, err = terms.searchAlone(problem, terms.peakAwareObjective(own, name))
	}
	if err != nil {
		return nil, own, err
	}
	return problem.Schedule(), own, nil
}

// peakAwareObjective is the cost of a member's own terms. A lone member's plan is the
// community's, and so it is held to the same limits.
func (t *Terms) peakAwareObjective(own *Terms, member string) planner.Objective {
	nobodyElse := make([]float64, t.Slots())
	if t.isLone() {
		return newStrictCost(own).share(1, nobodyElse, 0)
	}
	objective := own.Share(1, nobodyElse, 0)
	objective.Fences = t.Network.OwnShare().Fences(member, make([]int64, t.Slots()), 0, t.Fine)
	return objective
}

// perMember is the terms of a community of one whose cost is g(N·e)/N.
func (t *Terms) perMember() *Terms {
	members := float64(t.Members)
	own := *t
	own.Members = 1
	own.Quadratic = scaled(t.Quadratic, members)
	own.Requests = slices.Clone(t.Requests)
	for i, request := range t.Requests {
		own.Requests[i].Floor = scaled(request.Floor, 1/members)
		own.Requests[i].Ceiling = scaled(request.Ceiling, 1/members)
	}
	return &own
}

func scaled(values []float64, factor float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), factor, values)
}
