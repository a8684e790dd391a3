package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/meters"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

const (
	// These prices are of the usual size for homes in Europe, in euros. They only hold the place of the real ones.
	exampleImportPrice = 0.30
	exampleExportPrice = 0.08
	maxTariffPrice     = 1e6
	// usualMaxGap is short enough that a made-up value cannot move a bill by much.
	usualMaxGap = 2 * time.Hour
	// readingShare is the part of an import's time that goes into reading the files. The rest is for writing.
	readingShare = 0.85
)

func meterFamily() family {
	return family{heading: "Start from meter data", commands: []*command{importCommand(), compareCommand()}}
}

func importMetersCommand() *command {
	return &command{
		name:    "meters",
		summary: "Import a folder of meter exports",
		description: "Makes a member of each file, finds its import and export, and writes a scenario of the days " +
			"that all files cover. Prints what it understood of each. A file that cannot be read is left out " +
			"and reported, and the exit code is then 2.",
		arguments: "FOLDER",
		flags:     append(importMetersFlags(), jsonFlag()),
		examples: []example{
			{
				does: "Make community/scenario.yaml",
				line: "gridmoot import meters exports --timezone Europe/Brussels",
			},
			{
				does: "Fill gaps of up to two hours",
				line: "gridmoot import meters exports --timezone Europe/Vienna --fill linear",
			},
		},
		action: importMeters,
	}
}

func importMetersFlags() []cli.Flag {
	flags := []cli.Flag{
		&cli.StringFlag{Name: "out", Value: "community", Usage: "`DIR` Folder for " + scenarioFile + " and its data"},
		&cli.StringFlag{Name: "timezone", Usage: "`ZONE` The community's IANA time zone, such as Europe/Zurich"},
		&cli.Float64Flag{Name: "import-price", Value: exampleImportPrice, Usage: "`X` What a supplier asks for a kWh"},
		&cli.Float64Flag{Name: "export-price", Value: exampleExportPrice, Usage: "`X` What it pays for a kWh"},
		&cli.Float64Flag{Name: "fee", Usage: "`X` What the grid operator asks for a shared kWh"},
		choiceFlag("fill", "What to put in short gaps", "", series.Choices["fill"]...),
		&cli.DurationFlag{Name: "max-gap", Value: usualMaxGap, Usage: "`TIME` The longest gap that --fill fills"},
		choiceFlag("span", "The days that all meters share, or all that any has", "shared", "shared", "all"),
		choiceFlag("step", "Length of a slot; by default the finest file's, or 15m", "", "5m", "15m", "30m", "1h"),
		&cli.StringFlag{Name: "only", Usage: "`PATTERN` Read only the files whose names match, such as '*.csv'"},
		&cli.BoolFlag{Name: "member-per-column", Usage: "Each column is a member, and may go on in other files"},
		&cli.StringFlag{Name: "import-column", Usage: "`NAME` Column or register of the import"},
		&cli.StringFlag{Name: "export-column", Usage: "`NAME` Column or register of the export"},
		&cli.StringFlag{Name: "file-timezone", Usage: "`ZONE` Zone of the files' stamps, if it is not the community's"},
	}

	// The column and the zone have flags of their own here.
	isOwn := func(flag cli.Flag) bool { return slices.Contains([]string{"column", "timezone"}, flag.Names()[0]) }
	return append(flags, slices.DeleteFunc(seriesFlags(), isOwn)...)
}

