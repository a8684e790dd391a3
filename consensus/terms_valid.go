package consensus

import (
	"math"
	"strings"
	"unicode"
)

// maxMagnitude is above any real price or limit, and far enough under the largest
// float64 that no product in the rounds overflows.
const maxMagnitude = 1e12

// valid states each condition in its positive form, so that a NaN fails it.
func (t *Terms) valid() bool {
	for slot := range t.Slots() {
		plannable := (t.Version >= 2 || !t.isConcave(slot)) && t.Quadratic[slot] >= 0
		bounded := math.Abs(t.Import[slot]-t.Export[slot])+t.Quadratic[slot] < maxMagnitude
		if !plannable || !bounded {
			return false
		}
	}

	knownProtocol := t.Protocol.String() != ""
	validSlots := t.Slots() > 0 && t.Hours > 0 && t.Hours <= 1
	validFee := t.Local >= 0 && t.Local < maxMagnitude
	validFine := t.Fine > 0 && t.Fine < maxMagnitude
	needsNoFine := t.Fine == 0 && len(t.Requests) == 0 && t.Network == nil
	return knownProtocol && validSlots && validFee && (validFine || needsNoFine) && t.hasValidPeaks()
}

// hasValidPeaks asks for charges in the order of their slots.
func (t *Terms) hasValidPeaks() bool {
	free := 0
	for _, peak := range t.Peaks {
		validSlots := free <= peak.First && peak.First < peak.End && peak.End <= t.Slots()
		validPrice := peak.PerKW > 0 && peak.PerKW < maxMagnitude
		validPaid := peak.PaidKW >= 0 && peak.PaidKW < highestLevelKW
		if !validSlots || !validPrice || !validPaid {
			return false
		}
		free = peak.End
	}
	return true
}

func (r Request) valid() bool {
	for k, floor := range r.Floor {
		ceiling := r.Ceiling[k]
		validFloor := math.IsInf(floor, -1) || math.Abs(floor) < maxMagnitude
		validCeiling := math.IsInf(ceiling, 1) || math.Abs(ceiling) < maxMagnitude
		if !validFloor || !validCeiling || floor > ceiling {
			return false
		}
	}
	// The name is printed on members' terminals.
	return !strings.ContainsFunc(r.Name, unicode.IsControl)
}
