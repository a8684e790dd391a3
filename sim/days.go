package sim

import (
	"context"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
)

// communityDay gives what the community made of one day, in memory or on a chain.
type communityDay func(ctx context.Context, day int) (results.Day, error)

// recordDays goes through a scenario's days. Each is recorded as soon as it has its
// comparisons, so an error loses no day that was finished.
func recordDays(
	ctx context.Context, cooperate communityDay, others *comparisons, recorder *results.Recorder, options Options,
) error {
	for index := range others.scenario.Calendar.Days() {
		day, err := cooperate(ctx, index)
		if err != nil {
			return err
		}
		options.reportProgress(index, "comparing", 0, 1)
		if err := others.addTo(ctx, &day); err != nil {
			return err
		}
		if err := recorder.Add(day); err != nil {
			return err
		}
	}
	return nil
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