func readMeterOptions(c *cli.Context) (meters.Options, error) {
	options := meters.Options{
		Series:          seriesOptions(c),
		Columns:         series.MeterColumns{Import: c.String("import-column"), Export: c.String("export-column")},
		Only:            c.String("only"),
		MemberPerColumn: c.Bool("member-per-column"),
		AllDays:         c.String("span") == "all",
		Fill:            c.String("fill"),
		MaxGap:          c.Duration("max-gap"),
	}
	options.Series.Timezone = c.String("file-timezone")
	options.Step, _ = time.ParseDuration(c.String("step")) // it is 0 if the flag is not set

	zone, isKnown := series.Zone(c.String("timezone"))
	options.Zone = zone
	switch {
	case !c.IsSet("timezone"):
		return options, badInput("say where the community is with --timezone, such as --timezone Europe/Zurich")
	case !isKnown:
		return options, badInput(
			"--timezone must be an IANA name such as Europe/Zurich, not %q", input.Clip(c.String("timezone")))
	case c.String("out") == "":
		return options, badInput("--out needs a folder")
	case c.IsSet("max-gap") && options.Fill == "":
		return options, badInput("--max-gap needs --fill")
	case options.MemberPerColumn && options.Columns != (series.MeterColumns{}):
		return options, badInput("--member-per-column reads every column, so none can be named")
	}
	for _, name := range []string{"import-price", "export-price", "fee"} {
		if !within(c.Float64(name), -maxTariffPrice, maxTariffPrice) {
			return options, badInput("--%s must be a price for one kWh, such as 0.25", name)
		}
	}
	return options, nil
}

func importMeters(c *cli.Context) error {
	options, err := readMeterOptions(c)
	if err != nil {
		return err
	}
	progress := newProgress(c.App.ErrWriter)
	parts := work.Split(progress.listenTo(c.Context), 1)
	community, err := meters.Read(parts.Next(readingShare), c.Args().First(), options)
	progress.clear()
	if err != nil {
		return err
	}

	if err := printMeters(c.App.Writer, community, options.Zone); err != nil {
		return err
	}
	for _, failure := range community.Failures {
		printf(c.App.ErrWriter, "not read: %s\n", withoutControls(failure.Error()))
	}
	result := metersResultOf(community, options.Zone)
	if len(community.Members) == 0 {
		return errors.Join(badInput("no file could be read"), printJSON(c, result))
	}
	if community.NoDays != nil {
		return errors.Join(community.NoDays, printJSON(c, result))
	}

	prices := meters.Prices{Import: c.Float64("import-price"), Export: c.Float64("export-price"), Fee: c.Float64("fee")}
	// Once it has begun, the writing is finished: a folder with half of the new readings would pass for a whole one.
	err = community.Write(context.WithoutCancel(parts.Next(1-readingShare)), c.String("out"), prices)
	progress.clear()
	if err != nil {
		return err
	}
	path := filepath.Join(c.String("out"), meters.ScenarioFile)
	result.Scenario = importedScenarioOf(path, community, prices)
	return errors.Join(finishImport(c, path, community, prices), printJSON(c, result))
}

// finishImport says what was written, and what is still to be done.
func finishImport(c *cli.Context, path string, community *meters.Community, prices meters.Prices) error {
	out := c.App.Writer
	calendar := community.Calendar
	printf(out, "\nWrote %s: %s, %s from %s, in slots of %s.\n", path,
		plural(len(community.Members), "member"), plural(calendar.Days(), "day"), calendar.Date(0),
		scenario.FormatDuration(calendar.Step()))
	if !c.IsSet("import-price") || !c.IsSet("export-price") {
		printf(out, "Its prices, %g for import and %g for export, are examples. Put in your own.\n",
			prices.Import, prices.Export)
	}
	if !c.IsSet("fee") {
		printf(out, "It has no grid fee on shared energy. If one is due, give --fee, or the savings are too high.\n")
	}

	var faults []string
	if len(community.Failures) > 0 {
		faults = append(faults, "the scenario lacks "+plural(len(community.Failures), "file")+" that could not be read")
	}
	if community.LongestGap() > 0 {
		faults = append(faults, "the readings have gaps, so it cannot be planned yet; "+fillAdvice(c, community))
	}
	if faults != nil {
		return badInput("%s", strings.Join(faults, ", and "))
	}
	printf(out, "Next: gridmoot plan %s\n", path)
	return nil
}

func fillAdvice(c *cli.Context, community *meters.Community) string {
	advice := "import again with --fill " + cmp.Or(c.String("fill"), "linear")
	if community.LongestGap() > c.Duration("max-gap") {
		return "get whole files, or " + advice + " --max-gap " + scenario.FormatDuration(community.LongestGap())
	}
	return advice
}
