package main

import (
	"bytes"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/work"
	"github.com/gridmoot/gridmoot/planner/device"
	"github.com/gridmoot/gridmoot/sim"
)

func exportCommand() *command {
	return &command{
		name:    "export",
		summary: "Write the planning problem as an MPS file, for another solver",
		description: "The problem is the first day's, for the whole community as one central planner would solve it. " +
			builtInNote,
		arguments: "[SCENARIO]",
		flags: []cli.Flag{
			&cli.StringFlag{Name: "member", Usage: "`NAME` Only this member, alone against the grid's prices"},
			&cli.BoolFlag{Name: "relaxed", Usage: "Let job starts and on/off decisions take fractions"},
			&cli.StringFlag{Name: "out", Usage: "`FILE` File to write", DefaultText: "standard output"},
			seedFlag(),
			jsonFlag(),
		},
		examples: []example{
			{
				does: "Write a problem with no integer variables",
				line: "gridmoot export scenario.yaml --relaxed --out day.mps",
			},
		},
		action: exportProblem,
	}
}

func exportProblem(c *cli.Context) error {
	s, err := loadScenario(c, scenario.Variant{})
	if err != nil {
		return err
	}

	if s.Network != nil && !c.IsSet("member") {
		printWarnings(c.App.ErrWriter, []string{"the exported problem does not hold the network's limits"})
	}
	printWarnings(c.App.ErrWriter, relaxedProductWarnings(s, c.String("member")))

	wholeDecisions := !c.Bool("relaxed")

	// The text is finished first, so that a failure or Ctrl-C leaves an earlier file as it was.
	text, err := work.Abandonable(c.Context, func() ([]byte, error) {
		var problem bytes.Buffer
		err := sim.WriteMPS(&problem, s, c.String("member"), wholeDecisions)
		return problem.Bytes(), err
	})
	switch {
	case err != nil:
		return err
	case !c.IsSet("out") && wantsJSON(c):
		return printJSON(c, exportResult{MPS: string(text)})
	case !c.IsSet("out"):
		_, err := c.App.Writer.Write(text)
		return err
	}

	if err := results.WriteFile(c.String("out"), text); err != nil {
		return err
	}
	return printJSON(c, exportResult{File: c.String("out")})
}

// relaxedProductWarnings covers one member, or all if the name is empty.
func relaxedProductWarnings(s *scenario.Scenario, name string) []string {
	var warnings []string
	for _, member := range s.Members {
		isExported := name == "" || name == member.Name
		if isExported && slices.ContainsFunc(member.Devices, device.IsRelaxedHub) {
			warnings = append(warnings, member.Name+" multiplies an input by a state. The exported problem relaxes "+
				"that, so its optimum is only a lower bound on the plans that miss no target")
		}
	}
	return warnings
}
