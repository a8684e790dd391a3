package report

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Colour is a strategy's in every chart.
func Colour(strategy results.Strategy) color.NRGBA {
	switch strategy {
	case results.Thermostat:
		return chart.Grey
	case results.Individual:
		return chart.Orange
	case results.PeakAware:
		return chart.Green
	case results.Foresight:
		return chart.Black
	case results.Controller:
		return chart.Purple
	default:
		return chart.Blue
	}
}

// strategyLine has no values yet.
func strategyLine(strategy results.Strategy) chart.Line {
	return chart.Line{Name: string(strategy), Colour: Colour(strategy), Dashed: strategy == results.Foresight}
}

// column is one figure of each strategy in a table.
type column struct {
	heading string
	cell    func(results.Row) string
}

func fixedColumn(heading string, decimals int, value func(results.Row) float64) column {
	return column{heading: heading, cell: func(row results.Row) string { return Fixed(value(row), decimals) }}
}

var (
	totalColumn      = fixedColumn("total", 2, func(r results.Row) float64 { return r.Total })
	parColumn        = fixedColumn("peak/average", 2, func(r results.Row) float64 { return r.PAR })
	localUseColumn   = column{heading: "local use", cell: func(r results.Row) string { return Percent(r.LocalUse, 1) }}
	costColumn       = fixedColumn("cost", 2, func(r results.Row) float64 { return r.Cost })
	peakColumn       = fixedColumn("peak kW", 1, func(r results.Row) float64 { return r.PeakKW })
	discomfortColumn = fixedColumn("discomfort K·h", 1, func(r results.Row) float64 { return r.DiscomfortKH })
	separateColumn   = fixedColumn("separate cost", 2, func(r results.Row) float64 { return *r.SeparateCost })
	carbonColumn     = fixedColumn("carbon kg", 1, func(r results.Row) float64 { return *r.CarbonKg })
)

var livedColumns = []column{
	totalColumn,
	costColumn,
	fixedColumn("net fines", 2, func(r results.Row) float64 { return r.Fines - r.Rewards }),
	fixedColumn("refill", 2, func(r results.Row) float64 { return r.Refill }),
	peakColumn,
	discomfortColumn,
}

var plannedColumns = []column{costColumn, separateColumn, peakColumn, parColumn, localUseColumn}

// furtherColumns fit on a page, but not on a terminal.
var furtherColumns = []column{
	fixedColumn("load factor", 2, func(r results.Row) float64 { return r.LoadFactor }),
	fixedColumn("ramping kW", 0, func(r results.Row) float64 { return r.RampingKW }),
	{heading: "self-sufficiency", cell: func(r results.Row) string { return Percent(r.SelfSufficiency, 0) }},
}

// LivedTable has the main figures of each strategy as lived.
func LivedTable(s results.Summary) Table {
	return strategyTable("as lived", s.LivedRows(), livedColumns)
}

// PlannedTable has the main figures of each strategy as planned.
func PlannedTable(s results.Summary) Table {
	return strategyTable("as planned", s.PlannedRows(), plannedColumns)
}

func strategyTable(corner string, rows []results.Row, columns []column) Table {
	header := []string{corner}
	for _, c := range columns {
		header = append(header, c.heading)
	}

	table := Table{header}
	for _, row := range rows {
		cells := []string{string(row.Strategy)}
		for _, c := range columns {
			cells = append(cells, c.cell(row))
		}
		table = append(table, cells)
	}
	return table
}

// wideTable is strategyTable with all the figures that a page has room for.
func wideTable(corner string, rows []results.Row, columns ...column) Table {
	columns = slices.Concat(columns, furtherColumns)
	if rows[0].CarbonKg != nil {
		columns = append(columns, carbonColumn)
	}
	return strategyTable(corner, rows, columns)
}

