package main

import (
	"fmt"
	"io"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/scenario/pandapower"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// builtInStreetHomes fill two feeders of the default street.
const builtInStreetHomes = 40

func networkFamily() family {
	return family{heading: "Examine a low-voltage network", commands: []*command{powerflowCommand()}}
}

func powerflowCommand() *command {
	return &command{
		name:    "powerflow",
		summary: "Work out a network's voltages, loadings and losses",
		description: "Solves the AC power flow of a radial or meshed network, with the three phases taken as " +
			"balanced. FILE is in pandapower's JSON format. With no FILE, it uses a built-in street.",
		arguments: "[FILE]",
		flags: []cli.Flag{
			outFlag("powerflow"),
			&cli.Float64Flag{
				Name:  "scale",
				Value: 1,
				Usage: "`X` Multiply the loads' active and reactive power, but not the generators'",
			},
			jsonFlag(),
		},
		examples: []example{
			{does: "Try it on the built-in street", line: "gridmoot powerflow"},
			{does: "Your own network, at twice its load", line: "gridmoot powerflow village.json --scale 2 --out peak"},
		},
		action: solvePowerFlow,
	}
}

func solvePowerFlow(c *cli.Context) error {
	scale := c.Float64("scale")
	if !within(scale, 0, math.MaxFloat64) {
		return badInput("--scale must be a finite number, 0 or more")
	}
	file, err := readNetwork(c)
	if err != nil {
		return err
	}
	printWarnings(c.App.ErrWriter, file.Warnings)
	solver, err := network.NewSolver(file.Network)
	if err != nil {
		return input.Errorf(c.Args().First(), 0, "%s", withoutControls(err.Error()))
	}

	// If this flow fails, an earlier one's files must not pass for its own.
	dir := c.String("out")
	if err := removeFlowFiles(dir); err != nil {
		return err
	}
	flow, err := solver.Solve(file.Network.Power(scale, 1))
	if err != nil {
		return fmt.Errorf("%w; no results were written", err)
	}
	if err := saveFlowFiles(dir, file, flow); err != nil {
		return err
	}

	printFlow(c.App.Writer, file.Network, flow, scale)
	printFiles(c.App.Writer, dir, busesFile, branchesFile)
	if !wantsJSON(c) {
		return nil
	}
	return printJSON(c, flowResultOf(file, flow, scale))
}

func readNetwork(c *cli.Context) (*pandapower.File, error) {
	if c.Args().Present() {
		return pandapower.Read(c.Args().First())
	}
	printf(c.App.Writer, "No file was given, so this is the built-in street of %d homes.\n", builtInStreetHomes)
	return pandapower.FileOf(network.Street(builtInStreetHomes, network.DefaultStreet())), nil
}

func printFlow(out io.Writer, n *network.Network, flow *network.Flow, scale float64) {
	worst := flow.Extremes()
	printVoltage(out, "Lowest voltage", worst.MinPU, n.Buses[worst.MinBus])
	printVoltage(out, "Highest voltage", worst.MaxPU, n.Buses[worst.MaxBus])
	if worst.Line >= 0 {
		printLoading(out, "Top line loading", worst.LinePercent, n.Branches[worst.Line])
	}
	if worst.Transformer >= 0 {
		printLoading(out, "Top transformer loading", worst.TransformerPercent, n.Branches[worst.Transformer])
	}

	loadKW := scale * activeKW(n.Loads)
	generatedKW := activeKW(n.Generators)
	printPower(out, "Loads", loadKW)
	printPower(out, "Generators", generatedKW)
	printPower(out, "Losses", worst.LossKW)
	printPower(out, "From the grid", loadKW-generatedKW+worst.LossKW)
}

func activeKW(injections []network.Injection) float64 {
	total := 0.0
	for _, injection := range injections {
		total += real(injection.Power)
	}
	return total
}

func printVoltage(out io.Writer, what string, pu float64, bus network.Bus) {
	printFlowFigure(out, what, fmt.Sprintf("%.4f", pu), "pu  at "+elementLabel("bus", bus.Index, bus.Name))
}

func printLoading(out io.Writer, what string, percent float64, branch network.Branch) {
	where := elementLabel(branch.Kind.String(), branch.Index, branch.Name)
	printFlowFigure(out, what, fmt.Sprintf("%.1f", percent), "%   on "+where)
}

func printPower(out io.Writer, what string, kw float64) {
	printFlowFigure(out, what, twoDecimals(kw), "kW")
}

func printFlowFigure(out io.Writer, what, figure, unitAndPlace string) {
	printf(out, "%-23s %9s %s\n", what, figure, unitAndPlace)
}

func elementLabel(table string, index int, name string) string {
	if name == "" {
		return fmt.Sprintf("%s %d", table, index)
	}
	return fmt.Sprintf("%s %d (%q)", table, index, input.Clip(name))
}
