package series

import "cmp"

// Tibber's API gives today's and tomorrow's prices per kWh. The total is what the customer pays.
//
//	{"total": 0.2604, "energy": 0.075, "tax": 0.1854, "startsAt": "2025-04-08T00:00:00+02:00", "currency": "EUR"}

func isTibber(t *table) bool {
	return t.hasColumn("startsAt") && t.hasColumnStarting("total", "energy")
}

func describeTibber(t *table, l *layout) {
	l.name = "Tibber"
	l.valueColumn = t.column("total")

	// A query need not ask for the currency. Tibber never gives cents.
	price := cmp.Or(t.data[0].Cell(t.column("currency")), t.sheet.keys["currency"]) + "/kWh"
	l.units = map[string]string{"total": price, "energy": price, "tax": price}
}
