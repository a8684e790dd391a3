package report

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
	"github.com/gridmoot/gridmoot/planner"
)

// maxDaysInFull is the longest run whose power a still picture draws slot by slot. Beyond it, single slots cannot be
// told apart.
const maxDaysInFull = 31

// Opening is the top of a run's report: one sentence, and one chart.
type Opening struct {
	Answer string
	// Meanings have a strategy's name as their Label, and what it is as their Value.
	Meanings []Fact
	// Timeline lets the page's script name the slots of every chart that zooms.
	Timeline chart.Timeline

	// power has every slot. still is what a browser with no script shows in its place.
	power chart.Chart
	still chart.Chart
}

func openingOf(r *results.Recorder) *Opening {
	power := powerChart(r)
	emphasiseContenders(r, power.Lines)
	return &Opening{
		Answer:   answer(r),
		Meanings: meanings(r),
		Timeline: chart.TimelineOf(r.Community.Calendar, r.Summary.Days),
		power:    power,
		still:    asStill(r, power),
	}
}

// Figure draws the chart. page.html calls it.
func (o Opening) Figure() (chart.Figure, error) {
	figure, err := o.still.Figure()
	if err != nil {
		return chart.Figure{}, err
	}
	figure.Packed, err = new(chart.Packer).Pack(o.power.Data())
	return figure, err
}

// meanings explains the names of the strategies that the page shows.
func meanings(r *results.Recorder) []Fact {
	if !HasStrategies(r) {
		return nil
	}

	var facts []Fact
	rows, _ := r.Summary.LeadingRows()
	for _, row := range rows {
		facts = append(facts, Fact{Label: string(row.Strategy), Value: inWords(row.Strategy)})
	}
	return facts
}

// powerChart is the community's power under each strategy: as lived if the days were, and otherwise as planned.
func powerChart(r *results.Recorder) chart.Chart {
	if !HasStrategies(r) {
		meters := chart.Line{Name: "all meters", Y: r.LeadingPowerKW(results.Cooperative), Colour: chart.Blue}
		return overRun(r, "Community power", "import, kW", meters)
	}

	rows, livedOrPlanned := r.Summary.LeadingRows()
	var lines []chart.Line
	for _, row := range rows {
		line := strategyLine(row.Strategy)
		line.Y = r.LeadingPowerKW(row.Strategy)
		lines = append(lines, line)
	}
	return overRun(r, "Community power as "+livedOrPlanned, "import, kW", lines...)
}

// emphasiseContenders fades the lines of powerChart that the answer does not compare.
func emphasiseContenders(r *results.Recorder, lines []chart.Line) {
	saving := r.Summary.SubjectsSaving()
	if saving == nil || !HasStrategies(r) {
		return
	}
	rows, _ := r.Summary.LeadingRows()
	for i, row := range rows {
		lines[i].Faint = row.Strategy != r.Summary.Subject() && row.Strategy != saving.Rival
	}
}

// asStill turns powerChart into a picture that cannot be zoomed. Of a long run, it shows each day's peak.
func asStill(r *results.Recorder, power chart.Chart) chart.Chart {
	power.Zooms = false
	if r.Summary.Days <= maxDaysInFull {
		return power
	}

	power.Title += ", each day's peak"
	power.Lines = slices.Clone(power.Lines)
	for i := range power.Lines {
		power.Lines[i].Y = dailyPeaks(power.Lines[i].Y, r.Community.Calendar, r.Summary.Days)
	}
	return power
}

// dailyPeaks gives each slot the highest power of its day.
func dailyPeaks(powerKW []float64, calendar *planner.Calendar, days int) []float64 {
	var peaks []float64
	for day := range days {
		dayKW := powerKW[calendar.DayStart(day):calendar.DayStart(day+1)]
		peakKW := slices.Max(dayKW)
		for range dayKW {
			peaks = append(peaks, peakKW)
		}
	}
	return peaks
}
