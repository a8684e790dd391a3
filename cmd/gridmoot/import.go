package main

import (
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/citylearn"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

func importCommand() *command {
	examples := []example{{
		does: "Make citylearn/scenario.yaml from a downloaded data set",
		line: "gridmoot import citylearn citylearn_challenge_2022_phase_1",
	}}
	cityLearn := &command{
		name:    "citylearn",
		summary: "Import a CityLearn 2022 data set",
		description: "Takes the loads, PV, batteries, prices and carbon of the data set in DIR, " +
			"and prints what it leaves out.",
		arguments: "DIR",
		flags: []cli.Flag{&cli.StringFlag{
			Name:  "out",
			Value: "citylearn",
			Usage: "`PATH` Folder for " + scenarioFile + " and its data, or the name of a .yaml file",
		}, jsonFlag()},
		examples: examples,
		action:   importCityLearn,
	}

	meters := importMetersCommand()
	return &command{
		name:     "import",
		summary:  "Turn meter exports, or another tool's data set, into a scenario",
		families: []family{{heading: "Commands", commands: []*command{meters, cityLearn}}},
		examples: append(meters.examples[:1:1], examples...),
	}
}

func importCityLearn(c *cli.Context) error {
	converted, err := work.Abandonable(c.Context, func() (citylearn.Import, error) {
		return citylearn.Convert(c.Args().First())
	})
	if err != nil {
		return err
	}

	scenarioPath := c.String("out")
	extension := filepath.Ext(scenarioPath)
	if extension != ".yaml" && extension != ".yml" {
		scenarioPath = filepath.Join(scenarioPath, scenarioFile)
	}
	dir := filepath.Dir(scenarioPath)
	dataPath := filepath.Join(dir, citylearn.DataFile)

	// Both are checked before either is written, so that a refusal leaves nothing behind.
	for _, path := range []string{scenarioPath, dataPath} {
		if exists(path) {
			return input.Errorf(path, 0, "the file exists, and is left as it is; choose another folder with --out")
		}
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	if err := createFile(dataPath, converted.Data); err != nil {
		return err
	}
	if err := createFile(scenarioPath, converted.Scenario); err != nil {
		return err
	}
	if _, err := scenario.Load(scenarioPath); err != nil {
		return err
	}

	printf(c.App.Writer, "Wrote %s: %s, %s. Left out:\n",
		scenarioPath, plural(converted.Members, "member"), plural(converted.Days, "day"))
	for _, part := range converted.LeftOut {
		printf(c.App.Writer, "  - %s\n", part)
	}
	return printJSON(c, cityLearnResult{
		File:    scenarioPath,
		Members: converted.Members,
		Days:    converted.Days,
		LeftOut: converted.LeftOut,
	})
}
