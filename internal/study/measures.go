package study

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/results"
)

// measure is a number that a study reads from a cell, under one strategy. It is NaN if the cell was stored by a release
// that did not have it.
type measure func(o outcome, s results.Strategy) float64

// reading takes a number from a strategy's figures.
type reading func(results.Figures) float64

func highestPeakKW(f results.Figures) float64 { return f.PeakKW }
func dailyPeakKW(f results.Figures) float64   { return valueOrNaN(f.DailyPeakKW) }
func ownPeaksKW(f results.Figures) float64    { return valueOrNaN(f.OwnPeaksKW) }
func cost(f results.Figures) float64          { return f.Cost }
func peakOverMean(f results.Figures) float64  { return f.PAR }
func localPercent(f results.Figures) float64  { return 100 * f.LocalUse }

func valueOrNaN(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return *x
}

// of is the reading as a measure.
func (r reading) of(o outcome, s results.Strategy) float64 {
	row, ok := o.row(s)
	if !ok {
		return math.NaN()
	}
	return r(row.Figures)
}

func perHome(r reading) measure {
	return func(o outcome, s results.Strategy) float64 { return r.of(o, s) / float64(o.size) }
}

// cutByCooperating is how much lower the cooperative peak is than the strategy's, in percent.
func cutByCooperating(peak reading) measure {
	const (
		// A strategy may import next to nothing. The reduction is then taken against a tenth of the cooperative
		// peak, so that one such cell does not swamp the mean over the seeds.
		maxPeakRatio = 10
		// negligibleKW keeps two peaks of 0 from giving 0/0.
		negligibleKW = 1e-9
	)

	return func(o outcome, s results.Strategy) float64 {
		peakKW := peak.of(o, s)
		cooperativeKW := peak.of(o, results.Cooperative)
		return 100 * (peakKW - cooperativeKW) / max(peakKW, cooperativeKW/maxPeakRatio, negligibleKW)
	}
}

// savingPercent is against the best rival, whichever that is. It needs the rival that is asked for among them.
func savingPercent(o outcome, s results.Strategy) float64 {
	_, hasRival := o.row(s)
	if !hasRival {
		return math.NaN()
	}
	return 100 * results.SavingAmong(o.rows()).Share
}

func roundsToAgree(o outcome, s results.Strategy) float64 {
	return float64(o.rounds(s))
}

// over estimates the measure's mean from cells that differ only in their seeds.
func (m measure) over(seeds []outcome, s results.Strategy) estimate {
	sample := make([]float64, len(seeds))
	for i, o := range seeds {
		sample[i] = m(o, s)
	}
	return estimateMean(sample)
}
