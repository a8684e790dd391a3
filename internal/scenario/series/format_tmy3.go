package series

// TMY3 is NREL's typical year for places in the United States. Its first line describes the
// station, and its hours run from 01:00 to 24:00 in local standard time.
//
//	999001,"PRAIRIE FIELD",KS,-6.0,38.400,-97.200,410
//	Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),ETRN (W/m^2),GHI (W/m^2),…,Dry-bulb (C),…
//	02/17/1994,01:00,0,0,0,…,-3.2,…

// tmy3HoursFromUTCField is the place of the zone in the first line, from 0.
const tmy3HoursFromUTCField = 3

// tmy3NoValue is what the format writes for no value.
const tmy3NoValue = "-9900"

func isTMY3(t *table) bool {
	return t.hasColumn("Date (MM/DD/YYYY)") && t.hasColumnStarting("etr (", "ghi (", "dry-bulb")
}

func describeTMY3(t *table, l *layout) {
	l.name = "TMY3"
	l.isWeather = true
	l.typicalYear = true
	l.dateOrder = monthFirst
	l.stampsAtEnd = inEveryColumn
	l.weatherHeaders = map[string][]string{
		TemperatureColumn: {"dry-bulb (", "dry-bulb"},
		IrradianceColumn:  {"ghi (", "ghi"},
		WindColumn:        {"wspd (", "wspd"},
	}
	for _, row := range t.preamble {
		if isAllDigits(row.Cell(0)) {
			l.zone = zoneOfHours(row.Cell(tmy3HoursFromUTCField))
		}
	}

	for i, row := range t.data {
		for column, cell := range row.Cells {
			if cell == tmy3NoValue || cell == tmy3NoValue+".0" {
				t.setCell(i, column, "")
			}
		}
	}
}
