package series

import (
	"slices"
	"strings"
)

// Fluvius runs the grid in Flanders. It writes a row for each register, in Dutch, French or English.
//
//	Van (datum);Van (tijdstip);Tot (datum);Tot (tijdstip);EAN-code;Register;Volume;Eenheid;Validatiestatus
//	21-05-2025;18:00:00;21-05-2025;18:15:00;="540000000065695927";Afname Dag;0,396;kWh;Uitgelezen

// fluviusNoFlow are the statuses of an empty volume that means 0, and not a missing reading.
var fluviusNoFlow = []string{"geen verbruik", "no consumption", "pas de consommation", "aucune consommation"}

func isFluvius(t *table) bool {
	return t.hasColumn("volume") && t.hasColumnStarting("regist") && t.hasColumnStarting("ean", "code ean")
}

func describeFluvius(t *table, l *layout) {
	l.name = "Fluvius"
	l.zone, _ = Zone("Europe/Brussels")
	l.dateOrder = dayFirst
	l.neverCounts = true
	l.valueColumn = t.column("volume")
	l.groupColumn = t.columnStarting("regist")

	status := t.columnStarting("validati", "statut")
	for i, row := range t.data {
		isEmpty := l.valueColumn < len(row.Cells) && row.Cells[l.valueColumn] == ""
		if isEmpty && slices.Contains(fluviusNoFlow, strings.ToLower(row.Cell(status))) {
			t.setCell(i, l.valueColumn, "0")
		}
	}
}
