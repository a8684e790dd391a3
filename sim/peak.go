package sim

import (
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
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

// terms are the day's guidance, counted from the peak that the fleet has set so far.
func (f *fleet) terms(day int) *consensus.Terms {
	s := f.scenario
	terms := Guidance(s, day, f.options.Protocol, f.options.Shuffle)
	if terms.Peaks != nil && !results.Tariff(s.Tariff).StartsPeakPeriod(s.Calendar, day) {
		terms.Peaks[0].PaidKW = f.peak.PeakKW
	}
	return terms
}

// notePeak counts a finished day toward that peak.
func (f *fleet) notePeak(outcome results.Outcome) {
	traces := outcome.Lived
	if traces == nil {
		traces = outcome.Plan
	}
	f.peak.Add(results.Tariff(f.scenario.Tariff), f.scenario.Calendar, traces)
}
