package study

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"

	"github.com/gridmoot/gridmoot/internal/results"
)

// TextColumns are those of study.csv and hosting.csv that hold neither numbers nor booleans.
var TextColumns = []string{"strategy", "programme", "protocol", "equipment", "limit"}

// Tables gives study.csv and hosting.csv, each with its header, for the finished study in dir.
func (s Sweep) Tables(dir string) (rows, hosting [][]string, err error) {
	outcomes, err := s.readOutcomes(dir)
	if err != nil {
		return nil, nil, err
	}
	return studyRows(outcomes), hostingRows(outcomes), nil
}

// studyRows are a header, and a row for each cell and strategy.
func studyRows(outcomes []outcome) [][]string {
	rows := [][]string{csvHeader()}
	for _, o := range outcomes {
		for _, row := range o.rows() {
			rows = append(rows, csvRow(o, row))
		}
	}
	return rows
}

func writeCSV(path string, rows [][]string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		return err
	}
	return results.WriteFile(path, text.Bytes())
}

func csvHeader() []string {
	header := []string{
		"size", "seed", "strategy", "cost", "peak_kw", "par", "local_use", "rounds", "gap",
		"ramping_kw", "load_factor", "self_sufficiency", "discomfort_kh", "carbon_kg",
	}
	for _, field := range (Setting{}).fields() {
		header = append(header, field.name)
	}
	header = append(header,
		"separate_cost", "peak_reduction", "daily_peak_kw", "daily_peak_reduction", "own_peaks_kw", "total")
	for _, field := range (Setting{}).householdFields() {
		header = append(header, field.name)
	}
	return header
}

func csvRow(o outcome, figures results.Row) []string {
	s := figures.Strategy

	// The bound is one on plans.
	gap := ""
	if o.summary.NoBound == "" && o.summary.Lived == nil {
		gap = formatNumber((figures.Cost - o.summary.LowerBound) / max(1, math.Abs(figures.Cost)))
	}

	row := []string{
		strconv.Itoa(o.size),
		strconv.FormatInt(o.seed, 10),
		string(s),
		formatNumber(figures.Cost),
		formatNumber(figures.PeakKW),
		formatNumber(figures.PAR),
		formatNumber(figures.LocalUse),
		strconv.Itoa(o.rounds(s)),
		gap,
		formatNumber(figures.RampingKW),
		formatNumber(figures.LoadFactor),
		formatNumber(figures.SelfSufficiency),
		formatNumber(figures.DiscomfortKH),
		numberOrEmpty(figures.CarbonKg),
	}
	for _, field := range o.setting.fields() {
		row = append(row, field.value)
	}
	row = append(row,
		numberOrEmpty(figures.SeparateCost),
		numberOrEmpty(peakReduction(o, s, highestPeakKW)),
		numberOrEmpty(figures.DailyPeakKW),
		numberOrEmpty(peakReduction(o, s, dailyPeakKW)),
		numberOrEmpty(figures.OwnPeaksKW),
		formatNumber(figures.Total),
	)
	for _, field := range o.setting.householdFields() {
		row = append(row, field.value)
	}
	return row
}

// peakReduction is the share by which a strategy's peak lies under the peak-aware one. It is nil if there is no such
// peak to take a share of.
func peakReduction(o outcome, s results.Strategy, peak reading) *float64 {
	peakKW := peak.of(o, s)
	rivalKW := peak.of(o, results.PeakAware)
	switch {
	case rivalKW == peakKW:
		return new(0.0)
	case rivalKW > 0:
		return new(1 - peakKW/rivalKW)
	}
	return nil
}

func numberOrEmpty(x *float64) string {
	if x == nil {
		return ""
	}
	return formatNumber(*x)
}

func formatNumber(x float64) string {
	const significantDigits = 9
	return strconv.FormatFloat(x, 'g', significantDigits, 64)
}
