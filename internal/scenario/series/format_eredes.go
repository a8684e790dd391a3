package series

// E-REDES runs Portugal's grid. Its workbooks stamp each quarter-hour at its end, in local time.
//
//	Contador;Data;Hora;Consumo registado, Ativa (kW);Estado
//	000000544316932;2025/05/14;00:15;0.4;Real

func isERedes(t *table) bool {
	hasOwnColumn := t.hasColumnStarting("consumo registado", "consumo medido", "injeção registada", "injeção na rede")
	return t.hasColumn("data") && t.hasColumn("hora") && hasOwnColumn
}

func describeERedes(_ *table, l *layout) {
	l.name = "E-REDES"
	l.zone, _ = Zone("Europe/Lisbon")
	l.stampsAtEnd = inEveryColumn
}
