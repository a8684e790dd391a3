package series

import (
	"strings"
	"time"
)

// MeteoSwiss publishes its stations' measurements. A column is named by a code: three
// letters for the quantity, and last but one s or z for ten minutes, h for hours, d for
// days, m for months or y for years.
//
//	station_abbr;reference_timestamp;tre200h0;gre000h0
//	INT;15.01.2025 13:00;3.5;310

func isMeteoSwiss(t *table) bool {
	return t.hasColumn("reference_timestamp") || t.hasColumnStarting("tre200")
}

func describeMeteoSwiss(_ *table, l *layout) {
	l.name = "MeteoSwiss"
	l.zone = time.UTC
	l.isWeather = true
	l.stampsAtEnd = isShorterThanADay
	l.weatherHeaders = map[string][]string{
		TemperatureColumn: {"tre200h0", "tre200s0", "tre200d0", "tre200m0"},
		IrradianceColumn:  {"gre000h0", "gre000z0", "gre000d0", "gre000m0"},
		WindColumn:        {"fkl010h0", "fkl010z0", "fkl010d0", "fkl010m0"},
	}
	l.units = map[string]string{
		"tre": "°C",   // air temperature
		"tde": "°C",   // dew point
		"gre": "W/m²", // global radiation
		"ods": "W/m²", // diffuse radiation
		"fkl": "m/s",  // wind
		"fu3": "km/h", // wind
	}
}

// isShorterThanADay tells the codes whose stamps end their intervals. A day, a month and a year
// are stamped at their start.
func isShorterThanADay(code string) bool {
	const stepLetter = len("tre200")
	return len(code) <= stepLetter || !strings.ContainsRune("dmy", rune(code[stepLetter]))
}
