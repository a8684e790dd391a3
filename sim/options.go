package sim

import (
	"context"
	"log/slog"
	"slices"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/sim/control"
)

// Simulation is [Plan], [Simulate], [Control] or [Run].
type Simulation func(context.Context, *scenario.Scenario, Options) (*results.Recorder, error)

// Options say how to simulate.
type Options struct {
	// Out is the folder for the results. If it is empty, no file is written.
	Out      string
	Protocol consensus.Protocol
	// Shuffle seeds the order of turns.
	Shuffle int64
	// Strategies are those to follow, or nil for all. Only Simulate and Control can leave out the
	// cooperative one, and Plan has no foresight.
	Strategies []results.Strategy
	// Progress, if set, hears what is going on, from one goroutine at a time.
	Progress func(Progress)

	// The rest is for days that are lived.

	Tracking agent.Tracking
	// ForecastError scales the scenario's synthetic errors.
	ForecastError float64
	// ComparesLearning also lives the days without learning, if any member learns.
	ComparesLearning bool
	// Log, if set, hears the members.
	Log *slog.Logger

	// The rest is for Control.

	Controller control.Controller
	// Agents names the members that Gridmoot runs.
	Agents []string
	// ForecastSlots is the length of an observation's lists, or 0 for 24 hours.
	ForecastSlots int
	// ErrorSeed, if not nil, draws the forecast errors in place of the scenario's seed.
	ErrorSeed *int64

	// The rest is for Run.

	// KeepChain keeps the chain's data in Out, for an audit.
	KeepChain bool
	// OnChain, if set, is called once the contracts are deployed, and with nil
	// before the chain stops.
	OnChain func(*chain.Follower)
}

// Progress is how far one task has come.
type Progress struct {
	// Day counts from 0.
	Day int
	// Task is "starting", "planning", "living", "settling" or "comparing".
	Task string
	// Total is an upper limit: a task can end before Done reaches it.
	Done, Total int
}

func (o Options) reportProgress(day int, task string, done, total int) {
	if o.Progress != nil {
		o.Progress(Progress{Day: day, Task: task, Done: done, Total: total})
	}
}

// reportRounds counts toward the rounds that most days need, and only then toward all that refining may add.
func (o Options) reportRounds(day, done, most int) {
	const usualRounds = 60
	total := most
	if o.Protocol != consensus.Turns && done < usualRounds {
		total = min(most, usualRounds)
	}
	o.reportProgress(day, "planning", done, total)
}

func (o Options) includes(strategy results.Strategy) bool {
	return o.Strategies == nil || slices.Contains(o.Strategies, strategy)
}

func (o Options) trackingForResults() *results.Tracking {
	return &results.Tracking{Mode: string(o.Tracking), ForecastError: o.ForecastError}
}

func (o Options) logger() *slog.Logger {
	if o.Log == nil {
		return slog.New(slog.DiscardHandler)
	}
	return o.Log
}
