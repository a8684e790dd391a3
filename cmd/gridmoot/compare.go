package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/compare"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

const maxInvestment = 1e15

// groupedNumber matches a number such as 9,000, which would also be a list.
var groupedNumber = regexp.MustCompile(`^[1-9]\d{0,2}(,\d{3})+$`)

func compareCommand() *command {
	return &command{
		name:    "compare",
		summary: "Set scenarios or results side by side, member by member",
		description: "Each argument is a scenario, which is planned first, or a folder of results. " +
			"All are held against the first. With --investment, it gives the years in which each pays back.",
		arguments: "A B...",
		flags: []cli.Flag{
			outFlag("comparison"),
			&cli.StringFlag{
				Name:  "investment",
				Usage: "`COST` What each case after the first costs to build; one for all, or a list with commas",
			},
			&cli.StringFlag{Name: "investor", Usage: "`MEMBER` Count only this member's gain toward the payback"},
			&cli.BoolFlag{Name: "lived", Usage: "Live the scenarios' days as simulate does, and not only plan them"},
			startFlag(),
			daysFlag(),
		},
		examples: []example{
			{does: "Compare two sharing rules", line: "gridmoot compare pro-rata.yaml fixed.yaml"},
			{does: "See when a battery pays back", line: "gridmoot compare today.yaml battery.yaml --investment 9000"},
		},
		action: compareCases,
	}
}

func compareCases(c *cli.Context) error {
	investments, err := readInvestments(c)
	if err != nil {
		return err
	}
	cases, err := readCases(c)
	if err != nil {
		return err
	}
	comparison := compare.Comparison{Cases: cases, Investments: investments, Investor: c.String("investor")}
	if err := comparison.Check(); err != nil {
		return err
	}

	out := c.App.Writer
	printf(out, "\n%s\n", comparison.Lead())
	for _, table := range [][][]string{comparison.CommunityTable(), comparison.MembersTable()} {
		printf(out, "\n")
		if err := printTable(out, table); err != nil {
			return err
		}
	}
	printWarnings(c.App.ErrWriter, comparison.Caveats())

	files, err := comparison.Save(c.String("out"))
	if err != nil {
		return err
	}
	printFiles(out, c.String("out"), files...)
	return nil
}

// readInvestments gives one for each case after the first, or nil.
func readInvestments(c *cli.Context) ([]float64, error) {
	text := c.String("investment")
	switch {
	case !c.IsSet("investment") && c.IsSet("investor"):
		return nil, badInput("--investor needs --investment")
	case !c.IsSet("investment"):
		return nil, nil
	case groupedNumber.MatchString(text):
		return nil, badInput("--investment %s can be one cost or several; write %s, or %s",
			text, strings.ReplaceAll(text, ",", ""), strings.ReplaceAll(text, ",", ".0,"))
	}

	var costs []float64
	for part := range strings.SplitSeq(text, ",") {
		cost, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || !within(cost, 0, maxInvestment) {
			return nil, badInput("--investment must be costs of 0 or more, not %q", input.Clip(part))
		}
		costs = append(costs, cost)
	}

	others := c.NArg() - 1
	if len(costs) == 1 {
		return slices.Repeat(costs, others), nil
	}
	if len(costs) != others {
		return nil, badInput("--investment has %d costs for %s after the first", len(costs), plural(others, "case"))
	}
	return costs, nil
}

// readCases opens every argument before it plans any, so that a fault in the last shows at once.
func readCases(c *cli.Context) ([]compare.Case, error) {
	paths := c.Args().Slice()
	names := caseNames(paths)
	cases := make([]compare.Case, len(paths))
	scenarios := make([]*scenario.Scenario, len(paths))
	for i, path := range paths {
		var err error
		if exists(filepath.Join(path, results.SummaryFile)) {
			cases[i], err = readResultsCase(names[i], path)
		} else {
			scenarios[i], err = openCase(c, path)
		}
		if err != nil {
			return nil, err
		}
	}

	// A plan would bill a meter's forecast, and not what it read.
	isForecast := func(s *scenario.Scenario) bool { return s != nil && s.MetersAreForecast }
	simulation := sim.Plan
	if c.Bool("lived") || slices.ContainsFunc(scenarios, isForecast) {
		simulation = sim.Simulate
	}
	for i, s := range scenarios {
		if s == nil {
			continue
		}
		recorder, err := followCase(c, s, simulation)
		if err != nil {
			return nil, err
		}
		cases[i] = compare.FromRun(names[i], recorder)
	}
	return cases, nil
}

// caseNames are the last parts of the paths, or the whole paths if those are not all different.
func caseNames(paths []string) []string {
	var short, whole []string
	for _, path := range paths {
		whole = append(whole, withoutControls(filepath.Clean(path)))
		short = append(short, withoutControls(strings.TrimSuffix(filepath.Base(path), ".yaml")))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(short)))) < len(paths) {
		return whole
	}
	return short
}

func readResultsCase(name, dir string) (compare.Case, error) {
	found, err := compare.FromFolder(name, dir)
	if err != nil {
		return found, err
	}

	found.Start = firstDateOfResults(dir)
	return found, nil
}

// firstDateOfResults is empty if the folder does not tell. It serves only to see whether cases cover the same days.
func firstDateOfResults(dir string) string {
	file, err := scenario.Open(filepath.Join(dir, results.ResolvedScenario))
	if err != nil {
		return ""
	}
	calendar, err := file.Calendar(0)
	if err != nil {
		return ""
	}
	return calendar.Date(0)
}

// openCase also takes the folder of a scenario, as import writes one.
func openCase(c *cli.Context, path string) (*scenario.Scenario, error) {
	switch {
	case path == "":
		return nil, badInput("an argument is empty")
	case exists(filepath.Join(path, scenarioFile)):
		path = filepath.Join(path, scenarioFile)
	case exists(path + string(filepath.Separator)):
		return nil, input.Errorf(path, 0, "the folder has neither %s nor %s", results.SummaryFile, scenarioFile)
	}

	file, err := scenario.Open(path)
	if err != nil {
		return nil, err
	}
	return buildScenario(c, file, scenario.Variant{})
}

func followCase(c *cli.Context, s *scenario.Scenario, simulation sim.Simulation) (*results.Recorder, error) {
	progress := newProgress(c.App.ErrWriter)
	defer progress.clear()

	options := sim.Options{
		Protocol:      consensus.Rounds,
		Strategies:    []results.Strategy{results.Cooperative},
		Tracking:      agent.TrackLocal,
		ForecastError: 1,
		Progress:      func(step sim.Progress) { progress.showSimulation(s.Calendar, step) },
	}
	return simulation(c.Context, s, options)
}
