package report

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
)

// powerChartFile is the report's first chart as a file of its own, for use in other documents.
const powerChartFile = "power.svg"

// SaveRun writes the report and the statements of a run, a simulation or a plan into dir. The recorder must hold at
// least one day.
func SaveRun(r *results.Recorder, scenarioName, dir string) error {
	return errors.Join(
		runPage(r, scenarioName).Save(filepath.Join(dir, results.ReportFile)),
		asStill(r, powerChart(r)).Save(filepath.Join(dir, powerChartFile)),
		saveStatements(r, filepath.Join(dir, results.StatementsFolder)),
	)
}

func runPage(r *results.Recorder, scenarioName string) Page {
	s := r.Summary
	calendar := r.Community.Calendar
	lead := fmt.Sprintf("%s, %s from %s, in the time zone %s. Protocol %s, seed %d, version %s.",
		Plural(s.Members, "member"), Plural(s.Days, "day"), calendar.Date(0), calendar.Time(0).Location(),
		s.Protocol, s.Seed, s.Gridmoot)
	if s.Controlled != nil {
		lead += fmt.Sprintf(" The forecast errors are from seed %d.", s.Controlled.ErrorSeed)
	}
	lead += " " + FailedSolves(s.FailedSolves)
	page := Page{Title: "Gridmoot: " + scenarioName, Opening: openingOf(r), Lead: strings.TrimSpace(lead)}

	if s.Controlled != nil {
		page.Sections = controlledSections(r)
		return page
	}
	if SharingVerdict(r) != "" {
		page.Facts = sharingFacts(r)
		page.Sections = append(page.Sections, sharingSection(r))
	}
	if !HasStrategies(r) {
		page.Sections = append(page.Sections, pickerSections(r)...)
		page.Sections = append(page.Sections, networkSections(r)...)
		return page
	}

	if s.Lived != nil {
		page.Sections = append(page.Sections, livedSection(r))
	}
	if s.Cooperates() {
		page.Facts = append(page.Facts, headlineFacts(s)...)
		page.Sections = append(page.Sections, cooperativeSections(r)...)
	} else {
		page.Sections = append(page.Sections, networkSections(r)...)
	}
	return page
}

// FailedSolves is a sentence on the solves that failed. It is empty if none did.
func FailedSolves(count int) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf("Failed solves: %d. Each time, a member kept its last plan or followed its safe rules.", count)
}

// cooperativeSections need a cooperative plan.
func cooperativeSections(r *results.Recorder) []Section {
	s := r.Summary
	lived := s.Lived != nil

	// The strategies come first, as lived or else as planned, and then single members.
	var sections []Section
	if !lived {
		sections = append(sections, plannedSection(r))
	}
	sections = append(sections, pickerSections(r)...)
	if lived {
		sections = append(sections, trackingSection(r))
	}
	if r.Learns() {
		sections = append(sections, learningSection(r))
	}
	sections = append(sections, annualSections(r)...)
	if lived && r.Community.Sharing == nil {
		sections = append(sections, billsSection(s))
	}
	if lived {
		sections = append(sections, plannedSection(r))
	}
	sections = append(sections, networkSections(r)...)
	if r.MembersDiffer() {
		sections = append(sections, metersSection(r))
	}
	if s.OwnCosts != nil {
		sections = append(sections, ownCostsSection(s))
	}
	sections = append(sections, violationsSection("Targets that the plan misses", s.Violations))
	if lived {
		sections = append(sections, violationsSection("Targets missed as lived", s.Tracking.Violations))
	}
	return sections
}

// headlineFacts are the main figures of cooperation, the lived ones first. Each says which kind it is.
func headlineFacts(s results.Summary) []Fact {
	var facts []Fact
	if s.Saving != nil {
		facts = append(facts, Fact{
			Key:   "saving.share",
			Label: "Saving as " + s.Saving.Case,
			Value: Percent(s.Saving.Share, 1),
			Note:  "against " + string(s.Saving.Rival),
		})
	}
	if s.Lived != nil {
		lived := s.LivedRows()
		facts = append(facts,
			comparedFact("lived.cooperative.total", "Total as lived", totalColumn, lived),
			comparedFact("lived.cooperative.peak_kw", "Peak as lived, kW", peakColumn, lived),
		)
	}

	planned := s.PlannedRows()
	return append(facts,
		comparedFact("cost", "Cost as planned", costColumn, planned),
		comparedFact("peak_kw", "Peak as planned, kW", peakColumn, planned),
		comparedFact("par", "Peak over average as planned", parColumn, planned),
		comparedFact("local_use", "Local use as planned", localUseColumn, planned),
		gapFact(s),
		Fact{Key: "rounds", Label: "Rounds", Value: fmt.Sprint(s.Rounds), Note: "the most in a day"},
	)
}

// comparedFact sets a figure of the cooperative row beside that of the best rival's.
func comparedFact(key, label string, figure column, rows []results.Row) Fact {
	cooperative, rival := results.Contenders(rows)
	fact := Fact{Key: key, Label: label, Value: figure.cell(*cooperative)}
	if rival != nil {
		fact.Note = string(rival.Strategy) + " " + figure.cell(*rival)
	}
	return fact
}

func gapFact(s results.Summary) Fact {
	gap := Fact{
		Key:   "gap",
		Label: "Certified gap of the plan",
		Value: Percent(s.Gap, 2),
		Note:  "lower bound " + Fixed(s.LowerBound, 2),
	}
	if s.NoBound != "" {
		gap.Value = "none"
		gap.Note = s.NoBound
	}
	return gap
}

func violationsSection(title string, violations []results.Violation) Section {
	if len(violations) == 0 {
		return Section{Title: title, Note: "None."}
	}

	table := Table{{"member", "device", "limit", "worst", "first at"}}
	for _, v := range violations {
		table = append(table, []string{v.Member, v.Device, v.Limit, Worst(v), v.FirstTime})
	}
	return Section{Title: title, Table: table}.shortened(results.SummaryFile)
}
