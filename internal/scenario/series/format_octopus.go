package series

// Octopus Energy's API gives its unit rates in pence, newest first, and a meter's consumption in kWh.
//
//	{"results": [{"value_exc_vat": 15.88, "value_inc_vat": 16.674, "valid_from": "…", "valid_to": "…"}]}
//	{"results": [{"consumption": 0.063, "interval_start": "…", "interval_end": "…"}]}

func isOctopus(t *table) bool {
	hasRates := t.hasColumn("value_inc_vat") && t.hasColumn("valid_from")
	hasConsumption := t.sheet.keys != nil && t.hasColumn("consumption") && t.hasColumn("interval_start")
	return hasRates || hasConsumption
}

func describeOctopus(_ *table, l *layout) {
	l.name = "Octopus Energy"
	l.units = map[string]string{"value_": "p/kWh", "consumption": "kWh"}
}
