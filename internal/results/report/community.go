package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

// trackingSection sets the cooperative days as lived against their plans.
func trackingSection(r *results.Recorder) Section {
	tracking := r.Summary.Tracking
	note := fmt.Sprintf("With %s tracking: %s kW of RMS error, and %d of %d slots outside the band.",
		tracking.Mode, Fixed(tracking.RMSErrorKW, 2), tracking.SlotsOutOfBand, r.Summary.Slots)

	section := Section{Title: "Lived against planned", Note: note, Charts: []chart.Chart{trackingChart(r)}}
	if r.Community.HasRequests {
		section.Charts = append(section.Charts, limitsChart(r))
	}
	return section
}

// overRun is a chart from the start of the run, for as many slots as its first line has.
func overRun(r *results.Recorder, title, unit string, lines ...chart.Line) chart.Chart {
	return overSlots(r, len(lines[0].Y), title, unit, lines...)
}

// overSlots is a chart of the run's first slots, which zooms with the rest of the page.
func overSlots(r *results.Recorder, slots int, title, unit string, lines ...chart.Line) chart.Chart {
	calendar := r.Community.Calendar
	c := chart.OverTime(title, unit, calendar.Time(0), calendar.Step(), slots, lines...)
	c.Zooms = true
	return c
}

func pricesChart(r *results.Recorder) chart.Chart {
	tariff := r.Community.Tariff
	slots := r.Summary.Slots // fewer than the tariff has, if the run was interrupted
	return overRun(r, "Grid prices", "per kWh",
		chart.Line{Name: "import", Y: tariff.Import[:slots], Colour: chart.Blue},
		chart.Line{Name: "export", Y: tariff.Export[:slots], Colour: chart.Green},
	)
}

// Convergence is a chart of the plan's cost and its lower bound, round by round.
func Convergence(history []consensus.Progress) chart.Chart {
	var costs, bounds []float64
	for _, round := range history {
		costs = append(costs, round.Cost)
		bounds = append(bounds, round.Bound)
	}
	return chart.OverRounds("Convergence", "cost", len(history),
		chart.Line{Name: "plan", Y: costs, Colour: chart.Blue},
		chart.Line{Name: "lower bound", Y: bounds, Colour: chart.Green, Dashed: true},
	)
}

func limitsChart(r *results.Recorder) chart.Chart {
	lines := []chart.Line{
		{Name: "plan", Y: r.Plan.PowerKW, Colour: chart.Blue},
		{Name: "actual", Y: r.Actual.PowerKW, Colour: chart.Orange},
		{Name: "ceiling", Y: r.CeilingKW, Colour: chart.Black, Dashed: true},
		{Name: "floor", Y: r.FloorKW, Colour: chart.Green, Dashed: true},
	}
	lines = slices.DeleteFunc(lines, func(line chart.Line) bool { return !hasValues(line.Y) })
	return overRun(r, "Against the grid's limits", "import, kW", lines...)
}

func trackingChart(r *results.Recorder) chart.Chart {
	return overRun(r, "Plan against actual", "import, kW",
		chart.Line{Name: "plan, with its band", Y: r.Plan.PowerKW, Spread: r.BandKW, Colour: chart.Blue},
		chart.Line{Name: "actual", Y: r.Actual.PowerKW, Colour: chart.Orange},
	)
}

// hasValues tells whether a series has anything but NaN.
func hasValues(series []float64) bool {
	return slices.ContainsFunc(series, func(x float64) bool { return !math.IsNaN(x) })
}
