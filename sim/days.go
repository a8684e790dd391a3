package sim

import (
	"cmp"
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
)

// communityDay gives what the community made of one day, in memory or on a chain.
type communityDay func(ctx context.Context, day int) (results.Day, error)

// noCommunity stands in for the cooperative strategy when that is left out.
func noCommunity(_ context.Context, index int) (results.Day, error) {
	return results.Day{Index: index}, nil
}

// recordDays goes through a scenario's days. Each is recorded as soon as every strategy
// has been through it, so an error loses no day that was finished.
func recordDays(ctx context.Context, cooperate communityDay, others *others, record func(results.Day) error) error {
	for index := range others.scenario.Calendar.Days() {
		day, err := followAll(ctx, index, cooperate, others)
		if err != nil {
			return err
		}
		if err := record(day); err != nil {
			return err
		}
	}
	return nil
}

// recordDaysAside is recordDays with each day recorded while the next goes on, which spares the
// other cores the wait. Nothing else may use the recorder until it returns.
func recordDaysAside(ctx context.Context, cooperate communityDay, others *others, recorder *results.Recorder) error {
	var recording errgroup.Group
	err := recordDays(ctx, cooperate, others, func(day results.Day) error {
		if err := recording.Wait(); err != nil {
			return err
		}
		recording.Go(func() error { return recorder.Add(day) })
		return nil
	})
	// A day that could not be recorded came before whatever else went wrong.
	return cmp.Or(recording.Wait(), err)
}

// followAll takes the community and the other strategies through a day, as a rule side by side.
func followAll(ctx context.Context, index int, cooperate communityDay, others *others) (results.Day, error) {
	ctx, cancel := context.WithCancel(ctx)
	startOthers := sync.OnceValue(func() <-chan followed { return others.start(ctx, index) })
	defer func() {
		cancel()
		for range startOthers() {
			// Nothing may still be running once the day has failed.
		}
	}()

	if !others.goLast {
		startOthers()
	}
	day, err := cooperate(ctx, index)
	if err != nil {
		return results.Day{}, err
	}
	err = others.addTo(&day, startOthers())
	return day, err
}

// newLivedRecorder is a recorder for days that are lived.
func newLivedRecorder(s *scenario.Scenario, options Options) (*results.Recorder, error) {
	return results.NewRecorder(describeForResults(s), options.Out, options.Protocol, options.trackingForResults())
}

// agreedDay starts a day's results with how its planning went.
func agreedDay(index int, coordinator *consensus.Coordinator) results.Day {
	return results.Day{
		Index:    index,
		History:  coordinator.History(),
		Slack:    coordinator.Slack(),
		Requests: coordinator.Terms().Requests,
	}
}
