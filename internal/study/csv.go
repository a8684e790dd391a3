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
			if o.has(s) {
				rows = append(rows, csvRow(o, s))
			}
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
	return append(header, "separate_cost")
}

func csvRow(o outcome, s results.Strategy) []string {
	figures := o.figures(s)

	rounds := 0
	if s == results.Cooperative {
		rounds = o.summary.Rounds
	}
	gap := ""
	if o.summary.NoBound == "" {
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
		strconv.Itoa(rounds),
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
	return append(row, numberOrEmpty(figures.SeparateCost))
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
