package study

import "github.com/gridmoot/gridmoot/internal/results"

// measure is a number that a study reads from each cell, under one strategy.
type measure func(o outcome, s results.Strategy) float64

// peakReduction is how much lower the cooperative peak is than the strategy's, in percent.
func peakReduction(o outcome, s results.Strategy) float64 {
	const (
		// A strategy may import next to nothing. The reduction is then taken against a tenth of the cooperative
		// peak, so that one such cell does not swamp the mean over the seeds.
		maxPeakRatio = 10
		// negligibleKW keeps two peaks of 0 from giving 0/0.
		negligibleKW = 1e-9
	)

	peakKW := o.figures(s).PeakKW
	cooperativeKW := o.summary.PeakKW
	return 100 * (peakKW - cooperativeKW) / max(peakKW, cooperativeKW/maxPeakRatio, negligibleKW)
}

func peakPerHouse(o outcome, s results.Strategy) float64 {
	return o.figures(s).PeakKW / float64(o.size)
}

func peakOverAverage(o outcome, s results.Strategy) float64 {
	return o.figures(s).PAR
}

func costPerHouse(o outcome, s results.Strategy) float64 {
	return o.figures(s).Cost / float64(o.size)
}

func localUsePercent(o outcome, s results.Strategy) float64 {
	return 100 * o.figures(s).LocalUse
}

// savingPercent is against the best rival, whichever that is.
func savingPercent(o outcome, _ results.Strategy) float64 {
	return 100 * o.summary.Saving.Share
}

func roundsToAgree(o outcome, _ results.Strategy) float64 {
	return float64(o.summary.Rounds)
}

// over estimates the measure's mean from cells that differ only in their seeds.
func (m measure) over(seeds []outcome, s results.Strategy) estimate {
	sample := make([]float64, len(seeds))
	for i, o := range seeds {
		sample[i] = m(o, s)
	}
	return estimateMean(sample)
}

// figure is a chart of a measure against the community's size, with a line for each of its strategies.
type figure struct {
	file       string
	title      string
	unit       string
	measure    measure
	strategies []results.Strategy
	// legendPrefix goes before a strategy's name in the legend.
	legendPrefix string
}

// reportFigures are the charts of the report, for each setting.
var reportFigures = []figure{
	{
		file:         "peak-reduction",
		title:        "Peak reduction by cooperating",
		unit:         "peak reduction, %",
		measure:      peakReduction,
		strategies:   []results.Strategy{results.Thermostat, results.Individual, results.PeakAware},
		legendPrefix: "against ",
	},
	{
		file:       "peak",
		title:      "Peak for each house",
		unit:       "peak per house, kW",
		measure:    peakPerHouse,
		strategies: strategies,
	},
	{
		file:       "par",
		title:      "Peak over average",
		unit:       "peak over average",
		measure:    peakOverAverage,
		strategies: strategies,
	},
	{
		file:       "cost",
		title:      "Cost for each house",
		unit:       "cost per house",
		measure:    costPerHouse,
		strategies: strategies,
	},
	{
		file:       "local-use",
		title:      "Local use",
		unit:       "local use, %",
		measure:    localUsePercent,
		strategies: strategies,
	},
	{
		file:       "rounds",
		title:      "Rounds to agree",
		unit:       "rounds",
		measure:    roundsToAgree,
		strategies: []results.Strategy{results.Cooperative},
	},
}

// column is a measure under one strategy, in a table with a row for each size.
type column struct {
	heading  string
	measure  measure
	strategy results.Strategy
	decimals int
}

// reportColumns make up the table of the report, for each setting.
var reportColumns = []column{
	{heading: "peak cut against thermostat, %", measure: peakReduction, strategy: results.Thermostat},
	{heading: "against individual, %", measure: peakReduction, strategy: results.Individual},
	{heading: "against peak_aware, %", measure: peakReduction, strategy: results.PeakAware},
	{heading: "saving against the best rival, %", measure: savingPercent, strategy: results.PeakAware, decimals: 1},
	{heading: "peak/average", measure: peakOverAverage, strategy: results.Cooperative, decimals: 2},
	{heading: "cost per house", measure: costPerHouse, strategy: results.Cooperative, decimals: 2},
	{heading: "local use, %", measure: localUsePercent, strategy: results.Cooperative},
	{heading: "rounds", measure: roundsToAgree, strategy: results.Cooperative},
}
