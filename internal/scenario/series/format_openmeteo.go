package series

import (
	"slices"
	"strconv"
	"strings"
)

// Open-Meteo gives forecasts and past weather, below a small table about the place.
//
//	latitude,longitude,elevation,utc_offset_seconds,timezone
//	47,8,400,3600,Europe/Zurich
//
//	time,temperature_2m (°C),shortwave_radiation (W/m²)
//	2025-01-15T13:00,3.5,310

func isOpenMeteo(t *table) bool {
	hasWeather := t.hasColumnStarting("temperature_2m", "shortwave_radiation", "wind_speed_10m")
	return hasWeather && t.hasColumnStarting("time")
}

func describeOpenMeteo(t *table, l *layout) {
	l.name = "Open-Meteo"
	l.isWeather = true
	l.stampsAtEnd = isMeanOfPrecedingHour
	l.weatherHeaders = map[string][]string{
		TemperatureColumn: {"temperature_2m"},
		IrradianceColumn:  {"shortwave_radiation"},
		WindColumn:        {"wind_speed_10m", "windspeed_10m"},
	}

	// One offset holds for the whole file, also across a clock change.
	for i := 1; i < len(t.preamble); i++ {
		column := slices.IndexFunc(t.preamble[i-1].Cells, func(name string) bool {
			return strings.EqualFold(name, "utc_offset_seconds")
		})
		seconds, err := strconv.Atoi(t.preamble[i].Cell(column))
		if err == nil {
			l.zone = fixedZone(seconds)
		}
	}
	if seconds, inJSON := t.sheet.keys["utc_offset_seconds"]; inJSON {
		l.zone = fixedZone(atoi(seconds))
	}
}

// isMeanOfPrecedingHour tells Open-Meteo's radiation from its instantaneous values.
func isMeanOfPrecedingHour(header string) bool {
	return containsAnyOf(header, "radiation", "irradiance") && !strings.Contains(header, "instant")
}
