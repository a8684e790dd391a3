package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/study"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

const defaultSeeds = 5

// sweepFlags say what a study covers, and which part of it to do.
func sweepFlags() []cli.Flag {
	settingFlag := func(name, usage string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: "`LIST` " + usage, DefaultText: fromScenario}
	}
	return []cli.Flag{
		&cli.StringFlag{Name: "sizes", Value: "1,2,4,8,16,32", Usage: "`LIST` Numbers of houses"},
		&cli.IntFlag{Name: "seeds", Value: defaultSeeds, Usage: "`N` Number of seeds, counted up from the first"},
		&cli.IntFlag{Name: "min-homes", Usage: "`N` Give small sizes more seeds, until they hold N homes together"},
		seedFlag(),
		startFlag(),
		daysFlag(),
		&cli.IntFlag{Name: "every", Value: 1, Usage: "`N` Take only every Nth of the days, each as a run of its own"},
		&cli.BoolFlag{Name: "lived", Usage: "Compare the days as they are lived, and not the plans"},
		trackingFlag(),
		forecastErrorFlag(),
		settingFlag("pv-share", "Shares of houses with PV, from 0 to 1"),
		settingFlag("ev-share", "Shares of houses with an electric vehicle"),
		settingFlag("battery-share", "Shares of houses with a battery"),
		settingFlag("heat-pump-share", "Shares of households with a heat pump"),
		settingFlag("tank-share", "Shares of households with a hot-water tank"),
		settingFlag("base-load", "Whether houses have a household load that cannot move: true, false"),
		settingFlag("programme", "Kinds of tariff: green is linear, and grid also makes peaks dear"),
		&cli.StringFlag{
			Name:  "hosting",
			Usage: "`LIST` Find how many homes the network lets have each of: ev, heat_pump, pv",
		},
		&cli.StringFlag{Name: "protocol", Value: defaultProtocol, Usage: "`LIST` How members agree: rounds, turns"},
		&cli.StringFlag{Name: "shard", Value: "1/1", Usage: "`I/N` Do only part I of N; I may count from 0 or from 1"},
	}
}

// readSweep leaves out the seeds, which count from the scenario's.
func readSweep(c *cli.Context) (study.Sweep, error) {
	lists := &listReader{flags: c}
	sizes := lists.sizes("sizes")
	choices := study.Choices{
		PVShares:       lists.shares("pv-share"),
		EVShares:       lists.shares("ev-share"),
		BatteryShares:  lists.shares("battery-share"),
		HeatPumpShares: lists.shares("heat-pump-share"),
		TankShares:     lists.shares("tank-share"),
		BaseLoads:      lists.booleans("base-load"),
		Programmes:     lists.words("programme", scenario.Green, scenario.Grid),
		Protocols:      lists.words("protocol", protocols...),
	}
	hosting := lists.words("hosting", study.HostedEquipment...)
	if lists.err != nil {
		return study.Sweep{}, lists.err
	}
	if err := checkSweepFlags(c); err != nil {
		return study.Sweep{}, err
	}

	slices.Sort(sizes)
	sweep := study.Sweep{
		Name:     scenarioName(c),
		Sizes:    sizes,
		Settings: choices.Settings(),
		MinHomes: c.Int("min-homes"),
		Every:    c.Int("every"),
		Hosting:  hosting,
	}
	if c.Bool("lived") {
		sweep.Lived = &study.Living{Tracking: c.String("tracking"), ForecastError: c.Float64("forecast-error")}
	}
	return sweep, nil
}

func checkSweepFlags(c *cli.Context) error {
	switch {
	case c.Int("seeds") < 1 || c.Int("seeds") > study.MaxSeeds:
		return badInput("--seeds must be from 1 to %d", study.MaxSeeds)
	case c.Int("min-homes") < 0 || c.Int("min-homes") > study.MaxSeeds:
		return badInput("--min-homes must be from 0 to %d", study.MaxSeeds)
	case c.Int("every") < 1 || c.Int("every") > scenario.MaxDays:
		return badInput("--every must be from 1 to %d", scenario.MaxDays)
	case !c.Bool("lived") && (c.IsSet("tracking") || c.IsSet("forecast-error")):
		return badInput("--tracking and --forecast-error need --lived")
	}
	return nil
}

// listReader reads flags whose values are separated by commas. It keeps the first error, to be checked once at the end.
type listReader struct {
	flags *cli.Context
	err   error
}

func (r *listReader) sizes(name string) []int {
	expected := fmt.Sprint("whole numbers from 1 to ", scenario.MaxMembers)
	return readList(r, name, expected, func(text string) (int, bool) {
		size, err := strconv.Atoi(text)
		return size, err == nil && size >= 1 && size <= scenario.MaxMembers
	})
}

func (r *listReader) shares(name string) []float64 {
	return readList(r, name, "shares from 0 to 1", func(text string) (float64, bool) {
		share, err := strconv.ParseFloat(text, 64)
		return share, err == nil && within(share, 0, 1)
	})
}

func (r *listReader) booleans(name string) []bool {
	return readList(r, name, "true or false", func(text string) (bool, bool) {
		return text == "true", text == "true" || text == "false"
	})
}

func (r *listReader) words(name string, choices ...string) []string {
	return readList(r, name, strings.Join(choices, " or "), func(text string) (string, bool) {
		return text, slices.Contains(choices, text)
	})
}

// readList returns each of a flag's values once. It returns none for a flag that is not given and has no default.
func readList[T comparable](r *listReader, name, expected string, parse func(string) (value T, ok bool)) []T {
	list := r.flags.String(name)
	absent := list == "" && !r.flags.IsSet(name)
	if absent || r.err != nil {
		return nil
	}

	var values []T
	for text := range strings.SplitSeq(list, ",") {
		value, ok := parse(strings.TrimSpace(text))
		if !ok {
			r.err = badInput("--%s takes %s, separated by commas, not %q", name, expected, input.Clip(text))
			return nil
		}
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// parseShard reads I/N.
func parseShard(text string) (study.Shard, error) {
	indexText, countText, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(indexText)
	count, countErr := strconv.Atoi(countText)

	areNumbers := indexErr == nil && countErr == nil
	if !areNumbers || count < 1 || index < 0 || index > count {
		return study.Shard{}, badInput("--shard must look like 2/8, not %q", input.Clip(text))
	}
	return study.Shard{Index: index, Count: count}, nil
}
