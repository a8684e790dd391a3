package sim

import "github.com/gridmoot/gridmoot/internal/results"

// Result is a run's headline figures. summary.json has more.
type Result struct {
	// Days counts those that were finished.
	Days int
	// Strategies has the figures of each that was followed, by its name. They are as lived, unless from Plan.
	Strategies map[string]Figures
	// Saving is what cooperation, or under Control the controller, gains against the best other strategy that keeps
	// the same limits. That is Rival, which is empty if there is none. A loss is negative.
	Saving float64
	Rival  string
	// Bills is what each member was charged. Plan leaves it empty.
	Bills map[string]float64

	// The rest is about the cooperative plan. Control leaves it empty.

	Cost, LowerBound, PeakKW float64
	// NoBound, unless it is empty, says why LowerBound is no bound.
	NoBound string
	// Rounds is the most that one day took.
	Rounds int
	// PowerKW is the community's planned power in each slot.
	PowerKW []float64
}

// Figures are what came of one strategy.
type Figures struct {
	// Total is the cost, with fines and the price of refilling the stores at the end. Strategies are ranked by it.
	Total float64
	// PeakKW is the highest import.
	PeakKW float64
	// DiscomfortKH is the kelvin-hours by which temperatures were outside their limits.
	DiscomfortKH float64
	// PowerKW is the community's power in each slot.
	PowerKW []float64
}

func newResult(recorder *results.Recorder) *Result {
	summary := recorder.Summary
	result := &Result{
		Days:       summary.Days,
		Strategies: map[string]Figures{},
		Bills:      map[string]float64{},
		Cost:       summary.Cost,
		LowerBound: summary.LowerBound,
		PeakKW:     summary.PeakKW,
		NoBound:    summary.NoBound,
		Rounds:     summary.Rounds,
		PowerKW:    recorder.Plan.PowerKW,
	}

	rows, _ := summary.LeadingRows()
	for _, row := range rows {
		result.Strategies[string(row.Strategy)] = Figures{
			Total:        row.Total,
			PeakKW:       row.PeakKW,
			DiscomfortKH: row.DiscomfortKH,
			PowerKW:      recorder.LeadingPowerKW(row.Strategy),
		}
	}
	for _, bill := range summary.Bills {
		result.Bills[bill.Member] = bill.Total
	}

	saving := summary.SubjectsSaving()
	if saving != nil {
		result.Saving = saving.Amount
		result.Rival = string(saving.Rival)
	}
	return result
}
