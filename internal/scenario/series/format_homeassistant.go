package series

// Home Assistant exports the history of its sensors, with a row for each change.
//
//	entity_id,state,last_changed
//	sensor.energy,1042.7,2025-01-15T13:02:41.000Z

func isHomeAssistant(t *table) bool {
	return t.hasColumn("entity_id") && t.hasColumn("state")
}

func describeHomeAssistant(t *table, l *layout) {
	l.name = "Home Assistant"
	l.rowPerChange = true
	l.valueColumn = t.column("state")
	l.groupColumn = t.column("entity_id")
}
