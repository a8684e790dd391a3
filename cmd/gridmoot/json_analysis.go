package main

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/compare"
	"github.com/gridmoot/gridmoot/internal/scenario/pandapower"
	"github.com/gridmoot/gridmoot/internal/study"
	"github.com/gridmoot/gridmoot/internal/study/flex"
)

// These are what the commands that examine a scenario or a network print under --json.

type compareResult struct {
	Cases    jsonList[caseResult] `json:"cases"`
	Investor string               `json:"investor,omitempty"`
	Caveats  jsonList[string]     `json:"caveats"`
}

type caseResult struct {
	Name  string `json:"name"`
	Start string `json:"start,omitempty"`
	Days  int    `json:"days"`
	Lived bool   `json:"lived"`
	// Total is what the community pays in all, and Gain how much less that is than in the first case.
	Total   float64                `json:"total"`
	Gain    float64                `json:"gain"`
	Figures results.Figures        `json:"figures"`
	Payback *compare.Payback       `json:"payback,omitempty"`
	Members jsonList[memberResult] `json:"members"`
}

type memberResult struct {
	Member string  `json:"member"`
	Cost   float64 `json:"cost"`
	// Gain is nil for a member that has no cost in the first case.
	Gain *float64 `json:"gain"`
}

func compareResultOf(comparison compare.Comparison) compareResult {
	first := comparison.Cases[0]
	costsBefore := map[string]float64{}
	for _, member := range first.Members {
		costsBefore[member.Name] = member.Cost
	}

	result := compareResult{Investor: comparison.Investor, Caveats: comparison.Caveats()}
	for i, each := range comparison.Cases {
		result.Cases = append(result.Cases, caseResult{
			Name:    each.Name,
			Start:   each.Start,
			Days:    each.Days,
			Lived:   each.IsLived,
			Total:   each.Total,
			Gain:    first.Total - each.Total,
			Figures: each.Figures,
			Payback: comparison.Payback(i),
			Members: memberResultsOf(each.Members, costsBefore),
		})
	}
	return result
}

func memberResultsOf(members []compare.MemberCost, costsBefore map[string]float64) []memberResult {
	var all []memberResult
	for _, member := range members {
		result := memberResult{Member: member.Name, Cost: member.Cost}
		if before, ok := costsBefore[member.Name]; ok {
			result.Gain = new(before - member.Cost)
		}
		all = append(all, result)
	}
	return all
}

type flexResult struct {
	Member       string            `json:"member"`
	Day          string            `json:"day"`
	UpKWh        float64           `json:"up_kwh"`
	DownKWh      float64           `json:"down_kwh"`
	UpPerKWh     float64           `json:"up_per_kwh"`
	DownPerKWh   float64           `json:"down_per_kwh"`
	PricesPerKWh jsonList[float64] `json:"prices_per_kwh"`
	Slots        []flexSlot        `json:"slots"`
	Equivalents  *flex.Equivalents `json:"equivalents,omitempty"`
}

// flexSlot is a row of envelope.csv, with the slot's bid at each price.
type flexSlot struct {
	Time       time.Time         `json:"time"`
	LowerKW    float64           `json:"lower_kw"`
	BaselineKW float64           `json:"baseline_kw"`
	UpperKW    float64           `json:"upper_kw"`
	BidsKW     jsonList[float64] `json:"bids_kw"`
}

func flexResultOf(offer *flex.Offer, contract flex.Contract) flexResult {
	result := flexResult{
		Member:       offer.Member,
		Day:          offer.Calendar.Date(0),
		UpPerKWh:     contract.UpPerKWh,
		DownPerKWh:   contract.DownPerKWh,
		PricesPerKWh: offer.Prices,
		Equivalents:  offer.Equivalents,
	}
	result.UpKWh, result.DownKWh = offer.RoomKWh()
	for slot, baselineKW := range offer.BaselineKW {
		result.Slots = append(result.Slots, flexSlot{
			Time:       offer.Calendar.Time(slot),
			LowerKW:    offer.LowerKW[slot],
			BaselineKW: baselineKW,
			UpperKW:    offer.UpperKW[slot],
			BidsKW:     offer.BidsKW[slot],
		})
	}
	return result
}

// exportResult has the problem itself unless it went into a file.
type exportResult struct {
	File string `json:"file,omitempty"`
	MPS  string `json:"mps,omitempty"`
}

type flowResult struct {
	MinPU  float64 `json:"min_pu"`
	MinBus int     `json:"min_bus"`
	MaxPU  float64 `json:"max_pu"`
	MaxBus int     `json:"max_bus"`
	// The highest loadings are nil in a network that has no such branch.
	LinePercent        *float64         `json:"line_loading_percent"`
	TransformerPercent *float64         `json:"transformer_loading_percent"`
	LoadKW             float64          `json:"load_kw"`
	GeneratedKW        float64          `json:"generated_kw"`
	LossKW             float64          `json:"loss_kw"`
	GridKW             float64          `json:"grid_kw"`
	Buses              jsonList[record] `json:"buses"`
	Branches           jsonList[record] `json:"branches"`
}

func flowResultOf(file *pandapower.File, flow *network.Flow, scale float64) flowResult {
	n := file.Network
	worst := flow.Extremes()
	asItIs := func(name string) string { return name }
	result := flowResult{
		MinPU:       worst.MinPU,
		MinBus:      n.Buses[worst.MinBus].Index,
		MaxPU:       worst.MaxPU,
		MaxBus:      n.Buses[worst.MaxBus].Index,
		LoadKW:      scale * activeKW(n.Loads),
		GeneratedKW: activeKW(n.Generators),
		LossKW:      worst.LossKW,
		Buses:       recordsOf(busRows(file, flow, asItIs), "name"),
		Branches:    recordsOf(branchRows(file, flow), "element"),
	}
	result.GridKW = result.LoadKW - result.GeneratedKW + result.LossKW
	if worst.Line >= 0 {
		result.LinePercent = &worst.LinePercent
	}
	if worst.Transformer >= 0 {
		result.TransformerPercent = &worst.TransformerPercent
	}
	return result
}

// studyResult is that of study and merge. It has no rows while cells are missing.
type studyResult struct {
	Study        study.Sweep      `json:"study"`
	MissingCells int              `json:"missing_cells"`
	Rows         jsonList[record] `json:"rows"`
	Hosting      jsonList[record] `json:"hosting"`
}

func studyResultOf(sweep study.Sweep, dir string) (studyResult, error) {
	rows, hosting, err := sweep.Tables(dir)
	if err != nil {
		return studyResult{}, err
	}
	return studyResult{
		Study:   sweep,
		Rows:    recordsOf(rows, study.TextColumns...),
		Hosting: recordsOf(hosting, study.TextColumns...),
	}, nil
}
