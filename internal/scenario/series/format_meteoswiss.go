package series

import "time"

// MeteoSwiss publishes its stations' measurements. A column is named by a code: three
// letters for the quantity, and near the end h for hours, or s or z for ten minutes.
//
//	station_abbr;reference_timestamp;tre200h0;gre000h0
//	INT;15.01.2025 13:00;3.5;310

func isMeteoSwiss(t *table) bool {
	return t.hasColumn("reference_timestamp") || t.hasColumnStarting("tre200")
}

func describeMeteoSwiss(_ *table, l *layout) {
	l.name = "MeteoSwiss"
	l.zone = time.UTC
	l.stampsAtEnd = inEveryColumn
	l.weatherHeaders = map[string][]string{
		TemperatureColumn: {"tre200h0", "tre200s0"},
		IrradianceColumn:  {"gre000h0", "gre000z0"},
		WindColumn:        {"fkl010h0", "fkl010z0"},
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
