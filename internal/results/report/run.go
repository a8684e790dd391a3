package report

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/gridmoot/gridmoot/internal/results"
)

// powerChartFile is the report's first chart as a file of its own, for use in other documents.
const powerChartFile = "power.svg"

// SaveRun writes the report of a run or a plan into dir. The recorder must hold at least one day.
func SaveRun(r *results.Recorder, scenarioName, dir string) error {
	return errors.Join(
		runPage(r, scenarioName).Save(filepath.Join(dir, results.ReportFile)),
		powerChart(r).Save(filepath.Join(dir, powerChartFile)),
	)
}

func runPage(r *results.Recorder, scenarioName string) Page {
	s := r.Summary
	lived := s.Tracking != nil

	sections := []Section{planSection(r), strategiesSection(s)}
	if lived {
		sections = append(sections, billsSection(s.Bills))
	}
	if r.MembersDiffer() {
		sections = append(sections, metersSection(r))
	}
	if s.OwnCosts != nil {
		sections = append(sections, ownCostsSection(s))
	}
	sections = append(sections, firstDaySection(r), violationsSection("Targets that the plan misses", s.Violations))
	if lived {
		sections = append(sections, violationsSection("Targets missed as lived", s.Tracking.Violations))
	}

	calendar := r.Community.Calendar
	lead := fmt.Sprintf("Members: %d. Days: %d from %s, in %s. Protocol %s, seed %d, version %s.",
		s.Members, s.Days, calendar.Date(0), calendar.Time(0).Location(), s.Protocol, s.Seed, s.Gridmoot)
	return Page{Title: "Gridmoot: " + scenarioName, Lead: lead, Facts: headlineFacts(s), Sections: sections}
}

// headlineFacts sets the cooperative plan's main figures beside those of planning alone.
func headlineFacts(s results.Summary) []Fact {
	gap := Fact{
		Key:   "gap",
		Label: "Certified gap",
		Value: Percent(s.Gap, 2),
		Note:  "lower bound " + Fixed(s.LowerBound, 2),
	}
	if s.NoBound != "" {
		gap.Value = "none"
		gap.Note = s.NoBound
	}

	alone := s.Individual
	return []Fact{
		{Key: "cost", Label: "Cost", Value: Fixed(s.Cost, 2), Note: "alone " + Fixed(alone.Cost, 2)},
		{Key: "peak_kw", Label: "Peak, kW", Value: Fixed(s.PeakKW, 1), Note: "alone " + Fixed(alone.PeakKW, 1)},
		{Key: "par", Label: "Peak over average", Value: Fixed(s.PAR, 2), Note: "alone " + Fixed(alone.PAR, 2)},
		{
			Key:   "local_use",
			Label: "Local use",
			Value: Percent(s.LocalUse, 1),
			Note:  "alone " + Percent(alone.LocalUse, 1),
		},
		gap,
		{Key: "rounds", Label: "Rounds", Value: fmt.Sprint(s.Rounds), Note: "the most in a day"},
	}
}

func strategiesSection(s results.Summary) Section {
	header := []string{"", "cost", "peak, kW", "load factor", "ramping, kW", "self-sufficiency", "discomfort, K·h"}
	if s.CarbonKg != nil {
		header = append(header, "carbon, kg")
	}

	table := Table{header}
	for _, strategy := range s.Strategies() {
		row := []string{
			strategy.Name,
			Fixed(strategy.Cost, 2),
			Fixed(strategy.PeakKW, 1),
			Fixed(strategy.LoadFactor, 2),
			Fixed(strategy.RampingKW, 0),
			Percent(strategy.SelfSufficiency, 0),
			Fixed(strategy.DiscomfortKH, 1),
		}
		if strategy.CarbonKg != nil {
			row = append(row, Fixed(*strategy.CarbonKg, 1))
		}
		table = append(table, row)
	}
	return Section{Title: "Strategies", Table: table}
}

func violationsSection(title string, violations []results.Violation) Section {
	if len(violations) == 0 {
		return Section{Title: title, Note: "None."}
	}

	table := Table{{"member", "device", "limit", "worst", "first at"}}
	for _, v := range violations {
		worst := Fixed(v.Worst, 2) + " " + v.Unit
		table = append(table, []string{v.Member, v.Device, v.Limit, worst, v.FirstTime})
	}
	return Section{Title: title, Table: table}.shortened(results.SummaryFile)
}
