package report

import (
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// levelCharts has a chart for each unit that device.LevelUnit returns. A level is a temperature or a stored energy.
var levelCharts = []struct {
	unit  string
	title string
	label string
}{
	{unit: "room °C", title: "Room temperature", label: "°C"},
	{unit: "water °C", title: "Water temperature", label: "°C"},
	{unit: "kWh", title: "Charge", label: "kWh"},
	{unit: "level", title: "Other levels", label: "level"},
}

// detailCharts sorts the quantities of planner.Detailed devices into charts, by how their names end.
var detailCharts = []struct {
	suffix string
	title  string
	unit   string
}{
	{suffix: ".heat_kw", title: "Heat balance", unit: "taken, kW"},
	{suffix: ".cooling_kw", title: "Cooling balance", unit: "taken, kW"},
	{suffix: ".value", title: "Outputs", unit: "value"},
	{suffix: "_kwh", title: "Charge of the parts", unit: "kWh"},
}

// deviceCharts show what a member's devices did, on the days that the recorder has kept.
func deviceCharts(r *results.Recorder, member int) []chart.Chart {
	if member >= r.FirstDays.Members {
		return nil
	}

	var charts []chart.Chart
	_, asShown := shownDays(r)
	power := powerLines(r, member)
	// The meter's chart already shows a lone device, unless its slots have been joined.
	if len(power) > 1 || (len(power) == 1 && r.Profiles.Span > 0) {
		charts = append(charts, overRun(r, "Each device's power, "+asShown, "kW", power...))
	}
	for _, kind := range levelCharts {
		lines := levelLines(r, member, kind.unit)
		if len(lines) > 0 {
			charts = append(charts, overRun(r, kind.title, kind.label, lines...))
		}
	}
	for _, kind := range detailCharts {
		lines := detailLines(r, member, kind.suffix)
		if len(lines) > 0 {
			charts = append(charts, overRun(r, kind.title+", "+asShown, kind.unit, lines...))
		}
	}
	return charts
}

// shownDays are the plans or, in a run that has none, the days as lived. The words say which.
func shownDays(r *results.Recorder) (days [][]results.KeptTrace, asShown string) {
	if r.FirstDays.Plan == nil {
		return r.FirstDays.Actual, "as lived"
	}
	return r.FirstDays.Plan, "as planned"
}

// joinDays strings together one series of a member's traces.
func joinDays(days [][]results.KeptTrace, member int, series func(results.KeptTrace) []float64) []float64 {
	var pieces [][]float64
	for _, traces := range days {
		pieces = append(pieces, series(traces[member]))
	}
	return slices.Concat(pieces...)
}

// powerLines has the power of each of a member's devices.
func powerLines(r *results.Recorder, member int) []chart.Line {
	days, _ := shownDays(r)

	var lines []chart.Line
	for i, d := range r.Community.Members[member].Devices {
		if device.IsPhysical(d) {
			powerKW := joinDays(days, member, func(t results.KeptTrace) []float64 { return t.PowerKW(i) })
			lines = append(lines, chart.Line{Name: d.Name(), Y: powerKW, Colour: chart.Colour(i)})
		}
	}
	return lines
}

// levelLines has a member's levels of one unit, as planned and as lived. A device keeps the colour of its power.
func levelLines(r *results.Recorder, member int, unit string) []chart.Line {
	days, _ := shownDays(r)

	var lines []chart.Line
	for i, d := range r.Community.Members[member].Devices {
		// A hub's stores are drawn among its details.
		_, isHub := d.(*device.Hub)
		if isHub || device.LevelUnit(d) != unit {
			continue
		}
		level := func(t results.KeptTrace) []float64 { return t.Level(i) }
		levels := joinDays(days, member, level)
		if !hasValues(levels) {
			continue
		}

		lines = append(lines, chart.Line{Name: d.Name(), Y: levels, Colour: chart.Colour(i)})
		if r.FirstDays.Plan != nil && r.FirstDays.Actual != nil {
			lines = append(lines, chart.Line{
				Name:   d.Name() + ", actual",
				Y:      joinDays(r.FirstDays.Actual, member, level),
				Colour: chart.Colour(i),
				Dashed: true,
			})
		}
	}
	return lines
}

// detailLines has a member's quantities whose names end in suffix, but no more than there are colours.
func detailLines(r *results.Recorder, member int, suffix string) []chart.Line {
	days, _ := shownDays(r)

	var lines []chart.Line
	for i, d := range r.Community.Members[member].Devices {
		detailed, ok := d.(planner.Detailed)
		if !ok {
			continue
		}
		for place, quantity := range detailed.Details() {
			part, matches := strings.CutSuffix(quantity, suffix)
			if !matches || len(lines) == chart.Colours {
				continue
			}
			detail := func(t results.KeptTrace) []float64 { return t.Detail(i, place) }
			lines = append(lines, chart.Line{
				Name:   strings.TrimSuffix(part, ".charge"),
				Y:      joinDays(days, member, detail),
				Colour: chart.Colour(len(lines)),
			})
		}
	}
	return lines
}
