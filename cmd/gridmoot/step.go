package main

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/footprint"
	"github.com/gridmoot/gridmoot/internal/step"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
	"github.com/gridmoot/gridmoot/sim/control"
)

func stepCommand() *command {
	return &command{
		name:    "step",
		summary: "Let a program of your own control the devices, slot by slot",
		description: "Prints one line of JSON that describes the members and their devices. Then each line of input, " +
			`{"set": {"MEMBER": {"DEVICE": KW}}}, lives one slot, and is answered by one line with the slot's cost ` +
			"and the next observation. A device that is not set follows its thermostat. " +
			`{"reset": {"seed": 1}} starts again. docs/controllers.md explains the keys. ` + builtInNote,
		arguments: "[SCENARIO]",
		flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Usage: "`DIR` Write the results, with Gridmoot's strategies beside yours"},
			&cli.StringFlag{Name: "agents", Usage: "`LIST` The members that are left to Gridmoot's cooperating agents"},
			&cli.StringFlag{Name: "control", Usage: "`LIST` The members that you control; all others are agents"},
			&cli.IntFlag{Name: "forecast-slots", Usage: "`N` Length of each forecast", DefaultText: "24 hours"},
			protocolFlag(),
			trackingFlag(),
			forecastErrorFlag(),
			strategiesFlag(results.Strategies, "all"),
			seedFlag(),
			startFlag(),
			daysFlag(),
			memoryFlag(),
		},
		examples: []example{
			{does: "Type the lines yourself, such as {} for one slot", line: "gridmoot step --forecast-slots 1"},
			{does: "Play one house among cooperating ones", line: "gridmoot step --control house2 --out results"},
		},
		action: serveSteps,
	}
}

func serveSteps(c *cli.Context) error {
	file, err := openScenario(c, c.Args().First())
	if err != nil {
		return err
	}
	// Without agents nobody plans, unless results are asked for.
	job := footprint.Job{Cooperates: c.IsSet("agents") || c.IsSet("control") || c.IsSet("out")}
	s, err := buildFor(c, file, job)
	if err != nil {
		return err
	}
	options, err := stepOptions(c, s)
	if err != nil {
		return err
	}

	run := &steppedRun{c: c, scenario: s, options: options}
	server := step.Server{Calendar: s.Calendar, First: step.Episode{Seed: s.Seed, Out: c.String("out")}, Live: run.live}

	// A controller that stops reading has ended the talk, and its finished days must still be written.
	signal.Ignore(syscall.SIGPIPE)
	err = server.Serve(c.Context, os.Stdin, c.App.Writer)
	if errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return err
}

func stepOptions(c *cli.Context, s *scenario.Scenario) (sim.Options, error) {
	options, err := livingOptions(c)
	if err != nil {
		return options, err
	}
	options.Protocol, err = consensus.ParseProtocol(c.String("protocol"))
	if err != nil {
		return options, err
	}

	options.ForecastSlots = c.Int("forecast-slots")
	if c.IsSet("forecast-slots") && options.ForecastSlots < 1 {
		return options, badInput("--forecast-slots must be at least 1")
	}

	options.Agents, err = readAgents(c, s)
	return options, err
}

// readAgents gives the members that --agents names, or that --control does not.
func readAgents(c *cli.Context, s *scenario.Scenario) ([]string, error) {
	switch {
	case c.IsSet("agents") && c.IsSet("control"):
		return nil, badInput("give either --agents or --control, and not both")
	case c.IsSet("agents"):
		return readMemberNames(c.String("agents"), s)
	case !c.IsSet("control"):
		return nil, nil
	}

	controlled, err := readMemberNames(c.String("control"), s)
	var agents []string
	for _, member := range s.Members {
		if !slices.Contains(controlled, member.Name) {
			agents = append(agents, member.Name)
		}
	}
	return agents, err
}

// readMemberNames reads a list with commas. A name that has a comma of its own goes in double quotes, as in CSV.
func readMemberNames(list string, s *scenario.Scenario) ([]string, error) {
	reader := csv.NewReader(strings.NewReader(list))
	reader.TrimLeadingSpace = true
	reader.LazyQuotes = true
	names, err := reader.Read()
	if err != nil {
		return nil, badInput("%q is no list of members, such as house1,house2", input.Clip(list))
	}

	for _, name := range names {
		if _, err := s.Member(name); err != nil {
			return nil, err
		}
	}
	return names, nil
}

// steppedRun lives the episodes of one call of step.
type steppedRun struct {
	c         *cli.Context
	scenario  *scenario.Scenario
	options   sim.Options
	hasWarned bool
}

func (r *steppedRun) live(
	ctx context.Context, episode step.Episode, controller control.Controller,
) (*results.Summary, error) {
	hasStepped := false
	options := r.options
	options.Controller = func(now *control.Observation) (control.Setpoints, error) {
		hasStepped = now.Slot > 0
		r.warnOnce(now)
		return controller(now)
	}
	options.ErrorSeed = &episode.Seed
	options.Out = episode.Out
	if episode.Out == "" {
		// They would take far longer than the steps.
		options.Strategies = []results.Strategy{}
	}

	recorder, err := sim.Control(ctx, r.scenario, options)
	if recorder == nil {
		return nil, err
	}
	if recorder.Summary.Days == 0 {
		if hasStepped && episode.Out != "" {
			printf(r.c.App.ErrWriter, "No day was finished, so nothing was written into %s.\n", episode.Out)
		}
		return nil, err
	}
	if episode.Out == "" {
		return &recorder.Summary, err
	}

	if err := report.SaveRun(recorder, scenarioName(r.c), episode.Out); err != nil {
		return nil, err
	}
	printControlled(r.c.App.ErrWriter, recorder, episode.Out)
	return &recorder.Summary, err
}

func (r *steppedRun) warnOnce(now *control.Observation) {
	if r.hasWarned {
		return
	}
	r.hasWarned = true
	if now.Withheld != nil {
		printWarnings(r.c.App.ErrWriter, []string{withoutControls(report.Withheld(now.Withheld, r.options.Agents))})
	}
}

// printControlled goes to standard error, as standard output is the controller's.
func printControlled(out io.Writer, r *results.Recorder, dir string) {
	s := r.Summary
	if s.Days < r.Community.Calendar.Days() {
		printKeptDays(out, r)
	}

	printf(out, "%s\n\n", report.ControllerVerdict(s, "\n"))
	_ = printTable(out, report.LivedTable(s)) // see printf
	printFiles(out, dir, r.MainFiles()...)
}
