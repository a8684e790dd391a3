package main

import (
	"context"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/learn/hydrogen"
)

// These are the ranges of a scenario's keys, but for a mass that no tank has.
const (
	mostTankKg  = 1e9
	mostTankBar = 700
	leastTankC  = -50
	mostTankC   = 100
)

func learnHydrogenCommand() *command {
	return &command{
		name:    "hydrogen",
		summary: "Learn an electrolyser's and a fuel cell's kWh for a kg",
		description: "Fits each stack's slope to the tank's content or pressure, in up to three zones of power " +
			"where the data shows them. It needs some days in which the stacks run.",
		arguments: "FILE",
		flags: learnFlags(
			columnFlags("power", "power_kw", "The plant's power, positive when consumed"),
			columnFlags("electrolyser", "", "The electrolyser's power, in place of --power"),
			columnFlags("fuel-cell", "", "The fuel cell's power, with either sign"),
			columnFlags("content", "tank_kg", "The hydrogen in the tank, in kg, g, Nm3, kWh or percent"),
			columnFlags("pressure", "tank_bar", "The tank's pressure, which is read if --tank-bar is set"),
			[]cli.Flag{
				&cli.Float64Flag{Name: "tank-kg", Usage: "`KG` What the full tank holds", DefaultText: "the most seen"},
				&cli.Float64Flag{Name: "tank-bar", Usage: "`BAR` Absolute pressure when full", DefaultText: "none"},
				&cli.Float64Flag{Name: "tank-c", Value: 20, Usage: "`CELSIUS` The gas's temperature, with --tank-bar"},
			},
			historyFlags(),
		),
		examples: []example{
			{does: "A file with the usual columns", line: "gridmoot learn hydrogen history.csv --out plant"},
			{
				does: "A pressure, in a tank that holds 18 kg at 30 bar",
				line: "gridmoot learn hydrogen log.csv --pressure p_bar --tank-kg 18 --tank-bar 30",
			},
		},
		action: learning(learnHydrogen),
	}
}

func learnHydrogen(_ context.Context, c *cli.Context) (*learn.Result, error) {
	if err := checkPlantFlags(c); err != nil {
		return nil, err
	}
	source, err := openHistory(c)
	if err != nil {
		return nil, err
	}

	history, err := readPlant(c, source)
	if err != nil {
		return nil, err
	}
	return hydrogen.Learn(history, c.Float64("tank-kg"))
}

// readPlant gives a history of the plant's power in kW, and the tank's content in kg.
func readPlant(c *cli.Context, source learn.Source) (*learn.History, error) {
	gauge, err := readTankGauge(c, source)
	if err != nil {
		return nil, err
	}
	meters := []string{"power"}
	if c.IsSet("electrolyser") {
		meters = []string{"electrolyser", "fuel-cell"}
	}
	var columns []learn.Column
	for _, flag := range meters {
		column := powerColumn(flag)
		columns = append(columns, readColumn(c, column))
	}
	history, err := source.Read(append(columns, gauge.column)...)
	if err != nil {
		return nil, err
	}

	powerKW := history.Values[0]
	contentKg := history.Values[len(meters)]
	for row := range powerKW {
		if len(meters) > 1 {
			powerKW[row] -= math.Abs(history.Values[1][row])
		}
		contentKg[row] = gauge.kg(contentKg[row])
	}
	history.Values = [][]float64{powerKW, contentKg}
	return history, nil
}

func checkPlantFlags(c *cli.Context) error {
	const leastTankKg = 1e-3
	isSet := func(flags ...string) bool { return slices.ContainsFunc(flags, c.IsSet) }
	hasBothMeters := c.String("electrolyser") != "" && c.String("fuel-cell") != ""
	hasSize := isSet("tank-kg") && isSet("tank-bar")
	switch {
	case isSet("tank-kg") && !within(c.Float64("tank-kg"), leastTankKg, mostTankKg):
		return badInput("--tank-kg must be from %g to %g", leastTankKg, mostTankKg)
	case isSet("tank-bar") && !within(c.Float64("tank-bar"), 1, mostTankBar):
		return badInput("--tank-bar must be from 1 to %d", mostTankBar)
	case !within(c.Float64("tank-c"), leastTankC, mostTankC):
		return badInput("--tank-c must be from %d to %d", leastTankC, mostTankC)
	case isSet("pressure", "pressure-unit", "tank-bar", "tank-c") && !hasSize:
		return badInput("a pressure needs the tank's size: set both --tank-kg and --tank-bar")
	case isSet("tank-bar") && isSet("content", "content-unit"):
		return badInput("--content cannot be given with --tank-bar, which asks for a pressure")
	case isSet("electrolyser", "fuel-cell") && isSet("power", "power-unit"):
		return badInput("--power cannot be given with --electrolyser or --fuel-cell")
	case isSet("electrolyser", "electrolyser-unit", "fuel-cell", "fuel-cell-unit") && !hasBothMeters:
		return badInput("set both --electrolyser and --fuel-cell, or name the plant's one meter with --power")
	}
	return nil
}
