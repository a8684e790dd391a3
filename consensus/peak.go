package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// PeakCharge is a price on the community's highest import in the slots [First, End) of the
// horizon. It is the one part of g that joins slots:
//
//	PerKW·max(0, max y − PaidKW)
type PeakCharge struct {
	First, End int
	PerKW      float64
	// PaidKW is the peak that the period has had already. It is not negative.
	PaidKW float64
}

// costOf is the charge for a profile of the whole horizon.
func (c PeakCharge) costOf(totalW []int64) float64 {
	peakKW := units.KW(slices.Max(totalW[c.First:c.End]))
	return mul(c.PerKW, max(0, peakKW-c.PaidKW))
}

// peakCharges is what all of them cost for a profile.
func (g *costFunction) peakCharges(totalW []int64) float64 {
	money := 0.0
	for _, charge := range g.terms.Peaks {
		money += charge.costOf(totalW)
	}
	return money
}

// spreadPeakPrice is what the dearest peak charge adds to a kWh of a flat profile.
func (t *Terms) spreadPeakPrice() float64 {
	perKWh := 0.0
	for _, charge := range t.Peaks {
		perKWh = max(perKWh, charge.PerKW/mul(t.Hours, float64(charge.End-charge.First)))
	}
	return perKWh
}

// sharedPeaks is the peak charges' part of [Terms.Share].
func (t *Terms) sharedPeaks(share float64, restKW []float64, first int) []planner.Peak {
	var peaks []planner.Peak
	for _, charge := range t.Peaks {
		from := max(charge.First, first) - first
		end := min(charge.End-first, len(restKW))
		if from >= end {
			continue
		}

		peak := planner.Peak{First: from, PerKW: charge.PerKW}
		for _, kW := range restKW[from:end] {
			peak.FreeKW = append(peak.FreeKW, mul(share, charge.PaidKW)-kW)
		}
		peaks = append(peaks, peak)
	}
	return peaks
}

// After is the terms once the horizon's first slots have passed at the powers totalW. A peak
// that they have set is paid for, so it is free from then on.
func (t *Terms) After(totalW []int64) *Terms {
	later := *t
	later.Peaks = slices.Clone(t.Peaks)
	for i, charge := range later.Peaks {
		for slot := charge.First; slot < min(charge.End, len(totalW)); slot++ {
			later.Peaks[i].PaidKW = max(later.Peaks[i].PaidKW, units.KW(totalW[slot]))
		}
	}
	return &later
}

// A peak charge acts as a ceiling whose level is chosen. Holding a slot down to the level takes a
// surcharge on its price. At the best level, the surcharges add up to the price of a kW.

// highestLevelKW is above any community's power.
const highestLevelKW = 1e9

// levelHalvings brings highestLevelKW down to a billionth of a watt.
const levelHalvings = 70

// peakLevel finds the lowest level, from what is paid for, whose surcharges cost no more than
// the charge. surcharge gives a slot's, per kWh, and must not rise with the level.
func (g *costFunction) peakLevel(charge PeakCharge, surcharge func(slot int, levelKW float64) float64) float64 {
	isTooLow := func(levelKW float64) bool {
		perKWh := 0.0
		for slot := charge.First; slot < charge.End; slot++ {
			perKWh += surcharge(slot, levelKW)
		}
		return mul(perKWh, g.terms.Hours) > charge.PerKW
	}
	if !isTooLow(charge.PaidKW) {
		return charge.PaidKW
	}

	lowKW := charge.PaidKW
	highKW := highestLevelKW
	for range levelHalvings {
		middleKW := (lowKW + highKW) / 2
		if isTooLow(middleKW) {
			lowKW = middleKW
		} else {
			highKW = middleKW
		}
	}
	return highKW
}

// importSlope is the slope of tariff and fine just above a power that is not negative.
func (g *costFunction) importSlope(slot int, kW float64) float64 {
	slope := g.terms.Import[slot] + mul(2*g.terms.Quadratic[slot], kW)
	aim := g.aim(slot)
	fineSlope := g.terms.Fine + mul(2*g.squareFine, aim.excess(kW))
	switch {
	case kW >= aim.ceiling:
		return slope + fineSlope
	case kW < aim.floor:
		return slope - fineSlope
	}
	return slope
}

// peakCeilings completes g's proximal operator: in each slot it is the lower of this ceiling and
// the slot's own proximal. A slot with no peak charge has the ceiling +Inf.
func (g *costFunction) peakCeilings(kW, pull []float64) []float64 {
	ceilingKW := slices.Repeat([]float64{math.Inf(1)}, len(kW))
	for _, charge := range g.terms.Peaks {
		levelKW := g.peakLevel(charge, func(slot int, levelKW float64) float64 {
			return max(0, mul(pull[slot], kW[slot]-levelKW)-g.importSlope(slot, levelKW))
		})
		for slot := charge.First; slot < charge.End; slot++ {
			ceilingKW[slot] = levelKW
		}
	}
	return ceilingKW
}

// peakSurcharges finds the part of a price that stands for the peak charges. In each period it
// adds up to at most the price of a kW, and so it never costs more than the charge does.
func (g *costFunction) peakSurcharges(price []float32) []float64 {
	surcharge := func(slot int, levelKW float64) float64 {
		return max(0, float64(price[slot])-g.importSlope(slot, levelKW))
	}

	surcharges := make([]float64, len(price))
	for _, charge := range g.terms.Peaks {
		levelKW := g.peakLevel(charge, surcharge)
		perKW := 0.0
		for slot := charge.First; slot < charge.End; slot++ {
			surcharges[slot] = surcharge(slot, levelKW)
			perKW += mul(surcharges[slot], g.terms.Hours)
		}

		// A linear tariff has the same slope at every level, so its surcharges may still be too high.
		if perKW > charge.PerKW {
			period := surcharges[charge.First:charge.End]
			copy(period, scaled(period, charge.PerKW/perKW))
		}
	}
	return surcharges
}

// nearPeakShare is how far under a profile's peak a slot still counts as being at it. Plans are
// flat only to their tolerance.
const nearPeakShare = 0.01

// peakSlopes is a slope of the peak charges at a profile: each is spread evenly over the slots
// that are at its peak.
func (g *costFunction) peakSlopes(totalW []int64) []float64 {
	slopes := make([]float64, len(totalW))
	for _, charge := range g.terms.Peaks {
		if charge.costOf(totalW) == 0 {
			continue
		}

		nearKW := mul(1-nearPeakShare, units.KW(slices.Max(totalW[charge.First:charge.End])))
		var atPeak []int
		for slot := charge.First; slot < charge.End; slot++ {
			if units.KW(totalW[slot]) >= nearKW {
				atPeak = append(atPeak, slot)
			}
		}
		for _, slot := range atPeak {
			slopes[slot] = charge.PerKW / mul(g.terms.Hours, float64(len(atPeak)))
		}
	}
	return slopes
}
