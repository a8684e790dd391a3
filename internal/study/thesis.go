package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/sim"
)

// The thesis's three communities, with no base load and no reserves, as it has none.
var thesisFleets = []struct{ name, fleets string }{
	{"wind", "[{template: minergie, count: 8, reserve: 0}, {template: wind_farm}]"},
	{"50% PV", "[{template: minergie, count: 8, reserve: 0, pv_share: 0.5}]"},
	{"50% PV, 50% EV", "[{template: minergie, count: 8, reserve: 0, pv_share: 0.5, ev_share: 0.5}]"},
}

// published is tables 6.4 and 6.5: for each community, local use, cost and
// peak over average, each alone and cooperative.
var published = map[string][3][6]float64{
	scenario.Green: {{56.29, 94.25, 29.07, 24.16, 8.61, 8.79}, {0.008, 100, 20.35, 19.74, 9.15, 9.6}, {14.65, 100, 39.05, 36.1, 7.16, 8.1}},
	scenario.Grid:  {{56.29, 96.96, 96.08, 27.97, 8.61, 1.61}, {0.008, 100, 88.67, 37.73, 9.15, 1.37}, {14.65, 100, 254.14, 90.45, 7.16, 1.22}},
}

var thesisSizes = []int{2, 4, 8, 16, 32}

const thesisOrders = 5

// experiments keeps the first fault.
type experiments struct {
	progress func(task string, done, total int)
	done     int
	err      error
}

func (e *experiments) plan(ctx context.Context, fleets string, v scenario.Variant, o sim.Options) *results.Recorder {
	weatherAndPrices, _, _ := strings.Cut(scenario.BuiltIn, "\nfleets:")
	file, err := scenario.Parse("built-in", []byte(weatherAndPrices+"\nfleets: "+fleets))
	var s *scenario.Scenario
	if err == nil {
		s, err = file.Build(v)
	}
	r := &results.Recorder{}
	if err == nil && e.err == nil {
		r, err = sim.Plan(ctx, s, o)
	}
	if e.done++; e.err == nil && err != nil {
		e.err, r = err, &results.Recorder{}
	}
	e.progress("redoing the experiments", e.done, 4*len(thesisFleets)+len(thesisSizes)*(thesisOrders+1))
	return r
}

// Thesis redoes the thesis's tables 6.4 and 6.5 and its figures 6.6 to 6.8.
func Thesis(ctx context.Context, dir string, progress func(task string, done, total int)) (report.Page, error) {
	e := &experiments{progress: progress}
	page := report.Page{
		Title: "Gridmoot: the thesis's experiments",
		Lead:  "Van Cutsem (2020), chapter 6. Its weather and prices are not published; these runs use the built-in synthetic ones.",
		Sections: []report.Section{
			e.table(ctx, "Table 6.4: green community", scenario.Green), e.table(ctx, "Table 6.5: grid services", scenario.Grid), e.orders(ctx),
		},
	}
	if e.err != nil {
		return page, e.err
	}
	err := os.MkdirAll(filepath.Join(dir, "figures"), 0o755)
	for i, c := range page.Sections[2].Charts {
		stem := filepath.Join(dir, "figures", fmt.Sprint("figure-6.", 6+i))
		err = errors.Join(err, c.Save(stem+".svg"), c.Save(stem+".pdf"))
	}
	return page, errors.Join(err, page.Save(filepath.Join(dir, "report.html")))
}

func (e *experiments) table(ctx context.Context, title, programme string) report.Section {
	table := report.Table{{"", "thesis: alone", "cooperative", "here: alone", "turns", "rounds"}}
	for i, c := range thesisFleets {
		v := scenario.Variant{Programme: programme}
		turns := e.plan(ctx, c.fleets, v, sim.Options{Protocol: consensus.Turns}).Summary
		rounds := e.plan(ctx, c.fleets, v, sim.Options{Protocol: consensus.Rounds}).Summary
		for k, measure := range []string{"local use, %", "cost", "peak/average"} {
			row := []string{c.name + ": " + measure, fmt.Sprint(published[programme][i][2*k]), fmt.Sprint(published[programme][i][2*k+1])}
			for _, f := range []results.Figures{turns.Individual, turns.Figures, rounds.Figures} {
				row = append(row, report.Fixed([]float64{100 * f.LocalUse, f.Cost, f.PAR}[k], 2))
			}
			table = append(table, row)
		}
	}
	return report.Section{Title: title, Table: table}
}

func (e *experiments) orders(ctx context.Context) report.Section {
	steps, rounds := chart.Line{Name: "turns", Colour: chart.Orange}, chart.Line{Name: "rounds", Colour: chart.Blue}
	disparity, table := chart.Line{Name: "worst order against best", Colour: chart.Orange}, report.Table{{"houses", "turns: steps", "disparity, %", "rounds"}}
	var courses []chart.Line
	longest := 0
	for _, size := range thesisSizes {
		v := scenario.Variant{Programme: scenario.Grid, Houses: size}
		var counts, costs []float64
		for order := range thesisOrders {
			r := e.plan(ctx, thesisFleets[0].fleets, v, sim.Options{Protocol: consensus.Turns, Shuffle: int64(order + 1)})
			if counts, costs = append(counts, float64(r.Summary.Rounds)), append(costs, r.Summary.Cost); size == 8 {
				course := report.Convergence(r.Opening.History).Lines[0]
				course.Name, course.Colour = fmt.Sprint("order ", order+1), chart.Colour(order)
				courses, longest = append(courses, course), max(longest, len(course.Y))
			}
		}
		mean, spread := Interval(counts)
		apart := 100 * (slices.Max(costs) - slices.Min(costs)) / max(1, math.Abs(slices.Min(costs)))
		needed := e.plan(ctx, thesisFleets[0].fleets, v, sim.Options{Protocol: consensus.Rounds}).Summary.Rounds
		steps.Y, steps.Spread, disparity.Y, rounds.Y = append(steps.Y, mean), append(steps.Spread, spread), append(disparity.Y, apart), append(rounds.Y, float64(needed))
		table = append(table, []string{fmt.Sprint(size), report.Fixed(mean, 0) + " ± " + report.Fixed(spread, 0), report.Fixed(apart, 2), fmt.Sprint(needed)})
	}
	return report.Section{
		Title: "Figures 6.6 to 6.8: size and order", Table: table,
		Note: fmt.Sprintf("Grid services, with wind, over %d random orders. The thesis finds about 3 steps for each house, and a disparity under 0.3%%.", thesisOrders),
		Charts: []chart.Chart{
			chart.OverSizes("Steps against size", "sequential steps", thesisSizes, steps, rounds),
			chart.OverSizes("Effect of the order", "% of the cost", thesisSizes, disparity),
			chart.OverRounds("Turns of 8 houses", "cost", longest, courses...),
		},
	}
}
