package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/citylearn"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

func importCommand() *cli.Command {
	return &cli.Command{
		Name: "import", Usage: "turn another tool's data set into a scenario",
		Subcommands: []*cli.Command{{
			Name: "citylearn", Usage: "import a CityLearn 2022 data set: loads, PV, batteries, prices and carbon", ArgsUsage: "DIR", Action: importCityLearn,
			Flags: []cli.Flag{&cli.StringFlag{Name: "out", Value: "citylearn", Usage: "`DIR` for scenario.yaml and its data, or the name of a .yaml file"}},
		}},
	}
}

func importCityLearn(c *cli.Context) error {
	made, err := citylearn.Convert(c.Args().First())
	if err != nil {
		return err
	}
	path := c.String("out")
	if extension := filepath.Ext(path); extension != ".yaml" && extension != ".yml" {
		path = filepath.Join(path, "scenario.yaml")
	}
	data := filepath.Join(filepath.Dir(path), citylearn.DataFile)
	for _, taken := range []string{path, data} {
		if exists(taken) {
			return input.Errorf(taken, 0, "the file exists, and is left as it is; choose another folder with --out")
		}
	}
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), create(data, made.Data), create(path, made.Scenario)); err != nil {
		return err
	}
	if _, err := scenario.Load(path); err != nil {
		return err
	}
	say(c.App.Writer, "Wrote %s: %s, %s. Left out:\n", path, plural(made.Members, "member"), plural(made.Days, "day"))
	for _, what := range made.LeftOut {
		say(c.App.Writer, "  - %s\n", what)
	}
	return nil
}
