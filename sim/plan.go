package sim

import (
	"context"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner"
)

// perfectForesight is the forecast error of a world that turns out as forecast.
const perfectForesight = 0

// Plan agrees on each day's plan in memory. Each day starts where the last plan
// ended. With an error, it also gives the days that were finished.
func Plan(ctx context.Context, s *scenario.Scenario, options Options) (*results.Recorder, error) {
	recorder, err := results.NewRecorder(describeForResults(s), options.Out, options.Protocol, nil)
	if err != nil {
		return nil, err
	}
	others, err := newComparisons(s, perfectForesight)
	if err != nil {
		return nil, err
	}

	community := &memoryCommunity{scenario: s, options: options}
	for _, member := range s.Members {
		community.states = append(community.states, member.Start(s.Calendar))
	}
	return recorder, recordDays(ctx, community.planDay, others, recorder, options)
}

// memoryCommunity plans with no chain, no sockets and no lived days.
type memoryCommunity struct {
	scenario *scenario.Scenario
	options  Options
	// states holds each member's devices at the start of the next day.
	states [][]planner.State
}

func (c *memoryCommunity) planDay(ctx context.Context, index int) (results.Day, error) {
	terms := Guidance(c.scenario, index, c.options.Protocol, c.options.Shuffle)
	reportRounds := func(rounds int, _ consensus.Progress) {
		c.options.reportProgress(index, "planning", rounds, terms.MostRounds())
	}
	reportRounds(0, consensus.Progress{})

	members, err := c.newMembers(ctx, index, terms)
	if err != nil {
		return results.Day{}, err
	}
	coordinator, err := consensus.PlanInMemory(ctx, terms, members, reportRounds)
	if err != nil {
		return results.Day{}, err
	}

	day := agreedDay(index, coordinator)
	day.Plan = make([]*physics.Trace, len(members))
	err = parallel.Each(ctx, len(members), func(i int) error {
		day.Plan[i] = replayDay(c.scenario, i, index, c.states[i], members[i].Plan())
		// A member's solver is most of the memory, so it is let go as the traces come.
		members[i] = nil
		return nil
	})
	return day, err
}

func (c *memoryCommunity) newMembers(
	ctx context.Context, day int, terms *consensus.Terms,
) ([]*consensus.Member, error) {
	horizon := c.scenario.Horizon(day)
	members := make([]*consensus.Member, len(c.scenario.Members))
	err := parallel.Each(ctx, len(members), func(i int) error {
		problem, err := planner.NewProblem(c.scenario.Members[i].Building, c.states[i], horizon)
		if err != nil {
			return err
		}
		members[i] = consensus.NewMember(terms, i, problem)
		return nil
	})
	return members, err
}
