package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/study"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

const studyFolder = "results/study"

func studyCommands() []*cli.Command {
	swept := func(name, usage string) cli.Flag {
		return &cli.StringFlag{Name: name, Usage: usage, DefaultText: "the scenario's"}
	}
	return []*cli.Command{{
		Name: "study", Usage: "compare thermostats, planning alone and cooperating, against community size", ArgsUsage: "[SCENARIO]", Action: runStudy,
		Description: "Each LIST is separated by commas. A study that is run again goes on from what its folder holds.",
		Flags: []cli.Flag{
			outFlag(studyFolder), &cli.StringFlag{Name: "sizes", Value: "1,2,4,8,16,32", Usage: "`LIST` of numbers of houses"},
			&cli.IntFlag{Name: "seeds", Value: 5, Usage: "number of seeds, counted from the scenario's"}, seedFlag(),
			swept("pv-share", "`LIST` of shares of houses with PV"), swept("ev-share", "`LIST` of shares with a vehicle"),
			swept("battery-share", "`LIST` of shares with a battery"), swept("base-load", "`LIST` out of true, false"),
			swept("programme", "`LIST` out of green, grid"), &cli.StringFlag{Name: "protocol", Value: "rounds", Usage: "`LIST` out of rounds, turns"},
			&cli.StringFlag{Name: "shard", Value: "1/1", Usage: "do only part `I/N`; I counts from 0 or from 1"},
		},
	}, {
		Name: "merge", Usage: "join the shards of a study", ArgsUsage: "DIR...", Flags: []cli.Flag{outFlag(studyFolder)},
		Action: func(c *cli.Context) error {
			sweep, err := study.Merge(c.Args().Slice(), c.String("out"))
			if err != nil {
				return err
			}
			return finishStudy(c, sweep)
		},
	}, {
		Name: "thesis", Usage: "redo the experiments of the thesis, on synthetic weather and prices", Flags: []cli.Flag{outFlag("results/thesis")},
		Action: func(c *cli.Context) error {
			progress := newProgress(c.App.ErrWriter, nil)
			page, err := study.Thesis(c.Context, c.String("out"), func(task string, done, total int) { progress.set(task, task, done, total) })
			if progress.finish(); err != nil {
				return err
			}
			return printPage(c, page, "report.html, figures/")
		},
	}}
}

// list reads a flag's values, each once. It keeps the first fault in err.
func list[T comparable](c *cli.Context, name, want string, err *error, parse func(string) (T, bool)) (values []T) {
	if !c.IsSet(name) && c.String(name) == "" {
		return nil
	}
	for text := range strings.SplitSeq(c.String(name), ",") {
		value, ok := parse(strings.TrimSpace(text))
		if !ok && *err == nil {
			*err = badInput("--%s takes %s, separated by commas, not %q", name, want, input.Clip(text))
		}
		if !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

func readSweep(c *cli.Context) (s study.Sweep, err error) {
	s.Name, s.Settings = scenarioName(c), []study.Setting{{}}
	s.Sizes = list(c, "sizes", fmt.Sprint("whole numbers from 1 to ", scenario.MaxMembers), &err, func(text string) (int, bool) {
		size, err := strconv.Atoi(text)
		return size, err == nil && size >= 1 && size <= scenario.MaxMembers
	})
	slices.Sort(s.Sizes)
	shares := func(name string) []float64 {
		return list(c, name, "shares from 0 to 1", &err, func(text string) (float64, bool) {
			share, err := strconv.ParseFloat(text, 64)
			return share, err == nil && share >= 0 && share <= 1
		})
	}
	words := func(name string, choices ...string) []string {
		return list(c, name, strings.Join(choices, " or "), &err, func(text string) (string, bool) { return text, slices.Contains(choices, text) })
	}
	s.Settings = study.Vary(s.Settings, shares("pv-share"), func(s *study.Setting, x *float64) { s.PVShare = x })
	s.Settings = study.Vary(s.Settings, shares("ev-share"), func(s *study.Setting, x *float64) { s.EVShare = x })
	s.Settings = study.Vary(s.Settings, shares("battery-share"), func(s *study.Setting, x *float64) { s.BatteryShare = x })
	s.Settings = study.Vary(s.Settings, words("base-load", "true", "false"), func(s *study.Setting, x *string) { s.BaseLoad = new(*x == "true") })
	s.Settings = study.Vary(s.Settings, words("programme", scenario.Green, scenario.Grid), func(s *study.Setting, x *string) { s.Programme = *x })
	s.Settings = study.Vary(s.Settings, words("protocol", "rounds", "turns"), func(s *study.Setting, x *string) { s.Protocol = *x })
	const mostSeeds = 10_000
	if seeds := c.Int("seeds"); err == nil && (seeds < 1 || seeds > mostSeeds) {
		err = badInput("--seeds must be from 1 to %d", mostSeeds)
	}
	return s, err
}

func readShard(text string) (s study.Shard, err error) {
	index, count, _ := strings.Cut(text, "/")
	if s.Index, err = strconv.Atoi(index); err == nil {
		s.Count, err = strconv.Atoi(count)
	}
	if err != nil || s.Count < 1 || s.Index < 0 || s.Index > s.Count {
		return s, badInput("--shard must look like 2/8, not %q", input.Clip(text))
	}
	return s, nil
}

func runStudy(c *cli.Context) error {
	sweep, err := readSweep(c)
	if err != nil {
		return err
	}
	shard, err := readShard(c.String("shard"))
	if err != nil {
		return err
	}
	file, base, err := openScenario(c, scenario.Variant{Houses: sweep.Sizes[0]})
	if err != nil {
		return err
	}
	for i := range int64(c.Int("seeds")) {
		sweep.Seeds = append(sweep.Seeds, base.Seed+i)
	}
	if sweep, err = study.Describe(sweep, base); err == nil {
		err = results.WriteResolved(c.String("out"), base)
	}
	if err != nil {
		return err
	}
	progress := newProgress(c.App.ErrWriter, nil)
	missing, err := study.Run(c.Context, file, sweep, c.String("out"), shard, func(done, total int, left time.Duration) {
		progress.set("study", fmt.Sprintf("planning communities, about %v left", left.Round(time.Second)), done, total)
	})
	if progress.finish(); err != nil {
		return err
	}
	if missing > 0 {
		say(c.App.Writer, "Shard %s is done. Once all are: gridmoot merge DIR... --out DIR\n", c.String("shard"))
		return nil
	}
	return finishStudy(c, sweep)
}

func finishStudy(c *cli.Context, sweep study.Sweep) error {
	page, err := study.Write(sweep, c.String("out"))
	if err != nil {
		return err
	}
	return printPage(c, page, "report.html, study.csv, figures/")
}

func printPage(c *cli.Context, page report.Page, files string) error {
	for _, section := range page.Sections {
		say(c.App.Writer, "\n%s\n", section.Title)
		if err := table(c.App.Writer, section.Table); err != nil {
			return err
		}
	}
	say(c.App.Writer, "\nFiles in %s: %s\n", c.String("out"), files)
	return nil
}
