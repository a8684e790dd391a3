package sim

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// patience is how long members wait for each other. It is long because nothing fails
// in one process, and a slow machine must get the same result as a fast one.
const patience = time.Hour

// Run plans, lives and settles each day, with a chain and an agent for each member.
// With an error, it also gives the days that were finished.
func Run(ctx context.Context, s *scenario.Scenario, options Options) (*results.Recorder, error) {
	if s.NoChain != nil {
		return nil, s.NoChain
	}
	recorder, err := newLivedRecorder(s, options)
	if err != nil {
		return nil, err
	}
	others, err := newOthers(s, options, physics.NewWorld(s.Setting(), options.ForecastError))
	if err != nil {
		return nil, err
	}
	if err := removeChain(options.Out, pendingChain); err != nil {
		return nil, err
	}
	cluster, err := newCluster(ctx, s, options)
	if err != nil {
		return nil, err
	}

	runErr := cluster.runDays(ctx, others, recorder)
	closeErr := cluster.close()
	var keepErr error
	if recorder.Summary.Days > 0 {
		keepErr = replaceKeptChain(options, cluster.follower.Deployment)
	}
	return recorder, errors.Join(runErr, closeErr, keepErr)
}

func (c *cluster) runDays(ctx context.Context, others *others, recorder *results.Recorder) error {
	if c.options.OnChain != nil {
		c.options.OnChain(c.follower)
		defer c.options.OnChain(nil)
	}
	running := c.start(ctx)
	return recordDays(running, c.runDay, others, recorder.Add)
}

// runDay plays the operator: it schedules a day, waits until the agents have settled
// it, and reads it back.
func (c *cluster) runDay(ctx context.Context, index int) (results.Day, error) {
	blockBefore := c.follower.View().Block
	failedBefore := c.failedSolves()
	guidance := Guidance(c.scenario, index, c.options.Protocol, c.options.Shuffle)
	terms, err := DayTerms(c.scenario, index, AfterPeak(guidance, c.scenario, index, c.peakW))
	if err != nil {
		return results.Day{}, err
	}
	clock := operator.Clock{Patience: patience}
	if err := operator.Schedule(ctx, c.follower.Community, c.operatorKey, terms, clock); err != nil {
		return results.Day{}, err
	}

	view, err := c.follower.Await(ctx, func(view *chain.View) bool {
		onChain := view.Days[terms.Date]
		if onChain == nil {
			return false
		}
		c.reportPhase(index, onChain)
		return onChain.Phase == chain.Settled
	})
	if err != nil {
		return results.Day{}, err
	}

	c.peakW = view.Days[terms.Date].PeakW()
	day, err := c.readBack(index, view.Days[terms.Date])
	if err != nil {
		return results.Day{}, err
	}
	day.FailedSolves = c.failedSolves() - failedBefore
	usage := day.Lived.Chain
	usage.Transactions, usage.Gas, err = c.follower.Usage(ctx, blockBefore, view.Block)
	return day, err
}

// failedSolves sums the agents' counts so far.
func (c *cluster) failedSolves() int {
	total := 0
	for _, memberAgent := range c.agents {
		total += int(memberAgent.Counts().FailedSolves)
	}
	return total
}

func (c *cluster) reportPhase(index int, onChain *chain.Day) {
	// Filing the statements is only the first of two steps. The bills follow it.
	const settlingSteps = 2

	switch {
	case onChain.Phase <= chain.Baselines:
		c.options.reportRounds(index, len(onChain.Rounds), int(onChain.Terms.MaxRounds))
	case onChain.Phase == chain.Live:
		c.options.reportProgress(index, "living", onChain.Reported, int(onChain.Terms.Slots))
	default:
		c.options.reportProgress(index, "settling", onChain.Filed, settlingSteps*len(onChain.Roster))
	}
}

// readBack joins what the chain holds of a settled day with what only the buildings
// know: each device's plan, and what it really did.
func (c *cluster) readBack(index int, onChain *chain.Day) (results.Day, error) {
	coordinator, err := onChain.ReplayRounds()
	if err != nil {
		return results.Day{}, err
	}
	lived := &results.Lived{Chain: &results.Chain{}}
	day := agreedDay(index, coordinator)
	day.Lived = lived

	for member, entry := range onChain.Entries {
		plan := c.takePlan(member, index)
		if plan == nil || !entry.Signed || entry.Missing {
			return results.Day{}, fmt.Errorf("%s took no part in %s", c.scenario.Members[member].Name, onChain.Date)
		}
		day.Plan = append(day.Plan, plan)
		lived.Actual = append(lived.Actual, c.sites[member].Trace())
		lived.Bills = append(lived.Bills, results.BillOf(entry))
	}

	for slot, bandW := range onChain.Band {
		lived.BandKW = append(lived.BandKW, units.KW(bandW))
		if onChain.Readings[slot].OutOfBand {
			lived.SlotsOutOfBand++
		}
	}
	return day, nil
}
