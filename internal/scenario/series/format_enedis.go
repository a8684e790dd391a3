package series

import "strings"

// Enedis runs most of France's grid. Its load curve gives the mean power of the step that ends
// at each stamp, under two lines that say what is measured.
//
//	Identifiant PRM;Type de donnees;Grandeur metier;Unite
//	00008504416676;Courbe de charge;Consommation;W
//	Horodate;Valeur
//	2024-11-18T00:30:00+01:00;502

func isEnedis(t *table) bool {
	return t.hasColumn("horodate") && t.hasColumnStarting("valeur")
}

func describeEnedis(t *table, l *layout) {
	l.name = "Enedis"
	l.valueColumn = t.columnStarting("valeur")
	l.likelyAtEnd = true
	if strings.EqualFold(t.valueAbove("type de donnees"), "courbe de charge") {
		l.stampsAtEnd = inEveryColumn
	}
	unitName := t.valueAbove("unite")
	if unitName != "" {
		l.units = map[string]string{"valeur": unitName}
	}

	// The meter lies at the grid, so its production is what is fed in.
	switch directionOf(t.valueAbove("grandeur metier")) {
	case consumed, imported:
		l.direction = imported
	case generated, exported:
		l.direction = exported
	}
}
