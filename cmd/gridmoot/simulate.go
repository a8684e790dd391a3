package main

import (
	"errors"
	"log/slog"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/dashboard"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario/footprint"
	"github.com/gridmoot/gridmoot/internal/study/pace"
	"github.com/gridmoot/gridmoot/sim"
)

// resultsDir is where run, simulate and plan write by default, and so where audit looks first.
const resultsDir = "results"

// manyStatements take a second or more to write.
const manyStatements = 5000

func simulateFamily() family {
	commands := []*command{runCommand(), simulateCommand(), planCommand(), stepCommand()}
	return family{heading: "Simulate a community", commands: commands}
}

func runCommand() *command {
	return &command{
		name:    "run",
		summary: "Plan each day, live it and settle its bills, on a built-in chain",
		description: "Starts a private blockchain and an agent for each member, all in this process. " +
			"The agents agree on a plan, live the day under forecast errors, and are billed by the contracts. " +
			"Prints the costs and bills, and writes report.html and CSV files. " + builtInNote,
		arguments: "[SCENARIO]",
		flags: append(livingFlags(strategiesFlag(results.Attainable, "all but foresight")),
			&cli.BoolFlag{Name: "keep-chain", Usage: "Keep the chain's data with the results, for gridmoot audit"},
			&cli.BoolFlag{Name: "dashboard", Usage: "Serve a live page of the run; on a terminal, until Ctrl-C"},
			dashboardAddressFlag("dashboard-listen"),
		),
		examples: []example{
			{does: "Run the built-in community", line: "gridmoot run"},
			{
				does: "Run a week of your own, and watch it live",
				line: "gridmoot run scenario.yaml --days 7 --dashboard",
			},
		},
		action: runOnChain,
	}
}

// livingFlags are those of both commands that live the days.
func livingFlags(strategies cli.Flag) []cli.Flag {
	return []cli.Flag{
		outFlag(resultsDir),
		protocolFlag(),
		trackingFlag(),
		forecastErrorFlag(),
		strategies,
		seedFlag(),
		startFlag(),
		daysFlag(),
		memoryFlag(),
		jsonFlag(),
	}
}

// livingOptions reads what livingFlags add to the flags of plan.
func livingOptions(c *cli.Context) (sim.Options, error) {
	strategies, err := readStrategies(c)
	return sim.Options{
		Tracking:      agent.Tracking(c.String("tracking")),
		ForecastError: c.Float64("forecast-error"),
		Strategies:    strategies,
		Log:           slog.New(slog.NewTextHandler(c.App.ErrWriter, &slog.HandlerOptions{Level: slog.LevelWarn})),
	}, err
}

func runOnChain(c *cli.Context) error {
	options, err := livingOptions(c)
	if err != nil {
		return err
	}
	if !slices.Contains(options.Strategies, results.Cooperative) {
		return badInput("--strategies must hold cooperative, which runs on the chain; simulate can leave it out")
	}

	devchain.SendWarningsTo(options.Log)
	options.KeepChain = c.Bool("keep-chain")
	if c.Bool("dashboard") {
		return runWithDashboard(c, options)
	}
	return simulate(c, onChain, options)
}

func runWithDashboard(c *cli.Context, options sim.Options) error {
	var page dashboard.Dashboard
	server, err := serveDashboard(c, c.String("dashboard-listen"), &page)
	if err != nil {
		return err
	}
	defer server.stop()

	options.OnChain = func(follower *chain.Follower) { page.Watch(c.Context, follower) }
	if err := simulate(c, onChain, options); err != nil {
		return err
	}

	// A script would wait for ever, so the page stays up only for a person at a terminal.
	if isTerminal(c.App.ErrWriter) {
		printf(c.App.ErrWriter, "The dashboard stays at %s until Ctrl-C.\n", server.url)
		<-c.Done()
	}
	return nil
}

