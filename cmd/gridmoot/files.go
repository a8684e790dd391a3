package main

import (
	"bufio"
	"bytes"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

func fileCommands() []*cli.Command {
	reading := func(name, key, usage string) cli.Flag {
		return oneOf(name, usage, append([]string{""}, series.Choices[key]...)...)
	}
	return []*cli.Command{{
		Name: "init", Usage: "write a commented scenario to start from", ArgsUsage: "[FILE]", Action: writeStarter,
	}, {
		Name: "check", Usage: "validate a scenario and its files without running it", ArgsUsage: "SCENARIO", Action: check,
	}, {
		Name: "schema", Usage: "print the JSON Schema of scenarios, for editors",
		Action: func(c *cli.Context) error {
			text, err := scenario.Schema()
			say(c.App.Writer, "%s", text)
			return err
		},
	}, {
		Name: "series", Usage: "print a weather, price or meter file as it is understood", ArgsUsage: "FILE", Action: printSeries,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "column", Usage: "`NAME` of the column; for weather also temperature_c, irradiance_w_m2 or wind_m_s"},
			&cli.StringFlag{Name: "unit", Usage: "the column's unit, such as W, kWh or EUR/MWh"},
			&cli.StringFlag{Name: "timezone", Usage: "IANA `ZONE` of stamps that carry no offset"},
			reading("date-order", "date_order", "settles 01/02/2025"), reading("decimal", "decimal", "settles 1,234"),
			reading("stamps", "stamps", "where a stamp lies in its interval"), reading("kind", "kind", "what a column of energy holds"),
		},
	}, {
		Name: "export", Usage: "write the first day's problem as MPS, for another solver", ArgsUsage: "[SCENARIO]", Action: export,
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "member", Usage: "only the member `NAME`, alone against the import and export prices"},
			&cli.BoolFlag{Name: "relaxed", Usage: "let job starts and on/off decisions take fractions"},
			&cli.StringFlag{Name: "out", Usage: "`FILE` to write", DefaultText: "standard output"}, seedFlag(),
		},
	}}
}

// create writes a file that must not exist yet.
func create(path string, text []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return input.Errorf(path, 0, "the file exists, and is left as it is")
	} else if err != nil {
		return err
	}
	_, err = file.Write(text)
	return errors.Join(err, file.Close())
}

func writeStarter(c *cli.Context) error {
	path := "scenario.yaml"
	if c.Args().Present() {
		path = c.Args().First()
	}
	if err := create(path, []byte(scenario.BuiltIn)); err != nil {
		return err
	}
	say(c.App.Writer, "Wrote %s. Edit it, then: gridmoot run %s\n", path, path)
	return nil
}

func check(c *cli.Context) error {
	s, err := loadScenario(c, scenario.Variant{})
	if err != nil {
		return err
	}
	devices := 0
	for _, m := range s.Members {
		devices += len(m.Devices)
	}
	say(c.App.Writer, "%s is valid: %s, %s, %s from %s, %s.\n", c.Args().First(), plural(len(s.Members), "member"),
		plural(devices, "device"), plural(s.Calendar.Days(), "day"), s.Calendar.Date(0), plural(s.Calendar.Slots(), "slot"))
	return nil
}

func printSeries(c *cli.Context) error {
	sheet, err := series.Open(c.Args().First())
	if err != nil {
		return err
	}
	s, err := sheet.Series(series.Options{
		Column: c.String("column"), Unit: c.String("unit"), Timezone: c.String("timezone"),
		DateOrder: c.String("date-order"), Decimal: c.String("decimal"), Stamps: c.String("stamps"), Kind: c.String("kind"),
	})
	if err != nil {
		return err
	}
	stamp := func(t time.Time) string { return t.UTC().Format(time.RFC3339) }
	if len(s.Conflicts) > 0 {
		first := s.Conflicts[0]
		return input.Errorf(s.Path, first.Line, "%s has two different values, here and on line %d (%s in all). A scenario can use the file on other days, or with fill",
			stamp(first.Start), first.With.Line, plural(len(s.Conflicts), "conflict"))
	}
	out := bufio.NewWriter(c.App.Writer)
	say(out, "start,value\n")
	var steps []time.Duration
	for _, v := range s.Intervals {
		say(out, "%s,%s\n", stamp(v.Start), strconv.FormatFloat(v.Value+0, 'g', 12, 64))
		steps = append(steps, v.End.Sub(v.Start))
	}
	if err := out.Flush(); err != nil {
		return err
	}
	step, gaps := slices.Min(steps).String(), s.Gaps()
	if slices.Max(steps) != slices.Min(steps) {
		step += " to " + slices.Max(steps).String()
	}
	warn(c, s.Warnings)
	say(c.App.ErrWriter, "layout: %s\ncolumn: %q\nunit:   %s, printed as %s\nzone:   %s\nstep:   %s\nspan:   %s to %s, %s\ngaps:   %d\n",
		s.Layout, s.Column, s.Unit, s.Quantity, s.Zone, step,
		stamp(s.Intervals[0].Start), stamp(s.Intervals[len(s.Intervals)-1].End), plural(len(s.Intervals), "value"), len(gaps))
	for _, gap := range gaps[:min(len(gaps), shownRows)] {
		say(c.App.ErrWriter, "        %s to %s, before line %d\n", stamp(gap.Start), stamp(gap.End), gap.Line)
	}
	return nil
}

func export(c *cli.Context) error {
	s, err := loadScenario(c, scenario.Variant{})
	if err != nil {
		return err
	}
	if !c.IsSet("out") {
		return sim.WriteMPS(c.App.Writer, s, c.String("member"), !c.Bool("relaxed"))
	}
	var text bytes.Buffer
	if err := sim.WriteMPS(&text, s, c.String("member"), !c.Bool("relaxed")); err != nil {
		return err
	}
	return results.WriteFile(c.String("out"), text.Bytes())
}
