package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/learn/appliances"
)

func learnAppliancesCommand() *command {
	return &command{
		name:    "appliances",
		summary: "Learn how appliances run, and find them on the mains",
		description: "Needs the power of the mains and of each appliance's own meter, best for a month of minutes. " +
			"It finds each appliance's power states and usual runs, and tests how well the mains alone show them. " +
			"Those that run a programme become deferrable devices.",
		arguments: "FILE",
		flags: learnFlags(
			columnFlags("mains", "mains_w", "The power of the whole home"),
			[]cli.Flag{
				&cli.StringSliceFlag{
					Name:        "appliance",
					Usage:       "`COLUMN` An appliance's power; repeat it for each",
					DefaultText: "all that end in _w or _kw",
				},
				&cli.StringFlag{Name: "appliance-unit", Usage: "`UNIT` Their unit", DefaultText: "the headers'"},
				&cli.StringSliceFlag{
					Name:        "defer",
					Usage:       "`NAME` An appliance whose runs can wait; repeat it for each",
					DefaultText: "those that look like a programme",
				},
			},
			historyFlags(),
		),
		examples: []example{
			{does: "A file with mains_w, kettle_w and so on", line: "gridmoot learn appliances home.csv --out home"},
			{
				does: "Name the columns",
				line: "gridmoot learn appliances log.csv --mains Total --appliance Dryer",
			},
		},
		action: learning(learnAppliances),
	}
}

func learnAppliances(ctx context.Context, c *cli.Context) (*learn.Result, error) {
	source, err := openHistory(c)
	if err != nil {
		return nil, err
	}
	history, names, err := appliances.Read(source, appliances.Columns{
		Mains:         c.String("mains"),
		MainsUnit:     c.String("mains-unit"),
		Appliances:    c.StringSlice("appliance"),
		ApplianceUnit: c.String("appliance-unit"),
	})
	if err != nil {
		return nil, err
	}
	return appliances.Learn(ctx, history, names, c.StringSlice("defer"))
}
