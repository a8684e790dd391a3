package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/learn/vehicle"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

func learnVehicleCommand() *command {
	return &command{
		name:    "vehicle",
		summary: "Learn when cars come, how long they stay and what they take",
		description: "Needs a row for each charging session. It finds each user's arrival, stay and energy on each " +
			"day of the week, and writes a car with those trips for each.",
		arguments: "FILE",
		flags: learnFlags(
			[]cli.Flag{
				&cli.StringFlag{Name: "arrive", Value: "arrive", Usage: "`COLUMN` When the car was plugged in"},
				&cli.StringFlag{Name: "depart", Value: "depart", Usage: "`COLUMN` When it was unplugged"},
			},
			columnFlags("energy", "kwh", "What it charged"),
			[]cli.Flag{
				&cli.StringFlag{Name: "user", Value: "user", Usage: "`COLUMN` Whose car it was, if the file says"},
				&cli.StringFlag{Name: "only", Usage: "`USER` Take only this user's sessions"},
			},
		),
		examples: []example{
			{does: "A file with the usual columns", line: "gridmoot learn vehicle sessions.csv --out cars"},
			{
				does: "A charger's export",
				line: "gridmoot learn vehicle log.xlsx --arrive Start --depart End --only Ann",
			},
		},
		action: learning(learnVehicle),
	}
}

func learnVehicle(_ context.Context, c *cli.Context) (*learn.Result, error) {
	source, err := openHistory(c)
	if err != nil {
		return nil, err
	}
	source.Options.Unit = c.String("energy-unit")
	log, err := vehicle.Read(source, series.SessionColumns{
		Arrive:    c.String("arrive"),
		Depart:    c.String("depart"),
		Energy:    c.String("energy"),
		User:      c.String("user"),
		NeedsUser: c.IsSet("user") || c.IsSet("only"),
	})
	if err != nil {
		return nil, err
	}
	if c.IsSet("only") {
		if err := log.KeepOnly(c.String("only")); err != nil {
			return nil, err
		}
	}
	return vehicle.Learn(log)
}
