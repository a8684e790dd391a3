package series

import (
	"slices"
	"strings"
)

// SMARD is the German regulator's site for prices and generation. Its files are in
// German local time, and do not say so.
//
//	Datum von;Datum bis;Schweiz [€/MWh] Originalauflösungen
//	15.01.2025 13:00;15.01.2025 14:00;98,71

func isSMARD(t *table) bool {
	// One kind of file has the date once, and two times of day after it.
	if t.hasColumn("datum") && t.hasColumn("anfang") {
		return true
	}
	hasTwoDates := t.hasColumnStarting("datum von", "start date") && t.stamps.hasEnd()
	return hasTwoDates && slices.ContainsFunc(t.header, isSMARDHeader)
}

func isSMARDHeader(header string) bool {
	return containsAnyOf(strings.ToLower(header), "mwh]", "auflösung", "resolution")
}

func describeSMARD(_ *table, l *layout) {
	l.name = "SMARD"
	l.zone, _ = Zone(centralEurope)
	l.neverCounts = true
}
