package series

// Netz NÖ in Lower Austria stamps each quarter-hour at its end. Its header is an everyday
// word, so a file that starts at midnight is not taken for one of them.
//
//	Messzeitpunkt;Verbrauch (kWh);
//	11.02.2025 00:15;0,156000;

func isNetzNOE(t *table) bool {
	return t.hasColumn("messzeitpunkt") &&
		t.hasColumnStarting("verbrauch (kwh)", "gemessene", "einspeisung (kwh)", "restnetzbezug")
}

func describeNetzNOE(t *table, l *layout) {
	l.likelyAtEnd = true
	if t.hasColumn("Gemessene Menge (kWh)") {
		l.direction = exported
	}
}
