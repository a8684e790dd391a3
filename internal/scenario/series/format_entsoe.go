package series

// ENTSO-E's Transparency Platform publishes Europe's day-ahead prices. An MTU, or market
// time unit, is the interval of one price. Where an area has two auctions, their rows
// are interleaved and the column Sequence tells them apart.
//
//	"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]"
//	"15.01.2025 13:00 - 15.01.2025 14:00","98.71"

// entsoeNoSequence stands for the sequence in periods with one auction.
const entsoeNoSequence = "without sequence"

// maxSequences is more auctions than any area has.
const maxSequences = 9

func isENTSOE(t *table) bool {
	return t.hasColumnStarting("mtu")
}

func describeENTSOE(t *table, l *layout) {
	l.name = "ENTSO-E"
	l.dateOrder = dayFirst
	l.valueColumn = t.columnStarting("day-ahead")
	l.groupColumn = t.column("sequence")
}
