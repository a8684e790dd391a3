package main

import (
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
)

// builtInNote ends the description of a command whose scenario is optional.
const builtInNote = "With no SCENARIO, it uses the built-in community."

// loadScenario reads the scenario that the command's argument names, or the built-in one, and builds it.
func loadScenario(c *cli.Context, variant scenario.Variant) (*scenario.Scenario, error) {
	file, err := scenario.Open(c.Args().First())
	if err != nil {
		return nil, err
	}
	return buildScenario(c, file, variant)
}

// buildScenario applies --seed, --start and --days, where the command has them, and shows the scenario's warnings.
func buildScenario(c *cli.Context, file *scenario.File, variant scenario.Variant) (*scenario.Scenario, error) {
	if c.IsSet("seed") {
		variant.Seed = new(c.Int64("seed"))
	}
	if c.IsSet("start") {
		variant.Start = *c.Timestamp("start")
		if variant.Start.Year() < scenario.FirstYear || variant.Start.Year() > scenario.LastYear {
			return nil, badInput("--start must be from %d to %d", scenario.FirstYear, scenario.LastYear)
		}
	}
	if c.IsSet("days") {
		variant.Days = c.Int("days")
		if variant.Days < 1 || variant.Days > scenario.MaxDays {
			return nil, badInput("--days must be from 1 to %d", scenario.MaxDays)
		}
	}

	s, err := file.Build(variant)
	if err != nil {
		return nil, err
	}
	printWarnings(c.App.ErrWriter, s.Warnings)
	return s, nil
}

// scenarioName is what reports call the command's scenario.
func scenarioName(c *cli.Context) string {
	if !c.Args().Present() {
		return scenario.BuiltInName
	}
	return filepath.Base(c.Args().First())
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
