package main

import (
	"context"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/learn/thermal"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// The columns' ranges are wide, and still catch what loggers write for a missing reading, such as −999.
var (
	indoorColumn     = learn.Column{Flag: "indoor", Quantity: series.Temperature, Min: -40, Max: 60}
	heatColumn       = powerColumn("heat")
	outdoorColumn    = learn.Column{Flag: "outdoor", Quantity: series.Temperature, Min: -70, Max: 60}
	irradianceColumn = learn.Column{Flag: "irradiance", Quantity: series.Irradiance, Min: -50, Max: 2000}
)

func learnThermalCommand() *command {
	return &command{
		name:    "thermal",
		summary: "Learn how a building stores and loses heat",
		description: "Fits networks of thermal resistances and capacities of rising order, and chooses one by " +
			"validation. It needs at least four days, and does best with some weeks in which the heating varies.",
		arguments: "FILE",
		flags: learnFlags(
			columnFlags(indoorColumn.Flag, "indoor_c", "The indoor temperature"),
			columnFlags(heatColumn.Flag, "heat_kw", "The heat that the heating gives; cooling is negative"),
			columnFlags(outdoorColumn.Flag, "outdoor_c", "The outdoor temperature"),
			columnFlags(irradianceColumn.Flag, series.IrradianceColumn, "The sun, if the file has it"),
			[]cli.Flag{
				&cli.Float64Flag{Name: "cop", Value: 1, Usage: "`X` Heat per unit of electricity, for the device"},
			},
			historyFlags(),
		),
		examples: []example{
			{does: "A file with the usual columns", line: "gridmoot learn thermal history.csv --out house"},
			{
				does: "Name the columns, and the heat pump's COP",
				line: "gridmoot learn thermal log.xlsx --indoor Lounge --heat Meter --cop 3.5",
			},
		},
		action: learning(learnThermal),
	}
}

func learnThermal(ctx context.Context, c *cli.Context) (*learn.Result, error) {
	const leastCOP, mostCOP = 0.1, 20
	if !within(c.Float64("cop"), leastCOP, mostCOP) {
		return nil, badInput("--cop must be from %g to %d", leastCOP, mostCOP)
	}
	source, err := openHistory(c)
	if err != nil {
		return nil, err
	}

	columns := []learn.Column{readColumn(c, indoorColumn), readColumn(c, heatColumn), readColumn(c, outdoorColumn)}
	hasSun := c.IsSet(irradianceColumn.Flag) || namesIrradiance(source.Sheet)
	if hasSun {
		columns = append(columns, readColumn(c, irradianceColumn))
	}
	history, err := source.Read(columns...)
	if err != nil {
		return nil, err
	}
	if !hasSun {
		history.Warnings = append(history.Warnings,
			history.Path+": there is no column "+series.IrradianceColumn+"; if the file has the sun, set --irradiance")
	}

	return thermal.Learn(ctx, history, c.Float64("cop"))
}

func namesIrradiance(sheet *series.Sheet) bool {
	// A file whose columns cannot be listed gets its error when the first one is read.
	names, _ := sheet.ValueColumns()
	return slices.ContainsFunc(names, func(name string) bool {
		return strings.Contains(strings.ToLower(name), "irradiance")
	})
}
