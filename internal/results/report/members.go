package report

import (
	"math"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

func hasValues(y []float64) bool {
	return slices.ContainsFunc(y, func(x float64) bool { return !math.IsNaN(x) })
}

// Meters sets the members side by side, each as if it had a grid meter of its own.
func Meters(r *results.Recorder) Table {
	figures, as := r.Members()
	table := Table{{"each meter, " + as, "cost", "of it own", "peak kW", "self-consumption"}}
	for m, f := range figures {
		consumed := "-"
		if f.GeneratedKWh > 0 {
			consumed = Percent(f.SelfConsumption, 1)
		}
		table = append(table, []string{r.Community.Members[m].Name, Fixed(f.GridCost+f.OwnCost, 2), Fixed(f.OwnCost, 2), Fixed(f.PeakKW, 1), consumed})
	}
	return table
}

func meterSections(r *results.Recorder) []Section {
	sections := []Section{cut(Section{
		Title: "Members", Note: "Each member's imports and exports at the grid's prices, plus its own costs.", Table: Meters(r),
	}, "members.csv")}
	if r.Summary.OwnCosts == nil {
		return sections
	}
	table := Table{{"member", "device or term", "planned"}}
	if r.Summary.Actual != nil {
		table[0] = append(table[0], "lived")
	}
	for _, c := range r.Summary.OwnCosts {
		row := []string{c.Member, c.Item, Fixed(c.Planned, 2)}
		if c.Actual != nil {
			row = append(row, Fixed(*c.Actual, 2))
		}
		table = append(table, row)
	}
	return append(sections, cut(Section{Title: "Own costs", Note: "These are not in the bills on the chain.", Table: table}, "summary.json"))
}

// detailCharts are the charts of details, by how their names end.
var detailCharts = []struct{ ending, title, unit string }{
	{".heat_kw", "Heat balance", "taken, kW"}, {".cooling_kw", "Cooling balance", "taken, kW"},
	{".value", "Outputs", "value"}, {"_kwh", "Charge of the parts", "kWh"},
}

func details(r *results.Recorder, m int) (charts []chart.Chart) {
	const mostLines = 8 // as many as there are colours
	for _, kind := range detailCharts {
		var lines []chart.Line
		for i, d := range r.Community.Members[m].Devices {
			detailed, ok := d.(planner.Detailed)
			if !ok {
				continue
			}
			for place, name := range detailed.Details() {
				if strings.HasSuffix(name, kind.ending) && len(lines) < mostLines {
					label := strings.TrimSuffix(strings.TrimSuffix(name, kind.ending), ".charge")
					lines = append(lines, chart.Line{Name: label, Y: r.Opening.Plan[m].Detail(i, place, name), Colour: chart.Colour(len(lines))})
				}
			}
		}
		if lines != nil {
			charts = append(charts, overRun(r, kind.title+", as planned", kind.unit, lines...))
		}
	}
	return charts
}

func members(r *results.Recorder) Section {
	section := Section{Title: "A member's first day", Note: "devices.csv has every member and every day."}
	for m, plan := range r.Opening.Plan {
		member := r.Community.Members[m]
		var powers []chart.Line
		levels := map[string][]chart.Line{}
		for i, d := range member.Devices {
			if device.Physical(d) {
				powers = append(powers, chart.Line{Name: d.Name(), Y: plan.PowerKW[i], Colour: chart.Colour(i)})
			}
			if _, hub := d.(*device.Hub); hub || !hasValues(plan.Level[i]) {
				continue
			}
			unit := device.LevelUnit(d)
			levels[unit] = append(levels[unit], chart.Line{Name: d.Name(), Y: plan.Level[i], Colour: chart.Colour(i)})
			if lived := r.Opening.Lived; lived != nil {
				levels[unit] = append(levels[unit], chart.Line{Name: d.Name() + ", actual", Y: lived.Actual[m].Level[i], Colour: chart.Colour(i), Dashed: true})
			}
		}
		choice := Section{Title: member.Name, Charts: []chart.Chart{overRun(r, "Planned power", "kW", powers...)}}
		for _, kind := range [][2]string{{"room °C", "Room temperature"}, {"water °C", "Water temperature"}, {"kWh", "Charge"}, {"level", "Other levels"}} {
			if lines := levels[kind[0]]; lines != nil {
				choice.Charts = append(choice.Charts, overRun(r, kind[1], kind[0], lines...))
			}
		}
		choice.Charts = append(choice.Charts, details(r, m)...)
		section.Choices = append(section.Choices, choice)
	}
	return section
}
