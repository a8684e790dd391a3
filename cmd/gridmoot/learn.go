package main

import (
	"context"
	"encoding/json"
	"io"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

func learnFamily() family {
	learnCommand := &command{
		name:    "learn",
		summary: "Learn a device's model from its measured history",
		description: "Each kind fits on the first two thirds of a file, and tests on the rest. " +
			"It writes the figures, a device to paste into a scenario, " +
			"and a page that shows measured against predicted.",
		families: []family{{heading: "Kinds", commands: learnKinds()}},
		examples: []example{
			{does: "Learn how a house holds its heat", line: "gridmoot learn thermal history.csv --out house"},
		},
	}
	return family{heading: "Learn from measurements", commands: []*command{learnCommand}}
}

// learnKinds each have a file learn_KIND.go.
func learnKinds() []*command {
	return []*command{
		learnThermalCommand(),
		learnBatteryCommand(),
		learnVehicleCommand(),
		learnAppliancesCommand(),
		learnHydrogenCommand(),
	}
}

// learnFlags are a kind's own flags, and then those that all kinds have.
func learnFlags(own ...[]cli.Flag) []cli.Flag {
	common := []cli.Flag{
		outFlag("learnt"),
		&cli.StringFlag{
			Name:  "timezone",
			Usage: "`ZONE` IANA time zone of the building's clock, and of stamps that carry no offset",
		},
		choiceFlag("date-order", "Whether day or month comes first", "", series.Choices["date_order"]...),
		choiceFlag("decimal", "The decimal mark, if 1,234 leaves it open", "", series.Choices["decimal"]...),
		jsonFlag(),
	}
	return append(slices.Concat(own...), common...)
}

// historyFlags are for the kinds whose file is a series.
func historyFlags() []cli.Flag {
	return []cli.Flag{
		choiceFlag("stamps", "Where a time stamp lies in its interval", "", series.Choices["stamps"]...),
		&cli.DurationFlag{Name: "step", Usage: "`DURATION` Average the rows to this step", DefaultText: "the file's"},
	}
}

// columnFlags name a column and its unit. readColumn reads them.
func columnFlags(name, fallback, what string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: name, Value: fallback, Usage: "`COLUMN` " + what},
		&cli.StringFlag{Name: name + "-unit", Usage: "`UNIT` That column's unit", DefaultText: "the header's"},
	}
}

// readColumn fills in the name and the unit that the user gave for column.Flag.
func readColumn(c *cli.Context, column learn.Column) learn.Column {
	column.Name = c.String(column.Flag)
	if c.IsSet(column.Flag + "-unit") {
		column.Unit = c.String(column.Flag + "-unit")
	}
	return column
}

// powerColumn is a column of powers of either sign.
func powerColumn(flag string) learn.Column {
	return learn.Column{Flag: flag, Quantity: series.Power, Min: -scenario.MaxKW, Max: scenario.MaxKW}
}

// openHistory opens the command's FILE.
func openHistory(c *cli.Context) (learn.Source, error) {
	source := learn.Source{Options: seriesOptions(c), Step: c.Duration("step")}
	if c.IsSet("step") && source.Step < time.Second {
		return source, badInput("--step must be at least 1s")
	}
	if c.String("timezone") != "" {
		zone, isKnown := series.Zone(c.String("timezone"))
		if !isKnown {
			return source, badInput("--timezone %q is no IANA time zone", input.Clip(c.String("timezone")))
		}
		source.Zone = zone
	}
	sheet, err := series.Open(c.Args().First())
	source.Sheet = sheet
	return source, err
}

// learning makes a command's action of a kind's work, which writes no file.
func learning(kind func(context.Context, *cli.Context) (*learn.Result, error)) cli.ActionFunc {
	return func(c *cli.Context) error {
		result, err := withProgress(c, func(ctx context.Context) (*learn.Result, error) { return kind(ctx, c) })
		if err != nil {
			return err
		}
		return finishLearning(c, result)
	}
}

// finishLearning saves and prints a result.
func finishLearning(c *cli.Context, result *learn.Result) error {
	files, err := result.Save(c.String("out"))
	if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		printf(c.App.ErrWriter, "warning: %s\n", withoutControls(warning))
	}
	if err := printLearnt(c.App.Writer, result); err != nil {
		return err
	}
	printFiles(c.App.Writer, c.String("out"), files...)

	fit, err := result.FitJSON()
	if err != nil {
		return err
	}
	return printOwnJSON(c, json.RawMessage(fit))
}

func printLearnt(out io.Writer, result *learn.Result) error {
	printf(out, "%s\n\n", result.Lead())
	for _, fact := range result.Facts {
		printf(out, "%-24s %14s  %s\n", withoutControls(fact.Label), fact.Value, withoutControls(fact.Note))
	}

	if len(result.Table) > 0 {
		var rows [][]string
		for _, row := range result.Table {
			cells := make([]string, len(row))
			for i, cell := range row {
				cells[i] = withoutControls(cell)
			}
			rows = append(rows, cells)
		}
		printf(out, "\n")
		if err := printTable(out, rows); err != nil {
			return err
		}
	}

	if len(result.Unknown) > 0 {
		printf(out, "\n")
	}
	for _, unknown := range listed(result.Unknown) {
		parameter := withoutControls(unknown.Parameter)
		printf(out, "The data cannot tell %s: %s.\n", parameter, withoutControls(unknown.Reason))
	}
	printUnlisted(out, len(result.Unknown), learn.FitFile)
	if len(result.Devices) == 0 {
		printf(out, "So there is no device to paste.\n")
	}
	return nil
}
