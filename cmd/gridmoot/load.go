package main

import (
	"context"
	"os"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/footprint"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// builtInNote ends the description of a command whose scenario is optional.
const builtInNote = "With no SCENARIO, it uses the built-in community."

// loadScenario reads the scenario that the command's argument names, or the built-in one, and builds it.
func loadScenario(c *cli.Context, variant scenario.Variant) (*scenario.Scenario, error) {
	file, err := openScenario(c, c.Args().First())
	if err != nil {
		return nil, err
	}
	return buildScenario(c, file, variant)
}

func openScenario(c *cli.Context, path string) (*scenario.File, error) {
	return work.Abandonable(c.Context, func() (*scenario.File, error) { return scenario.Open(path) })
}

// buildScenario applies --seed, --start and --days, where the command has them, and shows the scenario's warnings.
func buildScenario(c *cli.Context, file *scenario.File, variant scenario.Variant) (*scenario.Scenario, error) {
	variant, err := withVariantFlags(c, variant)
	if err != nil {
		return nil, err
	}
	s, err := withProgress(c, func(ctx context.Context) (*scenario.Scenario, error) {
		return file.BuildWithin(ctx, variant)
	})
	if err != nil {
		return nil, err
	}
	printWarnings(c.App.ErrWriter, s.Warnings)
	return s, nil
}

// buildFor is buildScenario for a command with --memory. It first refuses a job that cannot fit.
func buildFor(c *cli.Context, file *scenario.File, job footprint.Job) (*scenario.Scenario, error) {
	survey, err := surveyScenario(c, file, scenario.Variant{})
	if err != nil {
		return nil, err
	}
	if err := checkFits(c, file, survey, job); err != nil {
		return nil, err
	}
	if !survey.IsComplete() {
		return buildScenario(c, file, scenario.Variant{})
	}
	printWarnings(c.App.ErrWriter, survey.Outline.Warnings)
	return survey.Outline, nil
}

// surveyScenario applies the flags that buildScenario does, and shows no warning.
func surveyScenario(c *cli.Context, file *scenario.File, variant scenario.Variant) (*scenario.Survey, error) {
	variant, err := withVariantFlags(c, variant)
	if err != nil {
		return nil, err
	}
	return withProgress(c, func(ctx context.Context) (*scenario.Survey, error) { return file.Survey(ctx, variant) })
}

func withVariantFlags(c *cli.Context, variant scenario.Variant) (scenario.Variant, error) {
	if c.IsSet("seed") {
		variant.Seed = new(c.Int64("seed"))
	}
	if c.IsSet("start") {
		variant.Start = *c.Timestamp("start")
		if variant.Start.Year() < scenario.FirstYear || variant.Start.Year() > scenario.LastYear {
			return variant, badInput("--start must be from %d to %d", scenario.FirstYear, scenario.LastYear)
		}
	}
	if c.IsSet("days") {
		variant.Days = c.Int("days")
		if variant.Days < 1 || variant.Days > scenario.MaxDays {
			return variant, badInput("--days must be from 1 to %d", scenario.MaxDays)
		}
	}
	return variant, nil
}

// scenarioName is what reports call the command's scenario.
func scenarioName(c *cli.Context) string {
	return scenario.NameOf(c.Args().First())
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
