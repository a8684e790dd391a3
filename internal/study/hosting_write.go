package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/gridmoot/gridmoot/internal/results"
)

// HostingFile has a row for each cell, kind of equipment and strategy.
const HostingFile = "hosting.csv"

func hostingRows(outcomes []outcome) [][]string {
	header := []string{"size", "seed", "equipment", "strategy", "owners", "share", "limit", "cost", "curtailed_kwh"}
	for _, field := range (Setting{}).allFields() {
		header = append(header, field.name)
	}

	rows := [][]string{header}
	for _, o := range outcomes {
		for _, c := range o.hosting {
			rows = append(rows, hostingRow(o, c))
		}
	}
	return rows
}

func hostingRow(o outcome, c capacity) []string {
	var owners, cost, curtailedKWh string
	if c.Owners != nil {
		owners = strconv.Itoa(*c.Owners)
		cost = formatNumber(c.Cost)
		// A finer figure would be the solver's noise.
		const toWattHours = 3
		curtailedKWh = strconv.FormatFloat(c.CurtailedKWh, 'f', toWattHours, 64)
	}

	row := []string{
		strconv.Itoa(o.size),
		strconv.FormatInt(o.seed, 10),
		c.Equipment,
		string(c.Strategy),
		owners,
		formatNumber(c.share(o.size)),
		c.Limit,
		cost,
		curtailedKWh,
	}
	for _, field := range o.setting.allFields() {
		row = append(row, field.value)
	}
	return row
}

// hostingCaveats says what a reader must know before the capacities mean anything. It may be empty.
func (s Sweep) hostingCaveats(outcomes []outcome) string {
	all, overloaded := 0, 0
	for _, o := range outcomes {
		for _, c := range o.hosting {
			all++
			if c.Owners == nil {
				overloaded++
			}
		}
	}

	var caveats string
	if overloaded > 0 {
		caveats += fmt.Sprintf(" In %d of the %d rows of %s, the scenario's other devices pass a limit before any "+
			"home has the equipment. Those count as a capacity of 0; flags such as --ev-share 0 take such devices out.",
			overloaded, all, HostingFile)
	}
	if all > 0 && s.Lived != nil {
		caveats += " A plan that goes up to a limit passes it by the least forecast error, so the capacities as " +
			"lived mean little unless the network has a margin."
	}
	return caveats
}

var equipmentNouns = map[string]string{"ev": "a car", "heat_pump": "a heat pump", "pv": "PV"}

// hostingView shows the capacity for one kind of equipment.
func hostingView(equipment string) view {
	percent := capacityMeasure(equipment, func(c capacity, homes int) float64 { return 100 * c.share(homes) })
	curtailed := capacityMeasure(equipment, func(c capacity, homes int) float64 {
		return c.CurtailedKWh / float64(homes)
	})

	curves := eachStrategy(percent, "", strategies...)
	for i := range curves {
		curves[i].decimals = 0
	}
	v := view{
		title: fmt.Sprintf("Hosting capacity: homes that can have %s, %%", equipmentNouns[equipment]),
		note: "The share of the homes that can have it before the network passes a limit on these days. Each seed " +
			"draws other homes, and another order in which they get it. " + HostingFile + " names the limits.",
		columns: curves,
		figures: []figure{
			{file: "hosting-" + equipment, title: "Hosting capacity", unit: "% of homes", curves: curves},
		},
	}
	if equipment == "pv" {
		v.note += " A strategy that can curtail hosts more by doing so."
		for _, strategy := range []results.Strategy{results.PeakAware, results.Cooperative} {
			name := fmt.Sprint(strategy, " curtails, kWh a home")
			column := curve{name: name, measure: curtailed, strategy: strategy, decimals: 1}
			v.columns = append(slices.Clip(v.columns), column)
		}
	}
	return v
}

func capacityMeasure(equipment string, read func(c capacity, homes int) float64) measure {
	return func(o outcome, s results.Strategy) float64 {
		for _, c := range o.hosting {
			if c.Equipment == equipment && c.Strategy == s {
				return read(c, o.size)
			}
		}
		return math.NaN()
	}
}
