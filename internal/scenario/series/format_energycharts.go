package series

// Energy-Charts is Fraunhofer ISE's site for prices and generation. Its header has a
// second row for the units, with nothing under the date.
//
//	Datum (MEZ),Day Ahead Auktion (DE-LU)
//	,Preis (EUR/MWh)
//	2025-01-15T13:00+01:00,98.71

func isEnergyCharts(t *table) bool {
	hasUnitRow := len(t.preamble) > 1 && t.preamble[len(t.preamble)-1].Cell(0) == ""
	return hasUnitRow && t.hasColumnStarting("datum (", "date (")
}

// describeEnergyCharts has little to add, because the files say nearly all.
func describeEnergyCharts(_ *table, l *layout) {
	l.name = "Energy-Charts"
	l.stampsAtEnd = inNoColumn
}
