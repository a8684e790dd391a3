package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/compare"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/scenario/footprint"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/sim"
)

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
			cases[i].Name = names[i]
			scenarios[i], err = openCase(c, path)
		}
		if err != nil {
			return nil, err
		}
	}

	// A plan would bill a meter's forecast, and not what it read.
	isForecast := func(s *scenario.Scenario) bool { return s != nil && s.MetersAreForecast }
	how := onlyPlanning
	if c.Bool("lived") || slices.ContainsFunc(scenarios, isForecast) {
		how = inMemory
	}
	return followCases(c, how, cases, scenarios)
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

	file, err := openScenario(c, path)
	if err != nil {
		return nil, err
	}
	return buildFor(c, file, footprint.Plan)
}

// followCases fills in the cases that have a scenario. With an error, it gives those that are finished.
func followCases(
	c *cli.Context, how simulator, cases []compare.Case, scenarios []*scenario.Scenario,
) ([]compare.Case, error) {
	progress := newProgress(c.App.ErrWriter)
	defer progress.clear()
	progress.pace = how.pace.Alone()

	totalWeight := 0.0
	for _, s := range scenarios {
		totalWeight += weightOfCase(s)
	}
	for i, s := range scenarios {
		if s == nil {
			continue
		}
		progress.part = weightOfCase(s) / totalWeight
		clear(progress.announced)

		recorder, err := how.simulation(c.Context, s, sim.Options{
			Protocol:      consensus.Rounds,
			Strategies:    []results.Strategy{results.Cooperative},
			Tracking:      agent.TrackLocal,
			ForecastError: 1,
			Progress:      func(step sim.Progress) { progress.showSimulation(s.Calendar, step) },
		})
		if err != nil {
			return cases[:i], err
		}
		cases[i] = compare.FromRun(cases[i].Name, recorder)
		progress.before += progress.part
	}
	return cases, nil
}

// weightOfCase is a rough measure of the time that a scenario takes. Results, which have none, take no time.
func weightOfCase(s *scenario.Scenario) float64 {
	if s == nil {
		return 0
	}
	return float64(s.CountDevices()) * float64(s.Calendar.Slots())
}
