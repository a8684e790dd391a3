package main

import (
	"encoding/json"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/meters"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// These are what the commands that read users' data print under --json.

type seriesResult struct {
	File   string `json:"file"`
	Layout string `json:"layout"`
	Column string `json:"column"`
	// FileUnit is the column's, and Unit that of the values.
	FileUnit string                `json:"file_unit"`
	Unit     string                `json:"unit"`
	Zone     string                `json:"zone"`
	Gaps     jsonList[seriesGap]   `json:"gaps"`
	Values   jsonList[seriesValue] `json:"values"`
}

type seriesGap struct {
	Start      string `json:"start"`
	End        string `json:"end"`
	BeforeLine int    `json:"before_line"`
}

type seriesValue struct {
	Start string      `json:"start"`
	End   string      `json:"end"`
	Value json.Number `json:"value"`
}

func seriesResultOf(s *series.Series) seriesResult {
	result := seriesResult{
		File:     s.Path,
		Layout:   s.Layout,
		Column:   s.Column,
		FileUnit: s.Unit,
		Unit:     string(s.Quantity),
		Zone:     s.Zone,
	}
	for _, gap := range s.Gaps() {
		result.Gaps = append(result.Gaps, seriesGap{Start: inUTC(gap.Start), End: inUTC(gap.End), BeforeLine: gap.Line})
	}
	for _, interval := range s.Intervals {
		result.Values = append(result.Values, seriesValue{
			Start: inUTC(interval.Start),
			End:   inUTC(interval.End),
			Value: json.Number(spellSeriesValue(interval.Value)),
		})
	}
	return result
}

type cityLearnResult struct {
	File    string           `json:"file"`
	Members int              `json:"members"`
	Days    int              `json:"days"`
	LeftOut jsonList[string] `json:"left_out"`
}

type metersResult struct {
	// Scenario is nil if none could be written.
	Scenario *importedScenario     `json:"scenario"`
	Meters   jsonList[meterResult] `json:"meters"`
	NotRead  jsonList[string]      `json:"not_read"`
	Skipped  jsonList[string]      `json:"skipped"`
}

type importedScenario struct {
	File         string  `json:"file"`
	Start        string  `json:"start"`
	Days         int     `json:"days"`
	StepMinutes  float64 `json:"step_minutes"`
	ImportPerKWh float64 `json:"import_per_kwh"`
	ExportPerKWh float64 `json:"export_per_kwh"`
	FeePerKWh    float64 `json:"fee_per_kwh"`
}

type meterResult struct {
	Member      string           `json:"member"`
	From        time.Time        `json:"from"`
	Until       time.Time        `json:"until"`
	StepMinutes float64          `json:"step_minutes"`
	ImportKWh   float64          `json:"import_kwh"`
	ExportKWh   float64          `json:"export_kwh"`
	PeakKW      float64          `json:"peak_kw"`
	Gaps        gapsResult       `json:"gaps"`
	Filled      gapsResult       `json:"filled"`
	Doubts      jsonList[string] `json:"doubts"`
}

type gapsResult struct {
	Count          int     `json:"count"`
	TotalMinutes   float64 `json:"total_minutes"`
	LongestMinutes float64 `json:"longest_minutes"`
}

func gapsResultOf(gaps meters.Gaps) gapsResult {
	return gapsResult{Count: gaps.Count, TotalMinutes: gaps.Total.Minutes(), LongestMinutes: gaps.Longest.Minutes()}
}

// metersResultOf leaves the scenario to the caller.
func metersResultOf(community *meters.Community, zone *time.Location) metersResult {
	result := metersResult{Skipped: community.Skipped}
	for _, failure := range community.Failures {
		result.NotRead = append(result.NotRead, failure.Error())
	}
	for _, m := range community.Members {
		result.Meters = append(result.Meters, meterResult{
			Member:      m.Name,
			From:        m.From.In(zone),
			Until:       m.Until.In(zone),
			StepMinutes: m.FileStep.Minutes(),
			ImportKWh:   m.ImportKWh,
			ExportKWh:   m.ExportKWh,
			PeakKW:      m.PeakKW,
			Gaps:        gapsResultOf(m.Open),
			Filled:      gapsResultOf(m.Filled),
			Doubts:      m.Doubts,
		})
	}
	return result
}

func importedScenarioOf(path string, community *meters.Community, prices meters.Prices) *importedScenario {
	return &importedScenario{
		File:         path,
		Start:        community.Calendar.Date(0),
		Days:         community.Calendar.Days(),
		StepMinutes:  community.Calendar.Step().Minutes(),
		ImportPerKWh: prices.Import,
		ExportPerKWh: prices.Export,
		FeePerKWh:    prices.Fee,
	}
}
