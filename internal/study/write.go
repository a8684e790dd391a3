package study

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Write makes study.csv, the figures and the report from the finished study in dir. It returns the report, which has a
// section for each setting.
func Write(s Sweep, dir string) (report.Page, error) {
	outcomes, err := s.readOutcomes(dir)
	if err != nil {
		return report.Page{}, err
	}
	if err := writeCSV(filepath.Join(dir, csvFile), outcomes); err != nil {
		return report.Page{}, err
	}

	page := report.Page{
		Title: "Gridmoot study: " + s.Name,
		Lead: fmt.Sprintf(
			"Planned days: means over %d seeds from %d, shaded with their 95%% confidence intervals. Version %s.",
			len(s.Seeds), s.Seeds[0], s.Gridmoot),
	}
	for i, bySize := range s.group(outcomes) {
		section := report.Section{Title: s.Settings[i].String(), Table: sizeTable(s.Sizes, bySize)}
		for _, f := range reportFigures {
			c := f.chart(s.Sizes, bySize)
			section.Charts = append(section.Charts, c)
			if err := saveFigure(dir, s.figureName(f, i), c); err != nil {
				return report.Page{}, err
			}
		}
		page.Sections = append(page.Sections, section)
	}
	return page, page.Save(filepath.Join(dir, results.ReportFile))
}

// readOutcomes returns them in the order of the cells.
func (s Sweep) readOutcomes(dir string) ([]outcome, error) {
	var outcomes []outcome
	for _, c := range s.cells() {
		summary, err := s.readCell(dir, c)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, outcome{cell: c, summary: summary})
		if (summary.PeakAware == nil) != (outcomes[0].summary.PeakAware == nil) {
			return nil, input.Errorf(s.cellPath(dir, c), 0,
				"this cell has other strategies than the first; run the study again on the older shards")
		}
	}
	return outcomes, nil
}

// outcomesBySize is one setting's outcomes: for each of the sweep's sizes, those of all its seeds.
type outcomesBySize [][]outcome

func (b outcomesBySize) has(s results.Strategy) bool {
	return b[0][0].has(s)
}

// group splits a study's outcomes by setting, and then by size.
func (s Sweep) group(outcomes []outcome) []outcomesBySize {
	var groups []outcomesBySize
	for ofSetting := range slices.Chunk(outcomes, len(s.Sizes)*len(s.Seeds)) {
		groups = append(groups, slices.Collect(slices.Chunk(ofSetting, len(s.Seeds))))
	}
	return groups
}

// figureName numbers the figures by their setting, if there are several.
func (s Sweep) figureName(f figure, setting int) string {
	if len(s.Settings) == 1 {
		return f.file
	}
	return fmt.Sprintf("%s-%d", f.file, setting+1)
}

func (f figure) chart(sizes []int, bySize outcomesBySize) chart.Chart {
	var lines []chart.Line
	for _, s := range f.strategies {
		if !bySize.has(s) {
			continue
		}
		line := chart.Line{Name: f.legendPrefix + string(s), Colour: report.Colour(s)}
		for _, seeds := range bySize {
			f.measure.over(seeds, s).appendTo(&line)
		}
		lines = append(lines, line)
	}
	return chart.OverSizes(f.title, f.unit, sizes, lines...)
}

func sizeTable(sizes []int, bySize outcomesBySize) report.Table {
	columns := slices.DeleteFunc(slices.Clone(reportColumns), func(c column) bool { return !bySize.has(c.strategy) })
	header := []string{"houses"}
	for _, c := range columns {
		header = append(header, c.heading)
	}

	table := report.Table{header}
	for i, seeds := range bySize {
		row := []string{strconv.Itoa(sizes[i])}
		for _, c := range columns {
			row = append(row, c.measure.over(seeds, c.strategy).format(c.decimals))
		}
		table = append(table, row)
	}
	return table
}
