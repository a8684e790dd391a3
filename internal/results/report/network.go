package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

// maxSpots keeps the page small enough to open. A network with more buses to draw gets no maps and no profiles.
const maxSpots = 2500

const mapNote = "Each strategy is drawn in its worst slot: the one that comes nearest to a limit, or goes furthest " +
	"beyond one. The square is the external grid, two rings are a transformer, and ringed dots are members. " +
	"A bow closes a loop, and is dashed if it is switched off. Lengths are not to scale. " +
	"Point at a bus or a line to see its name and value."

// networkSections are none unless the community has a network.
func networkSections(r *results.Recorder) []Section {
	area := r.Community.Network
	if area == nil {
		return nil
	}

	sentences := slices.Concat([]string{NetworkLimits(area), "The phases are taken as balanced."}, unconverged(r))
	overview := Section{Title: "Network", Note: strings.Join(sentences, " "), Table: wideNetworkTable(r.Summary)}
	course := Section{Title: "Voltage and loading", Charts: courseCharts(r)}

	drawn := newLayout(area, r.Tree)
	if len(drawn.spots) <= maxSpots {
		overview.Choices = mapChoices(r, drawn)
		course.Charts = slices.Concat(profileCharts(r), course.Charts)
	} else {
		overview.Note += " It is too large to draw."
	}
	return slices.Concat([]Section{overview, course}, curtailmentSections(r))
}

// mapChoices are the maps of voltage and those of loading. Loading comes first if only that passes its limit.
func mapChoices(r *results.Recorder, drawn *layout) []Section {
	area := r.Community.Network
	byVoltage := networkMap{layout: drawn, area: area, scale: voltageScale(area)}
	byLoading := networkMap{layout: drawn, area: area, scale: loadingScale(area), byLoading: true}
	choices := []Section{
		{Title: "Coloured by voltage", Note: mapNote, Drawings: worstSlots(r, byVoltage)},
		{Title: "Coloured by loading", Note: mapNote, Drawings: worstSlots(r, byLoading)},
	}

	units := map[string]bool{}
	rows, _ := r.Summary.LeadingRows()
	for _, row := range rows {
		for _, violation := range row.Network.Violations {
			units[violation.Unit] = true
		}
	}
	if units["%"] && !units["pu"] {
		slices.Reverse(choices)
	}
	return choices
}

// worstSlots draws a map for each strategy of which a flow converged.
func worstSlots(r *results.Recorder, m networkMap) []chart.Figure {
	var figures []chart.Figure
	rows, _ := r.Summary.LeadingRows()
	for _, row := range rows {
		worst := r.LeadingCourse(row.Strategy).Worst
		if worst.Flow != nil {
			m.flow = worst.Flow
			figures = append(figures, m.figure(strategyAt(r, row.Strategy, worst.Slot)))
		}
	}
	return figures
}

func strategyAt(r *results.Recorder, strategy results.Strategy, slot int) string {
	return fmt.Sprintf("%s, %s", strategy, r.Community.Calendar.Time(slot).Format("2 Jan 15:04"))
}

func limitLine() chart.Line {
	return chart.Line{Name: "limit", Colour: drawnDown[len(drawnDown)-1], Dashed: true}
}

// courseCharts show the network's extremes from slot to slot.
func courseCharts(r *results.Recorder) []chart.Chart {
	rows, _ := r.Summary.LeadingRows()
	overTime := func(title, unit string, limit float64, pick func(results.Course) []float64) chart.Chart {
		var lines []chart.Line
		for _, row := range rows {
			line := strategyLine(row.Strategy)
			line.Y = pick(r.LeadingCourse(row.Strategy))
			lines = append(lines, line)
		}
		level := limitLine()
		level.Y = slices.Repeat([]float64{limit}, r.Summary.Slots)
		return overRun(r, title, unit, append(lines, level)...)
	}

	limits := r.Community.Network.Limits
	return []chart.Chart{
		overTime("Lowest voltage", "pu", limits.MinPU, func(c results.Course) []float64 { return c.MinPU }),
		overTime("Highest voltage", "pu", limits.MaxPU, func(c results.Course) []float64 { return c.MaxPU }),
		overTime("Highest loading", "%", limits.LoadingPercent,
			func(c results.Course) []float64 { return c.LoadingPercent }),
	}
}

// curtailmentSections are none unless some strategy curtails.
func curtailmentSections(r *results.Recorder) []Section {
	if whoLosesMost(r) == nil {
		return nil
	}

	rows, livedOrPlanned := r.Summary.LeadingRows()
	table := Table{{"member", "bus", "distance m"}}
	var distancesM []float64
	for _, member := range r.LeadingCurtailment(rows[0].Strategy) {
		table = append(table, []string{member.Member, BusName(member.Bus), Fixed(member.DistanceM, 0)})
		distancesM = append(distancesM, member.DistanceM)
	}

	var lines []chart.Line
	for _, row := range rows {
		line := strategyLine(row.Strategy)
		line.Dots = true
		table[0] = append(table[0], string(row.Strategy))
		for i, member := range r.LeadingCurtailment(row.Strategy) {
			cell := fmt.Sprintf("%s kWh, %s", Fixed(member.CurtailedKWh, 1), Percent(member.Share(), 0))
			table[1+i] = append(table[1+i], cell)
			line.Y = append(line.Y, math.Round(1000*member.Share())/10)
		}
		lines = append(lines, line)
	}

	section := Section{
		Title: "Who is curtailed",
		Note: "What each member's generators did not deliver as " + livedOrPlanned + ", for any reason. " +
			"Under individual, members do not know the network, so that is what the tariff and their own equipment " +
			"cause alone.",
		Table:  table,
		Charts: []chart.Chart{chart.OverDistance("Curtailed share", "%", distancesM, lines...)},
	}
	return []Section{section.shortened(results.CurtailmentFile)}
}