func simulateCommand() *command {
	return &command{
		name:    "simulate",
		summary: "Plan, live and bill each day as run does, but in memory: quicker",
		description: "Gives the results of run with no chain and no sockets. Every strategy lives the same days " +
			"with the same errors, so the output shows what cooperation gains against its best rival. " +
			"Writes report.html and CSV files. " + builtInNote,
		arguments: "[SCENARIO]",
		flags:     livingFlags(strategiesFlag(results.Strategies, "all")),
		examples: []example{
			{does: "Compare all strategies over ten days", line: "gridmoot simulate --days 10"},
			{
				does: "Compare only two",
				line: "gridmoot simulate scenario.yaml --strategies peak_aware,cooperative",
			},
		},
		action: func(c *cli.Context) error {
			options, err := livingOptions(c)
			if err != nil {
				return err
			}
			options.ComparesLearning = true
			return simulate(c, inMemory, options)
		},
	}
}

func planCommand() *command {
	return &command{
		name:    "plan",
		summary: "Only plan each day: quickest, with no chain and no lived days",
		description: "Makes the same day-ahead plan as run, in memory, and compares it with thermostats " +
			"and with two ways for members to plan alone. Writes report.html and CSV files. " + builtInNote,
		arguments: "[SCENARIO]",
		flags: []cli.Flag{
			outFlag(resultsDir), protocolFlag(), seedFlag(), startFlag(), daysFlag(), memoryFlag(), jsonFlag(),
		},
		examples: []example{
			{does: "Plan your own community", line: "gridmoot plan scenario.yaml"},
			{does: "Plan July instead", line: "gridmoot plan scenario.yaml --start 2025-07-01 --days 31 --out july"},
		},
		action: func(c *cli.Context) error { return simulate(c, onlyPlanning, sim.Options{}) },
	}
}

// simulator is a way to go through the days, with what it is expected to take.
type simulator struct {
	simulation sim.Simulation
	pace       pace.Pace
	hasChain   bool
}

var (
	onlyPlanning = simulator{simulation: sim.Plan, pace: pace.Planned}
	inMemory     = simulator{simulation: sim.Simulate, pace: pace.Lived}
	onChain      = simulator{simulation: sim.Run, pace: pace.OnChain, hasChain: true}
)

// job takes no strategies to mean those of plan.
func (s simulator) job(strategies []results.Strategy) footprint.Job {
	return footprint.Job{
		Cooperates: strategies == nil || slices.Contains(strategies, results.Cooperative),
		Foresees:   slices.Contains(strategies, results.Foresight),
		OnChain:    s.hasChain,
	}
}

// simulate does what this family shares. If the simulation fails or is interrupted, it still reports the finished days.
func simulate(c *cli.Context, how simulator, options sim.Options) error {
	file, err := openScenario(c, c.Args().First())
	if err != nil {
		return err
	}
	s, err := buildFor(c, file, how.job(options.Strategies))
	if err != nil {
		return err
	}
	options.Protocol, err = consensus.ParseProtocol(c.String("protocol"))
	if err != nil {
		return err
	}
	options.Out = c.String("out")

	if s.MetersAreForecast && options.Tracking == "" {
		printWarnings(c.App.ErrWriter, []string{"plan bills the meters' forecasts; simulate bills their readings"})
	}
	progress := newProgress(c.App.ErrWriter)
	progress.pace = how.pace
	if how.pace == pace.Planned && sim.ComparesLast(s) {
		progress.pace = pace.ComparedLast
	}
	progress.protocol = options.Protocol
	options.Progress = func(step sim.Progress) { progress.showSimulation(s.Calendar, step) }
	recorder, err := how.simulation(c.Context, s, options)
	progress.clear()

	if recorder == nil || recorder.Summary.Days == 0 {
		noteInterruption(c, "No day was finished, so %s is left as it was.", options.Out)
		return err
	}
	if err != nil {
		printKeptDays(c.App.ErrWriter, recorder)
	}

	if len(s.Members) >= manyStatements {
		printf(c.App.ErrWriter, "writing the report and %d statements\n", len(s.Members))
	}

	name := scenarioName(c)
	saveErr := report.SaveRun(recorder, name, options.Out)
	printErr := printSummary(c.App.Writer, recorder, name, options.Out)
	return errors.Join(err, saveErr, printErr, printOwnJSON(c, recorder.Summary))
}
