package main

import (
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// These are the flags that several families share. Those that lead to a chain are in connect.go.

// The help's words for a default that comes from a file.
const (
	fromScenario = "the scenario's"
	fromFolder   = "the folder's"
)

// choiceFlag takes one of a few words. Its default is fallback, which may be empty.
func choiceFlag(name, usage, fallback string, choices ...string) *cli.StringFlag {
	check := func(_ *cli.Context, value string) error {
		if value != fallback && !slices.Contains(choices, value) {
			return badInput("--%s must be one of %s, not %q", name, strings.Join(choices, ", "), input.Clip(value))
		}
		return nil
	}

	valueName := "`" + strings.Join(choices, "|") + "`"
	return &cli.StringFlag{Name: name, Value: fallback, Usage: valueName + " " + usage, Action: check}
}

func outFlag(fallback string) cli.Flag {
	check := func(_ *cli.Context, dir string) error {
		if dir == "" {
			return badInput("--out needs a folder")
		}
		return nil
	}
	return &cli.StringFlag{Name: "out", Value: fallback, Usage: "`DIR` Folder for the results", Action: check}
}

// protocols are the names that consensus.ParseProtocol takes.
var protocols = []string{defaultProtocol, "turns"}

const defaultProtocol = "rounds"

func protocolFlag() cli.Flag {
	usage := "How members agree on the plan: all at once (rounds), or one after the other (turns)"
	return choiceFlag("protocol", usage, defaultProtocol, protocols...)
}

func trackingFlag() *cli.StringFlag {
	usage := "How members answer forecast errors: each keeps to its plan (local), " +
		"not at all (none), or together for the least cost and fines (community)"
	local := string(agent.TrackLocal)
	return choiceFlag("tracking", usage, local, local, string(agent.TrackNone), string(agent.TrackCommunity))
}

func forecastErrorFlag() *cli.Float64Flag {
	check := func(_ *cli.Context, factor float64) error {
		if !within(factor, 0, physics.MaxErrorScale) {
			return badInput("--forecast-error must be from 0 to %d, not %g", physics.MaxErrorScale, factor)
		}
		return nil
	}
	return &cli.Float64Flag{
		Name:   "forecast-error",
		Value:  1,
		Usage:  "`FACTOR` Scales the synthetic errors in forecasts of weather and habits; 0 leaves them out",
		Action: check,
	}
}

func strategiesFlag(fallback []results.Strategy, inWords string) cli.Flag {
	usage := "`LIST` The ways of control to compare, from " + joinStrategies(results.Strategies, ", ")
	return &cli.StringFlag{Name: "strategies", Value: joinStrategies(fallback, ","), DefaultText: inWords, Usage: usage}
}

func readStrategies(c *cli.Context) ([]results.Strategy, error) {
	var strategies []results.Strategy
	for word := range strings.SplitSeq(c.String("strategies"), ",") {
		strategy := results.Strategy(strings.TrimSpace(word))
		if !slices.Contains(results.Strategies, strategy) {
			known := joinStrategies(results.Strategies, ", ")
			return nil, badInput("--strategies must be a list of %s; it holds %q", known, input.Clip(word))
		}
		strategies = append(strategies, strategy)
	}
	return strategies, nil
}

func joinStrategies(strategies []results.Strategy, separator string) string {
	names := make([]string, len(strategies))
	for i, strategy := range strategies {
		names[i] = string(strategy)
	}
	return strings.Join(names, separator)
}

func seedFlag() cli.Flag {
	return &cli.Int64Flag{Name: "seed", Usage: "`N` Seed of all random draws", DefaultText: fromScenario}
}

func startFlag() cli.Flag {
	return &cli.TimestampFlag{
		Name:        "start",
		Layout:      time.DateOnly,
		Usage:       "`DATE` First day, as YYYY-MM-DD",
		DefaultText: fromScenario,
	}
}

func daysFlag() cli.Flag {
	return &cli.IntFlag{Name: "days", Usage: "`N` Number of days", DefaultText: fromScenario}
}

// within tells whether x is from low to high. NaN, which a user can type as a number, is not.
func within(x, low, high float64) bool {
	return x >= low && x <= high
}
