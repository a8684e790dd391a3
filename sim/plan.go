package sim

import (
	"context"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner"
)

// Plan agrees on each day's plan in memory. Each day starts where the last plan
// ended. With an error, it also gives the days that were finished.
func Plan(ctx context.Context, s *scenario.Scenario, options Options) (*results.Recorder, error) {
	recorder, err := results.NewRecorder(describeForResults(s), options.Out, options.Protocol, nil)
	if err != nil {
		return nil, err
	}
	others, err := newOthers(s, options, asForecast)
	if err != nil {
		return nil, err
	}
	others.goLast = ComparesLast(s)
	community, err := newFleet(s, results.Cooperative, options, asForecast)
	if err != nil {
		return nil, err
	}
	return recorder, recordDaysAside(ctx, community.cooperate, others, recorder)
}

// ComparesLast tells whether [Plan] follows the other strategies after the community, and not beside it. A large
// community keeps all cores busy by itself, and the others can then use the memory that its problems have left.
func ComparesLast(s *scenario.Scenario) bool {
	const manyMembers = 500
	return len(s.Members) >= manyMembers
}

// cooperate takes the members through a day as a community, with no chain and no sockets.
func (f *fleet) cooperate(ctx context.Context, index int) (results.Day, error) {
	present := f.rosterOn(index)
	cooperate := present.cooperateAsOne
	if f.scenario.Sharing != nil {
		cooperate = present.cooperateByKeys
	}
	day, err := cooperate(ctx, index)
	if err != nil {
		return results.Day{}, err
	}

	present.widenDay(&day)
	day.FailedSolves = f.takeFailedSolves()
	f.notePeaks(day.Cooperative())
	return day, nil
}

// cooperateAsOne is for a community with one contract, whose bill the members share.
func (f *fleet) cooperateAsOne(ctx context.Context, index int) (results.Day, error) {
	terms := afterPeak(Guidance(f.scenario, index, f.options.Protocol, f.options.Shuffle), f.scenario, index, f.peak)
	newProblem := func(member int) (*planner.Problem, error) { return f.newProblem(member, index) }
	coordinator, plans, err := f.agree(ctx, index, terms, newProblem)
	if err != nil {
		return results.Day{}, err
	}

	day := agreedDay(index, coordinator)
	day.Plan, err = f.replayAll(ctx, index, plans)
	if err != nil {
		return results.Day{}, err
	}

	if f.world == nil {
		day.PlannedBills = f.billPlan(index, coordinator, day.Plan)
		return day, nil
	}
	day.Lived, err = f.liveTogether(ctx, index, coordinator, plans)
	return day, err
}

// problemMaker gives the problem of one of those who take part in a protocol.
type problemMaker func(member int) (*planner.Problem, error)

// agree runs the day's protocol, and gives each member's part of the plan.
func (f *fleet) agree(
	ctx context.Context, day int, terms *consensus.Terms, newProblem problemMaker,
) (*consensus.Coordinator, []planner.Schedule, error) {
	reportRounds := func(rounds int, _ consensus.Progress) {
		f.options.reportRounds(day, rounds, terms.MostRounds())
	}
	reportRounds(0, consensus.Progress{})

	members, err := newMembers(ctx, terms, newProblem)
	if err != nil {
		return nil, nil, err
	}

	coordinator, err := consensus.PlanInMemory(ctx, terms, members, reportRounds)
	if err != nil {
		return nil, nil, err
	}
	// A member's solver is most of the memory, so only the plans are kept.
	plans := make([]planner.Schedule, len(members))
	for i, member := range members {
		plans[i] = member.Plan()
		f.failedSolves.Add(int64(member.FailedSolves()))
	}
	return coordinator, plans, nil
}

func newMembers(ctx context.Context, terms *consensus.Terms, newProblem problemMaker) ([]*consensus.Member, error) {
	members := make([]*consensus.Member, terms.Members)
	err := parallel.Each(ctx, len(members), func(member int) error {
		problem, err := newProblem(member)
		if err != nil {
			return err
		}
		members[member] = consensus.NewMember(terms, member, problem)
		return nil
	})
	return members, err
}
