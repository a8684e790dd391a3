package study

import (
	"context"
	"time"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/sim"
)

// cell is one community of a study.
type cell struct {
	setting Setting
	size    int
	seed    int64
}

// variant is how the cell's community differs from the scenario's.
func (c cell) variant() scenario.Variant {
	return scenario.Variant{
		Seed:          &c.seed,
		Houses:        c.size,
		PVShare:       c.setting.PVShare,
		EVShare:       c.setting.EVShare,
		BatteryShare:  c.setting.BatteryShare,
		HeatPumpShare: c.setting.HeatPumpShare,
		TankShare:     c.setting.TankShare,
		BaseLoad:      c.setting.BaseLoad,
		Programme:     c.setting.Programme,
	}
}

// runCell takes a cell's community through the sweep's days.
func (s Sweep) runCell(ctx context.Context, file *scenario.File, c cell) (results.Summary, error) {
	start, err := time.Parse(time.DateOnly, s.Start)
	if err != nil {
		return results.Summary{}, err
	}

	variant := c.variant()
	if s.Every <= 1 {
		variant.Start = start
		variant.Days = s.Days
		recorder, err := s.runDays(ctx, file, c, variant)
		if err != nil {
			return results.Summary{}, err
		}
		return recorder.Summary, nil
	}

	var sample results.Sample
	for day := 0; day < s.Days; day += s.Every {
		variant.Start = start.AddDate(0, 0, day)
		variant.Days = 1
		variant.SampledDay = &day
		recorder, err := s.runDays(ctx, file, c, variant)
		if err != nil {
			return results.Summary{}, err
		}
		sample.Add(recorder)
	}
	return sample.Summary(), nil
}

// runDays plans or lives days that follow each other.
func (s Sweep) runDays(
	ctx context.Context, file *scenario.File, c cell, variant scenario.Variant,
) (*results.Recorder, error) {
	community, err := file.Build(variant)
	if err != nil {
		return nil, err
	}
	protocol, err := consensus.ParseProtocol(c.setting.Protocol)
	if err != nil {
		return nil, err
	}

	options := sim.Options{Protocol: protocol, Strategies: strategies}
	if s.Lived == nil {
		return sim.Plan(ctx, community, options)
	}
	options.Tracking = agent.Tracking(s.Lived.Tracking)
	options.ForecastError = s.Lived.ForecastError
	return sim.Simulate(ctx, community, options)
}
