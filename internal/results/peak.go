package results

import (
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// atPeakShare is how far under the day's peak a slot still counts as being at it. A plan that is flat has many such
// slots, and rounding would decide which of them is the highest.
const atPeakShare = 0.001

// PeakMeter follows the highest import of some members together, through the periods of the peak charge.
type PeakMeter struct {
	// PeakKW is the present period's peak so far.
	PeakKW float64
	// partsKW is each member's power at that peak. They add up to it, so that of an exporter is negative.
	partsKW []float64
}

// StartsPeakPeriod tells whether the peak charge counts from 0 again on a day.
func (t Tariff) StartsPeakPeriod(calendar *planner.Calendar, day int) bool {
	date, _ := time.Parse(time.DateOnly, calendar.Date(day))
	return !t.PeakMonthly || date.Day() == 1
}

// Add counts a day, and gives the change of each member's part in the peak. Over a period, those changes add up to the
// member's power at the period's peak.
func (m *PeakMeter) Add(tariff Tariff, calendar *planner.Calendar, traces []*physics.Trace) (changesKW []float64) {
	day := calendar.Day(traces[0].First)
	if m.partsKW == nil || tariff.StartsPeakPeriod(calendar, day) {
		*m = PeakMeter{partsKW: make([]float64, len(traces))}
	}

	changesKW = make([]float64, len(traces))
	flows := memberFlows(traces)
	peakKW := highestImportKW(flows)
	if peakKW <= m.PeakKW {
		return changesKW
	}

	partsKW := partsInPeak(traces, flows, peakKW)
	for member, kW := range partsKW {
		changesKW[member] = kW - m.partsKW[member]
	}
	*m = PeakMeter{PeakKW: peakKW, partsKW: partsKW}
	return changesKW
}

func highestImportKW(flows []flow) float64 {
	peakKW := 0.0
	for _, members := range flows {
		// Meters count whole watts, so less is what imports and exports that cancel leave in a sum.
		if units.Watts(members.netKW()) > 0 {
			peakKW = max(peakKW, members.netKW())
		}
	}
	return peakKW
}

// partsInPeak splits a day's peak, which is above 0, by the members' power in the slots that are at it.
func partsInPeak(traces []*physics.Trace, flows []flow, peakKW float64) []float64 {
	partsKW := make([]float64, len(traces))
	sumKW := 0.0
	for member, trace := range traces {
		for i, watts := range meteredWatts(trace) {
			if flows[i].netKW() >= (1-atPeakShare)*peakKW {
				partsKW[member] += units.KW(watts)
			}
		}
		sumKW += partsKW[member]
	}

	for member := range partsKW {
		partsKW[member] *= peakKW / sumKW
	}
	return partsKW
}

// addPeaks counts a day's peaks: the community's, with each member's share of its charge, and the members' own.
func (t *Tally) addPeaks(c *Community, traces []*physics.Trace) {
	t.days++
	t.dailyPeaksKW += highestImportKW(memberFlows(traces))

	perKW := c.Tariff.PeakPerKW
	t.peakShares = t.peak.Add(c.Tariff, c.Calendar, traces)
	for member, trace := range traces {
		t.peakShares[member] *= perKW
		t.Members[member].PeakCharge += t.peakShares[member]
		t.PeakCharge += t.peakShares[member]
		t.Cost += t.peakShares[member]

		alone := []*physics.Trace{trace}
		t.ownDailyPeaksKW += highestImportKW(memberFlows(alone))
		ownRiseKW := t.Members[member].ownPeak.Add(c.Tariff, c.Calendar, alone)[0]
		t.separateCost += perKW * ownRiseKW
		t.Members[member].separateCost += perKW * ownRiseKW
	}
}
