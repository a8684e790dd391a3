package main

import (
	"context"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/learn/battery"
)

var (
	batteryPowerColumn = powerColumn("power")
	// A noisy reading can be a little outside 0 to 100%.
	batteryChargeColumn = learn.Column{Flag: "soc", Unit: "1", Min: -10, Max: 110}
)

func learnBatteryCommand() *command {
	return &command{
		name:    "battery",
		summary: "Learn a battery's capacity, round trip and limits",
		description: "Fits the state of charge to the energy that went in and out. It needs some cycles, and does " +
			"best with a week or more. It notices a reversed sign, and a charge that is given from 0 to 1.",
		arguments: "FILE",
		flags: learnFlags(
			columnFlags(batteryPowerColumn.Flag, "power_kw", "The battery's power, positive when it charges"),
			[]cli.Flag{
				&cli.StringFlag{Name: "soc", Value: "soc_percent", Usage: "`COLUMN` The state of charge"},
				choiceFlag("soc-unit", "That column's unit, if its values should not decide", "",
					string(battery.Percent), string(battery.Fraction)),
			},
			historyFlags(),
		),
		examples: []example{
			{does: "A file with the usual columns", line: "gridmoot learn battery history.csv --out battery"},
			{
				does: "Name the columns of an inverter's export",
				line: "gridmoot learn battery export.csv --power Battery --power-unit W --soc SOC",
			},
		},
		action: learning(learnBattery),
	}
}

func learnBattery(_ context.Context, c *cli.Context) (*learn.Result, error) {
	source, err := openHistory(c)
	if err != nil {
		return nil, err
	}

	// The charge's numbers are read as they are, whatever --soc-unit says of them.
	charge := batteryChargeColumn
	charge.Name = c.String(charge.Flag)
	history, err := source.Read(readColumn(c, batteryPowerColumn), charge)
	if err != nil {
		return nil, err
	}

	return battery.Learn(history, battery.ChargeUnit(c.String("soc-unit")))
}
