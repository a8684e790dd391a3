package series

import "slices"

// A plain table is any file that no publisher's format matches.

// endWords in the header of the stamps say that they end their intervals.
var endWords = []string{"end", "ending", "ende", "bis"}

func plainLayout() *layout {
	return &layout{
		name:        "plain table",
		valueColumn: noColumn,
		groupColumn: noColumn,
		weatherHeaders: map[string][]string{
			TemperatureColumn: {"temperature", "temp", "air_temp", "air temp", "outdoor temp", "t2m"},
			IrradianceColumn:  {"irradiance", "ghi", "global", "solar rad"},
			WindColumn:        {"wind_m_s", "wind_speed", "wind speed", "windspeed"},
		},
	}
}

func describePlain(t *table, l *layout) {
	if t.stamps.end != noColumn {
		return
	}
	for _, word := range lowerCaseWords(t.headerOf(t.stamps.date)) {
		if slices.Contains(endWords, word) {
			l.stampsAtEnd = inEveryColumn
		}
	}
}
