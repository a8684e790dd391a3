package study

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

var strategies = []string{"thermostat", "individual", "cooperative"}

func figures(s results.Summary) []results.Figures {
	return []results.Figures{s.Thermostat, s.Individual, s.Figures}
}

// Write makes study.csv, the report and the figures from a finished study, and
// gives the report.
func Write(s Sweep, dir string) (page report.Page, err error) {
	cells := s.cells()
	summaries := make([]results.Summary, len(cells))
	for i, c := range cells {
		if summaries[i], err = s.read(dir, c); err != nil {
			return page, err
		}
	}
	if err := errors.Join(writeCSV(filepath.Join(dir, "study.csv"), cells, summaries), os.MkdirAll(filepath.Join(dir, "figures"), 0o755)); err != nil {
		return page, err
	}
	page = report.Page{
		Title: "Gridmoot study: " + s.Name,
		Lead:  fmt.Sprintf("Means over %d seeds from %d, shaded with their 95%% confidence intervals. Version %s.", len(s.Seeds), s.Seeds[0], s.Gridmoot),
	}
	for own := range slices.Chunk(summaries, len(s.Sizes)*len(s.Seeds)) {
		section, suffix := report.Section{Title: s.Settings[len(page.Sections)].String()}, ""
		if len(s.Settings) > 1 {
			suffix = fmt.Sprint("-", len(page.Sections)+1)
		}
		for _, m := range measures {
			c := m.chart(s, own)
			section.Charts = append(section.Charts, c)
			err = errors.Join(err, c.Save(filepath.Join(dir, "figures", m.file+suffix+".svg")), c.Save(filepath.Join(dir, "figures", m.file+suffix+".pdf")))
		}
		section.Table = tabulate(s, section.Charts)
		page.Sections = append(page.Sections, section)
	}
	return page, errors.Join(err, page.Save(filepath.Join(dir, "report.html")))
}

func writeCSV(path string, cells []cell, summaries []results.Summary) error {
	rows := [][]string{slices.Concat(
		[]string{"size", "seed", "strategy", "cost", "peak_kw", "par", "local_use", "rounds", "gap"},
		[]string{"ramping_kw", "load_factor", "self_sufficiency", "discomfort_kh", "carbon_kg"}, settingColumns,
	)}
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', 9, 64) }
	for i, c := range cells {
		s := summaries[i]
		for k, f := range figures(s) {
			rounds, carbon := map[string]int{"cooperative": s.Rounds}[strategies[k]], ""
			if f.CarbonKg != nil {
				carbon = number(*f.CarbonKg)
			}
			gap := ""
			if s.NoBound == "" {
				gap = number((f.Cost - s.LowerBound) / max(1, math.Abs(f.Cost)))
			}
			rows = append(rows, append([]string{
				strconv.Itoa(c.size), fmt.Sprint(c.seed), strategies[k], number(f.Cost), number(f.PeakKW), number(f.PAR), number(f.LocalUse),
				strconv.Itoa(rounds), gap,
				number(f.RampingKW), number(f.LoadFactor), number(f.SelfSufficiency), number(f.DiscomfortKH), carbon,
			}, c.values()...))
		}
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		return err
	}
	return results.WriteFile(path, text.Bytes())
}

// measure is one chart against size. Its lines are in the order of strategies.
type measure struct {
	file, title, unit string
	lines             []string
	value             func(s results.Summary, f results.Figures, size float64) float64
}

var measures = []measure{
	{"peak-reduction", "Peak reduction by cooperating", "peak reduction, %", []string{"against thermostat", "against individual"}, func(s results.Summary, f results.Figures, _ float64) float64 {
		return 100 * (f.PeakKW - s.PeakKW) / max(f.PeakKW, s.PeakKW/10, 1e-9)
	}},
	{"peak", "Peak for each house", "peak per house, kW", strategies, func(_ results.Summary, f results.Figures, size float64) float64 { return f.PeakKW / size }},
	{"par", "Peak over average", "peak over average", strategies, func(_ results.Summary, f results.Figures, _ float64) float64 { return f.PAR }},
	{"cost", "Cost for each house", "cost per house", strategies, func(_ results.Summary, f results.Figures, size float64) float64 { return f.Cost / size }},
	{"local-use", "Local use", "local use, %", strategies, func(_ results.Summary, f results.Figures, _ float64) float64 { return 100 * f.LocalUse }},
	{"rounds", "Rounds to agree", "rounds", []string{2: "cooperative"}, func(s results.Summary, _ results.Figures, _ float64) float64 { return float64(s.Rounds) }},
}

// Interval is a sample's mean, and the half-width of its 95% confidence interval.
func Interval(sample []float64) (mean, spread float64) {
	if n := float64(len(sample)); n > 1 {
		spread = distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * stat.StdDev(sample, nil) / math.Sqrt(n)
	}
	return stat.Mean(sample, nil), spread
}

func (m measure) chart(s Sweep, summaries []results.Summary) chart.Chart {
	var lines []chart.Line
	for k, name := range m.lines {
		line := chart.Line{Name: name, Colour: chart.Strategies[k]}
		for i, size := range s.Sizes {
			var sample []float64
			for _, summary := range summaries[i*len(s.Seeds):][:len(s.Seeds)] {
				sample = append(sample, m.value(summary, figures(summary)[k], float64(size)))
			}
			mean, spread := Interval(sample)
			line.Y, line.Spread = append(line.Y, mean), append(line.Spread, spread)
		}
		if name != "" {
			lines = append(lines, line)
		}
	}
	return chart.OverSizes(m.title, m.unit, s.Sizes, lines...)
}

func tabulate(s Sweep, charts []chart.Chart) report.Table {
	table := report.Table{{"houses", "peak cut against thermostat, %", "against individual, %", "peak/average", "cost per house", "local use, %", "rounds"}}
	for i, size := range s.Sizes {
		row := []string{strconv.Itoa(size)}
		for k, line := range []chart.Line{charts[0].Lines[0], charts[0].Lines[1], charts[2].Lines[2], charts[3].Lines[2], charts[4].Lines[2], charts[5].Lines[0]} {
			decimals := map[int]int{2: 2, 3: 2}[k]
			row = append(row, report.Fixed(line.Y[i], decimals)+" ± "+report.Fixed(line.Spread[i], decimals))
		}
		table = append(table, row)
	}
	return table
}
