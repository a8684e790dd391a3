package results

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/sharing"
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
	return m.add(tariff, calendar, meterDay(traces))
}

func (m *PeakMeter) add(tariff Tariff, calendar *planner.Calendar, day meteredDay) (changesKW []float64) {
	if m.partsKW == nil || tariff.StartsPeakPeriod(calendar, calendar.Day(day.first())) {
		*m = PeakMeter{partsKW: make([]float64, len(day.members))}
	}

	changesKW = make([]float64, len(day.members))
	peakKW := highestImportKW(day.flows)
	if peakKW <= m.PeakKW {
		return changesKW
	}

	partsKW := partsInPeak(day, peakKW)
	for member, kW := range partsKW {
		changesKW[member] = kW - m.partsKW[member]
	}
	*m = PeakMeter{PeakKW: peakKW, partsKW: partsKW}
	return changesKW
}

func highestImportKW(flows []sharing.Flow) float64 {
	peakKW := 0.0
	for _, members := range flows {
		// Meters count whole watts, so less is what imports and exports that cancel leave in a sum.
		if units.Watts(netKW(members)) > 0 {
			peakKW = max(peakKW, netKW(members))
		}
	}
	return peakKW
}

// partsInPeak splits a day's peak, which is above 0, by the members' power in the slots that are at it.
func partsInPeak(day meteredDay, peakKW float64) []float64 {
	partsKW := make([]float64, len(day.members))
	sumKW := 0.0
	for member, own := range day.members {
		for i, watts := range own.netW {
			if netKW(day.flows[i]) >= (1-atPeakShare)*peakKW {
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
func (t *Tally) addPeaks(c *Community, day meteredDay) {
	t.days++
	t.dailyPeaksKW += highestImportKW(day.flows)

	perKW := c.Tariff.PeakPerKW
	t.peakShares = t.peak.add(c.Tariff, c.Calendar, day)
	for member, own := range day.members {
		t.peakShares[member] *= perKW
		t.Members[member].PeakCharge += t.peakShares[member]
		t.PeakCharge += t.peakShares[member]
		t.Cost += t.peakShares[member]
		t.ownDailyPeaksKW += units.KW(max(0, slices.Max(own.netW)))

		// A supplier's prices are all that its customer pays.
		if perKW > 0 && c.supplier(member) == nil {
			ownRiseKW := t.Members[member].ownPeak.Add(c.Tariff, c.Calendar, day.traces[member:member+1])[0]
			t.separateCost += perKW * ownRiseKW
			t.Members[member].separateCost += perKW * ownRiseKW
		}
	}
}
