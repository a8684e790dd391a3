package series

import "slices"

// Spain's grid operators and their portal Datadis label the hours of a day 1 to 24, each by its end.
//
//	cups;fecha;hora;consumo_kWh;metodoObtencion
//	"ES0000881815871146XX";"2025/01/20";"01:00";"0,639";"Real"

func isDatadis(t *table) bool {
	return t.hasColumn("cups") && t.hasColumnStarting("fecha", "date") && t.hasColumnStarting("hora", "time")
}

func describeDatadis(t *table, l *layout) {
	l.name = "Datadis"
	l.dateOrder = dayFirst
	l.countsIntervals = true

	// Some operators have written 00:00 to 23:00 for a while. Then the stamps must tell.
	if !slices.ContainsFunc(t.spans, func(s span) bool { return s.from.clock == 0 }) {
		l.stampsAtEnd = inEveryColumn
	}
}