// HasStrategies is false for measured days that are only shared out by keys. Strategies, plans and tracking then have
// nothing to show.
func HasStrategies(r *results.Recorder) bool {
	c := r.Community
	hasDevices := func(member planner.Building) bool { return !device.IsMeasured(member) }
	isControlled := r.Summary.Controlled != nil
	return slices.ContainsFunc(c.Members, hasDevices) || isControlled || c.HasRequests || SharingVerdict(r) == ""
}

// StrategiesVerdict is Verdict and SideEffects with a separator between them. It is empty if there is nothing to say.
func StrategiesVerdict(r *results.Recorder, separator string) string {
	if r.Summary.Saving == nil || !HasStrategies(r) {
		return ""
	}
	verdict := Verdict(r.Summary) + separator + SideEffects(r.Summary)
	if r.Community.Network != nil {
		verdict += separator + networkVerdict(r.Summary)
	}
	if r.Community.Sharing != nil {
		verdict += separator + "The rivals share by the same keys, and only plan alone."
	}
	return verdict
}

// Verdict is a sentence on what cooperation gains against the best rival. It is empty if there is none.
func Verdict(s results.Summary) string {
	saving := s.Saving
	if saving == nil {
		return ""
	}

	rivalsTotal := 0.0
	// Where the rival's total is under 1, the share is not of that total.
	if saving.Share != saving.Amount {
		rivalsTotal = saving.Amount / saving.Share
	}
	outcome := gainInWords(saving.Amount, rivalsTotal)
	return fmt.Sprintf("As %s, cooperation %s against the best rival, %s.", saving.Case, outcome, saving.Rival)
}

// SideEffects is a sentence on the peak and the comfort that go with the Verdict. It is empty if that is.
func SideEffects(s results.Summary) string {
	rows, _ := s.LeadingRows()
	cooperative, rival := results.Contenders(rows)
	if cooperative == nil || rival == nil {
		return ""
	}
	return sideEffectsOf(cooperative, rival)
}

func sideEffectsOf(own, rival *results.Row) string {
	return fmt.Sprintf("Its peak is %s kW against %s, and its discomfort %s K·h against %s.",
		peakColumn.cell(*own), peakColumn.cell(*rival), discomfortColumn.cell(*own), discomfortColumn.cell(*rival))
}

// separateNote explains a column that both tables of strategies have.
const separateNote = "The separate cost is what members would pay for the same power with a grid meter each."

// livedSection compares the strategies on the days as they turned out.
func livedSection(r *results.Recorder) Section {
	note := "Every strategy met the same weather and habits, and all plans were tracked in the same way. " +
		"The total is the cost, the fines less the rewards, and what it would cost to refill the stores at the end. " +
		separateNote
	return Section{
		Title:  "As lived",
		Note:   strings.TrimSpace(StrategiesVerdict(r, " ") + " " + note),
		Table:  wideTable("", r.Summary.LivedRows(), slices.Concat(livedColumns, []column{separateColumn})...),
		Charts: []chart.Chart{pricesChart(r)},
	}
}

// plannedSection compares the strategies on the days as they were forecast.
func plannedSection(r *results.Recorder) Section {
	s := r.Summary
	section := Section{
		Title: "As planned",
		Note:  separateNote,
		Table: wideTable("", s.PlannedRows(), slices.Concat(plannedColumns, []column{discomfortColumn})...),
	}
	if len(r.FirstRounds) > 0 {
		rounds := Convergence(r.FirstRounds)
		if s.Days > 1 {
			rounds.Title += " on the first day"
		}
		section.Charts = append(section.Charts, rounds)
	}
	if s.Lived != nil {
		section.Note = "These figures rest on forecasts, so they do not compare with the lived ones. " + separateNote
		return section
	}

	section.Note = strings.TrimSpace(StrategiesVerdict(r, " ") + " " + separateNote)
	section.Charts = slices.Insert(section.Charts, 0, pricesChart(r))
	if r.Community.HasRequests {
		section.Charts = append(section.Charts, limitsChart(r))
	}
	return section
}
