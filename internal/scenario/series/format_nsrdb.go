package series

// NREL's National Solar Radiation Database describes a place in two lines above the table.
// Time Zone is that of the stamps, and Local Time Zone that of the place.
//
//	Source,Location ID,Time Zone,Local Time Zone,GHI Units,Temperature Units
//	NSRDB,999001,-7,-7,w/m2,c
//	Year,Month,Day,Hour,Minute,GHI,Temperature
//	2019,5,14,0,30,0,9.2

func isNSRDB(t *table) bool {
	return t.valueAbove("location id") != "" && t.valueAbove("time zone") != ""
}

func describeNSRDB(t *table, l *layout) {
	l.name = "NSRDB"
	l.isWeather = true
	l.stampsAtEnd = inNoColumn
	l.zone = zoneOfHours(t.valueAbove("time zone"))
	l.typicalYear = changesYearWithinAYear(t.spans)
	l.units = map[string]string{
		"ghi":         "W/m²",
		"dhi":         "W/m²",
		"dni":         "W/m²",
		"clearsky":    "W/m²",
		"temperature": "°C",
		"dew point":   "°C",
		"wind speed":  "m/s",
	}
}

// changesYearWithinAYear tells months that were picked from different years.
func changesYearWithinAYear(spans []span) bool {
	for i := 1; i < len(spans); i++ {
		month, _ := spans[i].from.monthAndDay(monthFirst)
		if spans[i].from.year != spans[i-1].from.year && month != 1 {
			return true
		}
	}
	return false
}
