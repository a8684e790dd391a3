package main

import (
	"errors"
	"log/slog"
	"path/filepath"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/sim"
)

func outFlag(folder string) cli.Flag {
	return &cli.StringFlag{Name: "out", Value: folder, Usage: "`DIR` for the results", Action: func(_ *cli.Context, dir string) error {
		if dir == "" {
			return badInput("--out needs a folder")
		}
		return nil
	}}
}

func protocolFlag() cli.Flag { return oneOf("protocol", "how members agree", "rounds", "turns") }

func trackingFlag() cli.Flag {
	return oneOf("tracking", "how members keep to the plan", string(agent.TrackLocal), string(agent.TrackNone), string(agent.TrackCommunity))
}

func forecastErrorFlag() cli.Flag {
	const most = 10
	return &cli.Float64Flag{Name: "forecast-error", Value: 1, Usage: "scales all forecast errors; 0 is perfect foresight", Action: func(_ *cli.Context, x float64) error {
		if !(x >= 0 && x <= most) {
			return badInput("--forecast-error must be from 0 to %d, not %g", most, x)
		}
		return nil
	}}
}

func seedFlag() cli.Flag {
	return &cli.Int64Flag{Name: "seed", Usage: "replaces the scenario's seed", DefaultText: "the scenario's"}
}

func startFlag() cli.Flag {
	return &cli.TimestampFlag{Name: "start", Layout: time.DateOnly, Usage: "first `DATE`", DefaultText: "the scenario's"}
}

func daysFlag() cli.Flag {
	return &cli.IntFlag{Name: "days", Usage: "number of days", DefaultText: "the scenario's"}
}

func simulationCommands() []*cli.Command {
	return []*cli.Command{{
		Name: "run", Usage: "start a chain and an agent for each member; plan, live the day and settle", ArgsUsage: "[SCENARIO]",
		Flags: []cli.Flag{
			outFlag("results"), protocolFlag(), trackingFlag(), forecastErrorFlag(), seedFlag(), startFlag(), daysFlag(),
			&cli.BoolFlag{Name: "keep-chain", Usage: "keep the chain's data with the results, for gridmoot audit"},
			&cli.BoolFlag{Name: "dashboard", Usage: "serve a live page during the run and, on a terminal, until Ctrl-C"}, dashboardAddressFlag("dashboard-listen"),
		},
		Action: func(c *cli.Context) error {
			return withDashboard(c, sim.Options{
				Tracking: agent.Tracking(c.String("tracking")), ForecastError: c.Float64("forecast-error"), KeepChain: c.Bool("keep-chain"),
				Log: slog.New(slog.NewTextHandler(c.App.ErrWriter, &slog.HandlerOptions{Level: slog.LevelWarn})),
			})
		},
	}, {
		Name: "plan", Usage: "make the day-ahead plan alone, with no chain and no sockets", ArgsUsage: "[SCENARIO]",
		Flags:  []cli.Flag{outFlag("results"), protocolFlag(), seedFlag(), startFlag(), daysFlag()},
		Action: func(c *cli.Context) error { return simulate(c, sim.Plan, sim.Options{}) },
	}}
}

// loadScenario reads the command's scenario, or the built-in one, and shows its warnings.
func loadScenario(c *cli.Context, v scenario.Variant) (*scenario.Scenario, error) {
	_, s, err := openScenario(c, v)
	return s, err
}

func openScenario(c *cli.Context, v scenario.Variant) (*scenario.File, *scenario.Scenario, error) {
	file, err := scenario.Open(c.Args().First())
	if err != nil {
		return nil, nil, err
	}
	if seed := c.Int64("seed"); c.IsSet("seed") {
		v.Seed = &seed
	}
	if start := c.Timestamp("start"); start != nil {
		if v.Start = *start; start.Year() < 1970 || start.Year() > 2200 {
			return nil, nil, badInput("--start must be from 1970 to 2200")
		}
	}
	if c.IsSet("days") {
		if v.Days = c.Int("days"); v.Days < 1 || v.Days > scenario.MaxDays {
			return nil, nil, badInput("--days must be from 1 to %d", scenario.MaxDays)
		}
	}
	s, err := file.Build(v)
	if err == nil {
		warn(c, s.Warnings)
	}
	return file, s, err
}

func warn(c *cli.Context, warnings []string) {
	for _, warning := range warnings {
		say(c.App.ErrWriter, "warning: %s\n", warning)
	}
}

func simulate(c *cli.Context, run sim.Simulation, o sim.Options) error {
	s, err := loadScenario(c, scenario.Variant{})
	if err != nil {
		return err
	}
	protocol, err := consensus.ParseProtocol(c.String("protocol"))
	if err != nil {
		return err
	}
	progress := newProgress(c.App.ErrWriter, s.Calendar)
	o.Out, o.Protocol, o.Progress = c.String("out"), protocol, progress.show
	recorder, err := run(c.Context, s, o)
	if progress.finish(); recorder == nil || recorder.Summary.Days == 0 {
		return err
	}
	if err != nil {
		say(c.App.ErrWriter, "The first %d of %d days are finished, and kept.\n", recorder.Summary.Days, s.Calendar.Days())
	}
	name := scenarioName(c)
	page := report.Run(recorder, name)
	return errors.Join(err, page.Save(filepath.Join(o.Out, "report.html")), page.Sections[0].Charts[0].Save(filepath.Join(o.Out, "power.svg")), printSummary(c.App.Writer, recorder, o.Out, name))
}

func scenarioName(c *cli.Context) string {
	if !c.Args().Present() {
		return "built-in community, with synthetic weather and prices"
	}
	return filepath.Base(c.Args().First())
}
