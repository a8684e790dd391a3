package study

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"

	"github.com/gridmoot/gridmoot/internal/results"
)

// writeCSV writes a row for each cell and strategy.
func writeCSV(path string, outcomes []outcome) error {
	rows := [][]string{csvHeader()}
	for _, o := range outcomes {
		for _, s := range strategies {
			rows = append(rows, csvRow(o, s))
		}
	}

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
	return header
}

func csvRow(o outcome, s strategy) []string {
	figures := o.figures(s)

	rounds := 0
	if s == cooperative {
		rounds = o.summary.Rounds
	}
	gap := ""
	if o.summary.NoBound == "" {
		gap = formatNumber((figures.Cost - o.summary.LowerBound) / max(1, math.Abs(figures.Cost)))
	}
	carbonKg := ""
	if figures.CarbonKg != nil {
		carbonKg = formatNumber(*figures.CarbonKg)
	}

	row := []string{
		strconv.Itoa(o.size),
		strconv.FormatInt(o.seed, 10),
		string(s),
		formatNumber(figures.Cost),
		formatNumber(figures.PeakKW),
		formatNumber(figures.PAR),
		formatNumber(figures.LocalUse),
		strconv.Itoa(rounds),
		gap,
		formatNumber(figures.RampingKW),
		formatNumber(figures.LoadFactor),
		formatNumber(figures.SelfSufficiency),
		formatNumber(figures.DiscomfortKH),
		carbonKg,
	}
	for _, field := range o.setting.fields() {
		row = append(row, field.value)
	}
	return row
}

func formatNumber(x float64) string {
	const significantDigits = 9
	return strconv.FormatFloat(x, 'g', significantDigits, 64)
}
