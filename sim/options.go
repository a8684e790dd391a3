package sim

import (
	"context"
	"log/slog"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
)

// Simulation is [Plan] or [Run].
type Simulation func(context.Context, *scenario.Scenario, Options) (*results.Recorder, error)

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

	Tracking agent.Tracking
	// ForecastError scales the scenario's errors. 0 is perfect foresight.
	ForecastError float64
	// KeepChain keeps the chain's data in Out, for an audit.
	KeepChain bool
	// Log, if set, hears the agents.
	Log *slog.Logger
	// OnChain, if set, is called once the contracts are deployed, and with nil
	// before the chain stops.
	OnChain func(*chain.Follower)
}

// Progress is how far one task has come.
type Progress struct {
	// Day counts from 0.
	Day  int
	Task string
	// Total is an upper limit: a task can end before Done reaches it.
	Done, Total int
}

func (o Options) reportProgress(day int, task string, done, total int) {
	if o.Progress != nil {
		o.Progress(Progress{Day: day, Task: task, Done: done, Total: total})
	}
}
