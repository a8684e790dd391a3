package sim

import (
	"context"
	"log/slog"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/planner"
)

// Options say how to simulate.
type Options struct {
	// Out is the folder for the results. If it is empty, no file is written.
	Out      string
	Protocol consensus.Protocol
	// Shuffle seeds the order of turns.
	Shuffle int64
	// Progress, if set, hears what is going on, from one goroutine at a time.
	Progress func(Progress)

	// The rest is for Run.
	Tracking      agent.Tracking
	ForecastError float64
	// KeepChain keeps the chain's data in Out, for an audit.
	KeepChain bool
	Log       *slog.Logger
	// OnChain, if set, is called once the contracts are deployed, and with nil
	// before the chain stops.
	OnChain func(*chain.Follower)
}

// Simulation is Plan or Run.
type Simulation func(context.Context, *scenario.Scenario, Options) (*results.Recorder, error)

// Progress is how far one task has come. Total is an upper limit.
type Progress struct {
	Day         int
	Task        string
	Done, Total int
}

func (o Options) tell(day int, task string, done, total int) {
	if o.Progress != nil {
		o.Progress(Progress{day, task, done, total})
	}
}

// Plan agrees on each day's plan in memory. Each day starts where the last plan
// ended. With an error, it also gives the days that were finished.
func Plan(ctx context.Context, s *scenario.Scenario, o Options) (*results.Recorder, error) {
	recorder, err := results.NewRecorder(recorded(s), o.Out, o.Protocol, nil)
	if err != nil {
		return nil, err
	}
	others, err := newRivals(s, physics.NewWorld(setting(s), 0))
	if err != nil {
		return nil, err
	}
	states := make([][]planner.State, len(s.Members))
	for i, m := range s.Members {
		states[i] = m.Start(s.Calendar)
	}
	for index := range s.Calendar.Days() {
		day, err := planDay(ctx, s, o, index, states)
		if err == nil {
			_, err = others.live(ctx, o, &day, false)
		}
		if err == nil {
			err = recorder.Add(day)
		}
		if err != nil {
			return recorder, err
		}
	}
	return recorder, nil
}

func planDay(ctx context.Context, s *scenario.Scenario, o Options, index int, states [][]planner.State) (day results.Day, err error) {
	h, terms := s.Horizon(index), Guidance(s, index, o.Protocol, o.Shuffle)
	members, most := make([]*consensus.Member, len(s.Members)), terms.MostRounds()
	o.tell(index, "planning", 0, most)
	err = parallel.Each(ctx, len(members), func(i int) error {
		problem, err := planner.NewProblem(s.Members[i].Building, states[i], h)
		if err == nil {
			members[i] = consensus.NewMember(terms, i, problem)
		}
		return err
	})
	if err != nil {
		return day, err
	}
	c, err := consensus.PlanInMemory(ctx, terms, members, func(round int, _ consensus.Progress) { o.tell(index, "planning", round, most) })
	if err != nil {
		return day, err
	}
	day = results.Day{Index: index, History: c.History(), Slack: c.Slack(), Requests: c.Terms().Requests, Plan: make([]*physics.Trace, len(members))}
	return day, parallel.Each(ctx, len(members), func(i int) error {
		day.Plan[i], members[i] = physics.Replay(s.Members[i].Building, states[i], h, members[i].Plan(), s.Calendar.DayStart(index+1)), nil
		return nil
	})
}
