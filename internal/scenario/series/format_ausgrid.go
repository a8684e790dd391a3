package series

// Ausgrid's solar home data have a row for each customer, day and category: GC is the general
// load, CL the controlled load and GG the generation.
//
//	Customer,Generator Capacity,Postcode,Consumption Category,date,0:30,1:00,…,0:00
//	901,1.9,2999,GC,16/07/2012,0.199,0.139,…,0.104

func isAusgrid(t *table) bool {
	return t.hasColumn("consumption category") && t.hasColumn("generator capacity")
}

func describeAusgrid(_ *table, l *layout) {
	l.name = "Ausgrid"
	l.zone, _ = Zone("Australia/Sydney")
	l.dateOrder = dayFirst
	l.units = map[string]string{"": "kWh"}
}
