package main

import (
	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
)

const afterExtending = "A running gridmoot operate takes this up; start it if it has ended. " +
	"Agents need no change.\nDeposits and data may need more: see gridmoot doctor.\n"

func foreverFlag() cli.Flag {
	return &cli.BoolFlag{Name: "forever", Usage: "Have no last day"}
}

func testnetExtendCommand() *command {
	return &command{
		name:    "extend",
		summary: "As the operator, add days to a community",
		description: "It can be running. Only the operator's settings.json changes: " +
			"the members' agents follow the days that the chain shows.",
		flags: []cli.Flag{
			&cli.IntFlag{Name: "days", Usage: "`N` Days to add after the last one", DefaultText: "none"},
			foreverFlag(),
			dirFlag(),
			jsonFlag(),
		},
		examples: []example{
			{does: "Add a week", line: "gridmoot testnet extend --days 7"},
			{does: "Run without an end", line: "gridmoot testnet extend --forever"},
		},
		action: extendTestnet,
	}
}

func extendTestnet(c *cli.Context) error {
	days := c.Int("days")
	if c.IsSet("days") == c.Bool("forever") {
		return badInput("give either --days or --forever")
	}
	if c.IsSet("days") && (days < 1 || days > scenario.MaxDays) {
		return badInput("--days must be from 1 to %d", scenario.MaxDays)
	}
	folder, err := openOperatorFolder(c)
	if err != nil {
		return err
	}

	if c.Bool("forever") {
		if err := folder.RunWithoutEnd(); err != nil {
			return err
		}
		printf(c.App.Writer, "The community has no last day.\n%s", afterExtending)
		return printJSON(c, extendResult{})
	}
	lastDay, err := folder.Extend(days)
	if err != nil {
		return err
	}
	printf(c.App.Writer, "The last day is now %s.\n%s", lastDay, afterExtending)
	return printJSON(c, extendResult{LastDay: &lastDay})
}
