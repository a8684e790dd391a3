package study

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/internal/results/report"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// Write makes study.csv, the figures and the report from the finished study in dir. It returns the report, which has
// sections for each setting.
func Write(s Sweep, dir string) (report.Page, error) {
	outcomes, err := s.readOutcomes(dir)
	if err != nil {
		return report.Page{}, err
	}
	if err := s.writeTables(dir, outcomes); err != nil {
		return report.Page{}, err
	}

	days := outcomes[0].summary.Days
	failedSolves := 0
	for _, o := range outcomes {
		failedSolves += o.summary.FailedSolves
	}
	lead := s.lead(days) + s.hostingCaveats(outcomes) + " " + report.FailedSolves(failedSolves)
	page := report.Page{Title: "Gridmoot study: " + s.Name, Lead: strings.TrimSpace(lead)}
	for i, bySize := range s.group(outcomes) {
		for _, v := range s.views(days) {
			section, err := s.section(v, i, bySize, dir)
			if err != nil {
				return report.Page{}, err
			}
			page.Sections = append(page.Sections, section)
		}
	}
	return page, page.Save(filepath.Join(dir, results.ReportFile))
}

// writeTables leaves no hosting.csv of an earlier study in the folder.
func (s Sweep) writeTables(dir string, outcomes []outcome) error {
	if err := writeCSV(filepath.Join(dir, csvFile), studyRows(outcomes)); err != nil {
		return err
	}
	if s.Hosting == nil {
		return removeIfThere(filepath.Join(dir, HostingFile))
	}
	return writeCSV(filepath.Join(dir, HostingFile), hostingRows(outcomes))
}

// views start with the hosting capacities, if the study was asked for any.
func (s Sweep) views(days int) []view {
	var hosting []view
	for _, equipment := range s.Hosting {
		hosting = append(hosting, hostingView(equipment))
	}
	return append(hosting, views(days)...)
}

// lead says what the figures rest on.
func (s Sweep) lead(days int) string {
	how := "as planned"
	if s.Lived != nil {
		how = fmt.Sprintf("as lived, with %s tracking", s.Lived.Tracking)
	}
	when := fmt.Sprint("Days: ", days)
	if s.Start != "" {
		when += " from " + s.Start
	}
	if s.Every > 1 {
		when += fmt.Sprintf(", one in every %d", s.Every)
	}
	return fmt.Sprintf("%s, %s. Means over the seeds from %d, with their 95%% confidence intervals. Version %s.",
		when, how, s.Seeds[0], s.Gridmoot)
}

// section shows a view of one setting, and saves its figures.
func (s Sweep) section(v view, setting int, bySize outcomesBySize, dir string) (report.Section, error) {
	section := report.Section{
		Title: fmt.Sprintf("%s (%s)", v.title, s.Settings[setting]),
		Note:  v.note,
		Table: bySize.table(v.columns),
	}
	for _, f := range v.figures {
		lines := bySize.lines(f.curves)
		if lines == nil {
			continue
		}
		c := chart.OverSizes(f.title, f.unit, s.Sizes, lines...)
		section.Charts = append(section.Charts, c)
		if err := saveFigure(dir, s.figureName(f, setting), c); err != nil {
			return report.Section{}, err
		}
	}
	return section, nil
}

// readOutcomes returns them in the order of the cells.
func (s Sweep) readOutcomes(dir string) ([]outcome, error) {
	var outcomes []outcome
	for _, c := range s.cells() {
		stored, err := s.readCell(dir, c)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, outcome{cell: c, summary: stored.summary, hosting: stored.hosting.Capacities})
		if (stored.summary.PeakAware == nil) != (outcomes[0].summary.PeakAware == nil) {
			return nil, input.Errorf(s.cellPath(dir, c), 0,
				"this cell has other strategies than the first; run the study again on the older shards")
		}
	}
	return outcomes, nil
}

// outcomesBySize is one setting's outcomes: for each of the sweep's sizes, those of all its seeds.
type outcomesBySize [][]outcome

// measurable leaves out the curves for which the cells hold no figures. All cells of a study hold the same ones.
func (b outcomesBySize) measurable(curves []curve) []curve {
	isMissing := func(c curve) bool { return math.IsNaN(c.measure(b[0][0], c.strategy)) }
	return slices.DeleteFunc(slices.Clone(curves), isMissing)
}

// group splits a study's outcomes by setting, and then by size.
func (s Sweep) group(outcomes []outcome) []outcomesBySize {
	groups := make([]outcomesBySize, len(s.Settings))
	for setting := range groups {
		for _, size := range s.Sizes {
			seeds := len(s.seedsOf(size))
			groups[setting] = append(groups[setting], outcomes[:seeds])
			outcomes = outcomes[seeds:]
		}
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

func (b outcomesBySize) lines(curves []curve) []chart.Line {
	var lines []chart.Line
	for _, c := range b.measurable(curves) {
		line := chart.Line{Name: c.name, Colour: report.Colour(c.strategy), Dashed: c.dashed}
		for _, seeds := range b {
			c.measure.over(seeds, c.strategy).appendTo(&line)
		}
		lines = append(lines, line)
	}
	return lines
}

func (b outcomesBySize) table(curves []curve) report.Table {
	columns := b.measurable(curves)
	header := []string{"homes", "seeds"}
	for _, c := range columns {
		header = append(header, c.name)
	}

	table := report.Table{header}
	for _, seeds := range b {
		row := []string{strconv.Itoa(seeds[0].size), strconv.Itoa(len(seeds))}
		for _, c := range columns {
			row = append(row, c.measure.over(seeds, c.strategy).format(c.decimals))
		}
		table = append(table, row)
	}
	return table
}
