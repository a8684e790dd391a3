package sim

import (
	"context"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// maxForecast is well beyond what forecasts know, and keeps an observation's size bounded.
const maxForecast = 7 * 24 * time.Hour

// Control is [Simulate] with the options' Controller in charge of all members but its Agents. The strategies live
// the same days beside it. With an error, it also gives the days that were finished.
func Control(ctx context.Context, s *scenario.Scenario, options Options) (*results.Recorder, error) {
	if err := checkControl(s, options); err != nil {
		return nil, err
	}

	setting := s.Setting()
	if options.ErrorSeed != nil {
		setting.Seed = *options.ErrorSeed
	}
	world := physics.NewWorld(setting, options.ForecastError)

	recorder, err := newControlledRecorder(s, options, setting.Seed)
	if err != nil {
		return nil, err
	}
	others, err := newOthers(s, options, world)
	if err != nil {
		return nil, err
	}
	outside, err := newOutside(s, options, world, recorder)
	if err != nil {
		return nil, err
	}

	err = recordDays(ctx, outside.liveDay, others, recorder.Add)
	if recorder.Summary.Days > 0 {
		if err := removeChain(options.Out, KeptChain); err != nil {
			return recorder, err
		}
	}
	if err != nil {
		return recorder, err
	}
	return recorder, outside.finish()
}

func checkControl(s *scenario.Scenario, options Options) error {
	mostSlots := int(maxForecast / s.Calendar.Step())
	if options.ForecastSlots < 0 || options.ForecastSlots > mostSlots {
		return input.Errorf("", 0, "a forecast can have from 1 to %d slots, which is a week", mostSlots)
	}

	for _, name := range options.Agents {
		if _, err := s.Member(name); err != nil {
			return err
		}
	}
	return nil
}

func newControlledRecorder(s *scenario.Scenario, options Options, errorSeed int64) (*results.Recorder, error) {
	// The list is never nil, so that JSON has [] and not null.
	agents := slices.Compact(slices.Sorted(slices.Values(options.Agents)))
	controlled := &results.Controlled{Agents: append([]string{}, agents...), ErrorSeed: errorSeed}
	return results.NewControlledRecorder(
		describeForResults(s), options.Out, options.Protocol, options.trackingForResults(), controlled)
}
