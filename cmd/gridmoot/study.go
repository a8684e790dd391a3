package main

import (
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/footprint"
	"github.com/gridmoot/gridmoot/internal/study"
)

// studyDir is where study and merge write by default.
const studyDir = "results/study"

func studyFamily() family {
	return family{
		heading:  "Study many communities",
		commands: []*command{studyCommand(), mergeCommand(), thesisCommand()},
	}
}

func studyCommand() *command {
	return &command{
		name:    "study",
		summary: "Measure what cooperating gains, against the community's size",
		description: "Plans the scenario at each size and seed, and compares the peaks of thermostats, planning " +
			"alone and cooperating. Each LIST is separated by commas, and every combination is planned. " +
			"A study that is run again goes on from what its folder holds. " + builtInNote,
		arguments: "[SCENARIO]",
		flags:     slices.Concat([]cli.Flag{outFlag(studyDir)}, sweepFlags(), []cli.Flag{memoryFlag(), jsonFlag()}),
		examples: []example{
			{does: "Study five sizes, with three seeds each", line: "gridmoot study --sizes 1,2,4,8,16 --seeds 3"},
			{does: "Compare houses with and without batteries", line: "gridmoot study --battery-share 0,1"},
			{
				does: "Live one day in every two weeks of a year",
				line: "gridmoot study street.yaml --start 2025-01-01 --days 365 --every 14 --lived",
			},
			{
				does: "Find how many homes of a street can have a car, a heat pump or PV",
				line: "gridmoot study street.yaml --hosting ev,heat_pump,pv",
			},
			{
				does: "Do the second of eight parts, for gridmoot merge",
				line: "gridmoot study --shard 2/8 --out shard-2",
			},
		},
		action: runStudy,
	}
}

func runStudy(c *cli.Context) error {
	sweep, err := readSweep(c)
	if err != nil {
		return err
	}
	shard, err := parseShard(c.String("shard"))
	if err != nil {
		return err
	}

	file, err := openScenario(c, c.Args().First())
	if err != nil {
		return err
	}
	base, err := outlineStudyBase(c, file, &sweep)
	if err != nil {
		return err
	}
	for i := range int64(c.Int("seeds")) {
		sweep.Seeds = append(sweep.Seeds, base.Seed+i)
	}
	if err := sweep.Stamp(base); err != nil {
		return err
	}
	fits := func(largest *scenario.Survey) error { return checkFits(c, file, largest, footprint.Plan) }
	if err := sweep.Check(c.Context, file, fits); err != nil {
		return err
	}
	if err := results.WriteResolved(c.String("out"), base); err != nil {
		return err
	}
	return runShard(c, file, sweep, shard)
}

// outlineStudyBase reads the scenario at the study's first size. A hosting capacity is that of one network, so its
// study takes the scenario's own size, unless the user names others.
func outlineStudyBase(c *cli.Context, file *scenario.File, sweep *study.Sweep) (*scenario.Scenario, error) {
	variant := scenario.Variant{Houses: sweep.Sizes[0]}
	takesOwnSize := sweep.Hosting != nil && !c.IsSet("sizes")
	if takesOwnSize {
		variant.Houses = 0
	}
	survey, err := surveyScenario(c, file, variant)
	if err != nil {
		return nil, err
	}

	base := survey.Outline
	printWarnings(c.App.ErrWriter, base.Warnings)
	switch {
	case sweep.Hosting != nil && base.Network == nil:
		return nil, badInput("--hosting needs a scenario with a network; add network: {} for the built-in street")
	case takesOwnSize && base.Houses == 0:
		return nil, badInput("--hosting needs a scenario with a household or minergie fleet, whose homes it equips")
	case takesOwnSize:
		sweep.Sizes = []int{base.Houses}
	}
	return base, nil
}

// runShard plans one part of a study. If no other part is missing from the folder, it goes on to the report.
func runShard(c *cli.Context, file *scenario.File, sweep study.Sweep, shard study.Shard) error {
	progress := newProgress(c.App.ErrWriter)
	tally, err := study.Run(progress.listenTo(c.Context), file, sweep, c.String("out"), shard)
	progress.clear()
	if err != nil {
		noteInterruption(c, "%d of %d communities are finished, and kept in %s. The same command goes on from there.",
			tally.Cells-tally.Missing, tally.Cells, c.String("out"))
		return err
	}

	if tally.Missing > 0 {
		printf(c.App.Writer, "Shard %s is done. Once all are: gridmoot merge DIR... --out DIR\n", c.String("shard"))
		return printJSON(c, studyResult{Study: sweep, MissingCells: tally.Missing})
	}
	return reportStudy(c, sweep)
}

func reportStudy(c *cli.Context, sweep study.Sweep) error {
	page, err := study.Write(sweep, c.String("out"))
	if err != nil {
		return err
	}
	printf(c.App.Writer, "\n%s\n", page.Lead)
	files := []string{results.ReportFile, "study.csv", "figures/"}
	if sweep.Hosting != nil {
		files = append(files, study.HostingFile)
	}
	if err := printPage(c, page, files...); err != nil || !wantsJSON(c) {
		return err
	}

	result, err := studyResultOf(sweep, c.String("out"))
	if err != nil {
		return err
	}
	return printJSON(c, result)
}

// printPage prints a report's tables, and names the files that go with it.
func printPage(c *cli.Context, page report.Page, files ...string) error {
	for _, section := range page.Sections {
		printf(c.App.Writer, "\n%s\n", section.Title)
		if err := printTable(c.App.Writer, section.Table); err != nil {
			return err
		}
	}
	printFiles(c.App.Writer, c.String("out"), files...)
	return nil
}

func mergeCommand() *command {
	return &command{
		name:        "merge",
		summary:     "Join the parts of a study that ran on several machines",
		description: "Each DIR holds one part, as gridmoot study --shard wrote it.",
		arguments:   "DIR...",
		flags:       []cli.Flag{outFlag(studyDir), jsonFlag()},
		examples: []example{
			{does: "Join all parts, and write the report", line: "gridmoot merge shard-* --out study"},
		},
		action: mergeShards,
	}
}

func mergeShards(c *cli.Context) error {
	sweep, err := study.Merge(c.Args().Slice(), c.String("out"))
	if err != nil {
		return err
	}
	return reportStudy(c, sweep)
}

func thesisCommand() *command {
	return &command{
		name:    "thesis",
		summary: "Redo the experiments of the thesis that Gridmoot builds on",
		description: "Sets Gridmoot's results beside those in chapter 6 of Olivier Van Cutsem's thesis (EPFL, 2020). " +
			"Its weather and prices are not published, so these runs use synthetic ones.",
		flags: []cli.Flag{outFlag("results/thesis"), jsonFlag()},
		examples: []example{
			{does: "Print the tables, and draw the figures", line: "gridmoot thesis --out thesis"},
		},
		action: redoThesis,
	}
}

func redoThesis(c *cli.Context) error {
	progress := newProgress(c.App.ErrWriter)
	redone, err := study.Thesis(progress.listenTo(c.Context), c.String("out"))
	progress.clear()
	if err != nil {
		noteInterruption(c, "The report needs all experiments, so nothing was written.")
		return err
	}
	if err := printPage(c, redone.Page, results.ReportFile, "figures/"); err != nil {
		return err
	}
	return printJSON(c, redone)
}
