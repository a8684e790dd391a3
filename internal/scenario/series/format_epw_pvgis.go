package series

import (
	"slices"
	"strings"
	"time"
)

// PVGIS also gives its typical year as an EPW. The hours of that file count in UTC, though
// its LOCATION row names the local zone.
//
//	LOCATION,unknown,-,unknown,ECMWF/ERA,unknown,46.8,7.2,1,612
//	COMMENTS 2,Irradiance Time Offset (h):-0.8197

// The places of fields in LOCATION, from 0.
const (
	epwCityField   = 1
	epwSourceField = 4
)

func isEPWFromPVGIS(t *table) bool {
	location := t.preamble[0]
	if strings.EqualFold(location.Cell(epwCityField), "unknown") &&
		strings.EqualFold(location.Cell(epwSourceField), "ECMWF/ERA") {
		return true
	}
	return slices.ContainsFunc(t.preamble, func(row Row) bool {
		return strings.HasPrefix(strings.ToLower(row.Cell(1)), "irradiance time offset")
	})
}

func describeEPWFromPVGIS(t *table) {
	// Only a file for UTC+1 has been compared with the CSV of the same year.
	_, offset := time.Time{}.In(t.layout.zone).Zone()
	if offset != 0 && offset != secondsPerHour {
		t.doubts.addf(t.preamble[0].Line,
			"an EPW from PVGIS is read in UTC, though this one says %s; set timezone to change it", t.layout.zone)
	}
	t.layout.name = "EPW from PVGIS"
	t.layout.zone = time.UTC
}
