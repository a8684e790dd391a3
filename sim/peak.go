package sim

import (
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// peakCharges lays the tariff's peak charge over a day's horizon, as if no peak had been set yet.
func peakCharges(s *scenario.Scenario, day int) []consensus.PeakCharge {
	tariff := results.Tariff(s.Tariff)
	if tariff.PeakPerKW == 0 {
		return nil
	}

	calendar := s.Calendar
	horizon := s.Horizon(day)
	var charges []consensus.PeakCharge
	for later := day; calendar.DayStart(later) < horizon.End; later++ {
		first := calendar.DayStart(later) - horizon.First
		dayEnd := calendar.DayStart(later+1) - horizon.First
		end := min(dayEnd, horizon.End-horizon.First)
		if later > day && !tariff.StartsPeakPeriod(calendar, later) {
			charges[len(charges)-1].End = end
			continue
		}

		// The look-ahead sees only a part of tomorrow. At the full price, a plan would raise
		// today's peak to lower one that tomorrow's evening will pass anyway.
		seenShare := float64(end-first) / float64(dayEnd-first)
		charges = append(charges, consensus.PeakCharge{First: first, End: end, PerKW: seenShare * tariff.PeakPerKW})
	}
	return charges
}

// afterPeak is a day's terms for those whose peak so far is on a meter.
func afterPeak(terms *consensus.Terms, s *scenario.Scenario, day int, meter results.PeakMeter) *consensus.Terms {
	if terms.Peaks == nil || results.Tariff(s.Tariff).StartsPeakPeriod(s.Calendar, day) {
		return terms
	}
	later := *terms
	later.Peaks = slices.Clone(terms.Peaks)
	later.Peaks[0].PaidKW = meter.PeakKW
	return &later
}

// notePeaks counts a finished day on the fleet's meters.
func (f *fleet) notePeaks(outcome results.Outcome) {
	if f.scenario.Tariff.PeakPerKW == 0 {
		return
	}

	traces := outcome.Lived
	if traces == nil {
		traces = outcome.Plan
	}

	tariff := results.Tariff(f.scenario.Tariff)
	f.peak.Add(tariff, f.scenario.Calendar, traces)
	for member := range traces {
		f.ownPeaks[member].Add(tariff, f.scenario.Calendar, traces[member:member+1])
	}
}

// peakBilling says where the peak charge is shared. The contracts cannot give the shares of a
// month's earlier peak back, as the rules daily and per_slot do, so that is left to the recorder.
func peakBilling(s *scenario.Scenario) results.PeakBilling {
	switch {
	case s.Billing == scenario.Market:
		return results.PeakInPrices
	case s.Tariff.PeakMonthly:
		return results.PeakAddedToBills
	}
	return results.PeakInBills
}

// AfterPeak is a day's terms for a community whose month has had a peak of peakW so far.
func AfterPeak(terms *consensus.Terms, s *scenario.Scenario, day int, peakW int64) *consensus.Terms {
	return afterPeak(terms, s, day, results.PeakMeter{PeakKW: units.KW(peakW)})
}
