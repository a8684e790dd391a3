package sim

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
)

// Where a kept chain lies in the results. It takes the place of an earlier one
// only when there are results to go with it.
const (
	KeptChain    = "chain"
	pendingChain = "chain.partial"
)

// patience is long because nothing fails in one process, and a slow machine
// must get the same result as a fast one.
const patience = time.Hour

// Run plans, lives and settles each day. With an error, it also gives the days
// that were finished.
func Run(ctx context.Context, s *scenario.Scenario, o Options) (recorder *results.Recorder, err error) {
	if recorder, err = results.NewRecorder(recorded(s), o.Out, o.Protocol, &results.Tracking{Mode: string(o.Tracking), ForecastError: o.ForecastError}); err != nil {
		return nil, err
	}
	others, err := newRivals(s, physics.NewWorld(setting(s), o.ForecastError))
	if err != nil {
		return nil, err
	}
	if err := removeChain(o.Out, pendingChain); err != nil {
		return nil, err
	}
	f, err := NewFleet(ctx, s, o)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err = errors.Join(err, f.Close()); recorder.Summary.Days > 0 {
			err = errors.Join(err, keepChain(o, f.Follower.Deployment))
		}
	}()
	if o.OnChain != nil {
		o.OnChain(f.Follower)
		defer o.OnChain(nil)
	}
	ctx = f.Start(ctx)
	for index := range s.Calendar.Days() {
		day, err := f.RunDay(ctx, o, index, operator.Clock{Patience: patience})
		if err == nil {
			day.Lived.Alone, err = others.live(ctx, o, &day, true)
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

func removeChain(out, name string) error {
	if dir := filepath.Join(out, name); out != "" && devchain.Exists(dir) {
		return os.RemoveAll(dir)
	}
	return nil
}

func keepChain(o Options, d chain.Deployment) error {
	if err := removeChain(o.Out, KeptChain); err != nil || !o.KeepChain {
		return err
	}
	if err := os.Rename(filepath.Join(o.Out, pendingChain), filepath.Join(o.Out, KeptChain)); err != nil {
		return err
	}
	return operator.WriteDeployment(filepath.Join(o.Out, KeptChain, operator.DeploymentFile), d)
}

// RunDay schedules a day, waits until the agents have settled it, and reads it back.
func (f *Fleet) RunDay(ctx context.Context, o Options, index int, clock operator.Clock) (day results.Day, err error) {
	before := f.Follower.View().Block
	terms, err := DayTerms(f.scenario, index, Guidance(f.scenario, index, o.Protocol, o.Shuffle))
	if err != nil {
		return day, err
	}
	if err := operator.Schedule(ctx, f.Follower.Community, f.Operator, terms, clock); err != nil {
		return day, err
	}
	date := terms.Date
	v, err := f.Follower.Await(ctx, func(v *chain.View) bool {
		switch d := v.Days[date]; {
		case d == nil:
		case d.Phase <= chain.Baselines:
			o.tell(index, "planning", len(d.Rounds), int(d.Terms.MaxRounds))
		case d.Phase == chain.Live:
			o.tell(index, "living", d.Reported, int(d.Terms.Slots))
		default:
			o.tell(index, "settling", d.Filed, 2*len(d.Roster))
			return d.Phase == chain.Settled
		}
		return false
	})
	if err != nil {
		return day, err
	}
	if day, err = f.readBack(v.Days[date], index); err == nil {
		day.Lived.Chain.Transactions, day.Lived.Chain.Gas, err = f.Follower.Usage(ctx, before, v.Block)
	}
	return day, err
}

func (f *Fleet) readBack(public *chain.Day, index int) (results.Day, error) {
	c, err := public.ReplayRounds()
	if err != nil {
		return results.Day{}, err
	}
	lived := &results.Lived{}
	day := results.Day{Index: index, History: c.History(), Slack: c.Slack(), Requests: c.Terms().Requests, Lived: lived}
	for i, e := range public.Entries {
		plan, planned := f.plans.LoadAndDelete(planKey{i, index})
		if !planned || !e.Signed || e.Missing {
			return day, fmt.Errorf("%s took no part in %s", f.scenario.Members[i].Name, public.Date)
		}
		day.Plan, lived.Actual = append(day.Plan, plan.(*physics.Trace)), append(lived.Actual, f.Sites[i].Trace())
		lived.Bills = append(lived.Bills, results.DayBill{Energy: e.Energy, Penalty: e.Penalty, Reward: e.Reward})
	}
	for slot, band := range public.Band {
		if lived.BandKW = append(lived.BandKW, float64(band)/1000); public.Readings[slot].OutOfBand {
			lived.SlotsOutOfBand++
		}
	}
	return day, nil
}
