package study

import (
	"context"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/study/pace"
	"github.com/gridmoot/gridmoot/internal/support/work"
	"github.com/gridmoot/gridmoot/sim"
)

// cell is one community of a study.
type cell struct {
	setting Setting
	size    int
	seed    int64
	// rollout is nil but in the search for a hosting capacity.
	rollout *scenario.Rollout
}

// variant is how the cell's community differs from the scenario's.
func (c cell) variant() scenario.Variant {
	variant := scenario.Variant{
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
	if c.rollout != nil {
		return variant.WithRollout(c.rollout.Equipment, c.rollout.Owners)
	}
	return variant
}

// runs are the variants of a cell's runs: one over all the days, or one for each sampled day.
func (s Sweep) runs(c cell) ([]scenario.Variant, error) {
	start, err := time.Parse(time.DateOnly, s.Start)
	if err != nil {
		return nil, err
	}

	variant := c.variant()
	if s.Every <= 1 {
		variant.Start = start
		variant.Days = s.Days
		return []scenario.Variant{variant}, nil
	}

	var variants []scenario.Variant
	for day := 0; day < s.Days; day += s.Every {
		variant.Start = start.AddDate(0, 0, day)
		variant.Days = 1
		variant.SampledDay = new(day)
		variants = append(variants, variant)
	}
	return variants, nil
}

// Check surveys the largest community of each setting, so that a fault shows before any work is done. accept can
// refuse each of them too.
func (s Sweep) Check(ctx context.Context, file *scenario.File, accept func(*scenario.Survey) error) error {
	for _, setting := range s.Settings {
		largest := cell{setting: setting, size: slices.Max(s.Sizes), seed: s.Seeds[0]}
		if err := s.checkCell(ctx, file, largest, accept); err != nil {
			return err
		}
		for _, equipment := range s.Hosting {
			if err := s.checkCell(ctx, file, largest.withRollout(equipment, largest.size), accept); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s Sweep) checkCell(ctx context.Context, file *scenario.File, c cell, accept func(*scenario.Survey) error) error {
	runs, err := s.runs(c)
	if err != nil {
		return err
	}
	survey, err := file.Survey(ctx, runs[0])
	if err != nil {
		return err
	}
	return accept(survey)
}

// studyCell finds all that a study stores of a cell.
func (s Sweep) studyCell(ctx context.Context, file *scenario.File, c cell) (storedCell, error) {
	trials := float64(len(s.Hosting)) * usualTrials(c.size)
	parts := work.Split(ctx, 1+trials)
	summary, err := s.runCell(parts.Next(1), file, c)
	if err != nil {
		return storedCell{}, err
	}
	capacities, err := s.hostingCapacities(parts.Next(trials), file, c)
	return storedCell{summary: summary, hosting: storedHosting{Version: hostingVersion, Capacities: capacities}}, err
}

// runCell takes a cell's community through the sweep's days.
func (s Sweep) runCell(ctx context.Context, file *scenario.File, c cell) (results.Summary, error) {
	runs, err := s.runs(c)
	if err != nil {
		return results.Summary{}, err
	}

	var sample results.Sample
	parts := work.Split(ctx, float64(len(runs)))
	for _, variant := range runs {
		recorder, err := s.runDays(parts.Next(1), file, c, variant)
		if err != nil {
			return results.Summary{}, err
		}
		if len(runs) == 1 {
			// It also has the figures of single members.
			return recorder.Summary, nil
		}
		sample.Add(recorder)
	}
	return sample.Summary(), nil
}

// runDays plans or lives days that follow each other.
func (s Sweep) runDays(
	ctx context.Context, file *scenario.File, c cell, variant scenario.Variant,
) (*results.Recorder, error) {
	// Beside its days, reading a community takes no time to speak of.
	community, err := file.BuildWithin(work.Unheard(ctx), variant)
	if err != nil {
		return nil, err
	}
	protocol, err := consensus.ParseProtocol(c.setting.Protocol)
	if err != nil {
		return nil, err
	}

	dayPace := pace.Planned
	if s.Lived != nil {
		dayPace = pace.Lived
	} else if sim.ComparesLast(community) {
		dayPace = pace.ComparedLast
	}
	options := sim.Options{Protocol: protocol, Strategies: strategies}
	options.Progress = func(step sim.Progress) {
		work.Report(ctx, "studying communities", dayPace.Share(step, community.Calendar.Days(), protocol))
	}
	if s.Lived == nil {
		return sim.Plan(ctx, community, options)
	}
	options.Tracking = agent.Tracking(s.Lived.Tracking)
	options.ForecastError = s.Lived.ForecastError
	return sim.Simulate(ctx, community, options)
}
