package consensus

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

func threeJobs(terms *Terms) []*Member {
	var members []*Member
	for place := range terms.Members {
		building := planner.Building{Name: "house", Devices: []planner.Device{newJob(6)}}
		members = append(members, NewMember(terms, place, newProblem(building, terms.Slots())))
	}
	return members
}

func TestMembersKeepThePlansOfTheAgreedTotal(t *testing.T) {
	for _, protocol := range []Protocol{Rounds, Turns} {
		terms := twoSlots(protocol)
		terms.Quadratic = []float64{0.02, 0.02}
		members := threeJobs(terms)

		watched := 0
		coordinator, err := PlanInMemory(t.Context(), terms, members, func(rounds int, _ Progress) { watched = rounds })
		if err != nil {
			t.Fatal(err)
		}

		var kept Report
		for _, member := range members {
			kept.Add(Report{Watts: Watts(member.Plan()[0])})
		}
		// Two jobs in the cheap slot cost 7.8. All three there cost 10.08, and one 8.4.
		want := []int64{12_000, 6000}
		if !slices.Equal(kept.Watts, want) || !slices.Equal(coordinator.Best().Watts, want) {
			t.Errorf("%v: members keep %v and agreed on %v, want %v", protocol, kept.Watts, coordinator.Best().Watts, want)
		}
		if watched != len(coordinator.History()) {
			t.Errorf("%v: %d of %d rounds were watched", protocol, watched, len(coordinator.History()))
		}
	}
}

func TestPlanningStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	terms := twoSlots(Rounds)

	coordinator, err := PlanInMemory(ctx, terms, threeJobs(terms), func(int, Progress) { cancel() })
	if !errors.Is(err, context.Canceled) || len(coordinator.History()) != 1 {
		t.Errorf("got %v after %d rounds, want a cancellation after 1", err, len(coordinator.History()))
	}
}
