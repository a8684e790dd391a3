package report

import (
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
}{
	{unit: "room °C", title: "Room temperature"},
	{unit: "water °C", title: "Water temperature"},
	{unit: "kWh", title: "Charge"},
	{unit: "level", title: "Other levels"},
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

// firstDaySection lets the reader choose a member, and see what its devices did on the first day.
func firstDaySection(r *results.Recorder) Section {
	section := Section{Title: "A member's first day", Note: "devices.csv has every member and every day."}
	for member := range r.FirstDay.Plan {
		section.Choices = append(section.Choices, Section{
			Title:  r.Community.Members[member].Name,
			Charts: memberCharts(r, member),
		})
	}
	return section
}

func memberCharts(r *results.Recorder, member int) []chart.Chart {
	charts := []chart.Chart{overRun(r, "Planned power", "kW", powerLines(r, member)...)}

	for _, kind := range levelCharts {
		lines := levelLines(r, member, kind.unit)
		if len(lines) > 0 {
			charts = append(charts, overRun(r, kind.title, kind.unit, lines...))
		}
	}
	for _, kind := range detailCharts {
		lines := detailLines(r, member, kind.suffix)
		if len(lines) > 0 {
			charts = append(charts, overRun(r, kind.title+", as planned", kind.unit, lines...))
		}
	}
	return charts
}

// powerLines has the planned power of each of a member's devices.
func powerLines(r *results.Recorder, member int) []chart.Line {
	plan := r.FirstDay.Plan[member]

	var lines []chart.Line
	for i, d := range r.Community.Members[member].Devices {
		if device.IsPhysical(d) {
			lines = append(lines, chart.Line{Name: d.Name(), Y: plan.PowerKW[i], Colour: chart.Colour(i)})
		}
	}
	return lines
}

// levelLines has a member's levels of one unit, as planned and as lived. A device keeps the colour of its power.
func levelLines(r *results.Recorder, member int, unit string) []chart.Line {
	plan := r.FirstDay.Plan[member]
	lived := r.FirstDay.Lived

	var lines []chart.Line
	for i, d := range r.Community.Members[member].Devices {
		// A hub's stores are drawn among its details.
		_, isHub := d.(*device.Hub)
		if isHub || device.LevelUnit(d) != unit || !hasValues(plan.Level[i]) {
			continue
		}

		lines = append(lines, chart.Line{Name: d.Name(), Y: plan.Level[i], Colour: chart.Colour(i)})
		if lived != nil {
			lines = append(lines, chart.Line{
				Name:   d.Name() + ", actual",
				Y:      lived.Actual[member].Level[i],
				Colour: chart.Colour(i),
				Dashed: true,
			})
		}
	}
	return lines
}

// detailLines has a member's planned quantities whose names end in suffix, but no more than there are colours.
func detailLines(r *results.Recorder, member int, suffix string) []chart.Line {
	plan := r.FirstDay.Plan[member]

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
			lines = append(lines, chart.Line{
				Name:   strings.TrimSuffix(part, ".charge"),
				Y:      plan.Detail(i, place, quantity),
				Colour: chart.Colour(len(lines)),
			})
		}
	}
	return lines
}
