package billing

import "slices"

// dailyPrices is the rule "daily". One pair of prices holds for the whole day, so it ignores who caused a peak.
// Exporters share the grid's revenue, and get the local price on top. Importers pay for both that and the grid's cost:
//
//	buy  = (grid cost + local · sold) / bought
//	sell = grid revenue / sold + local
func dailyPrices(l *Ledger) []memberPrices {
	day := l.dayTotals()

	local := l.localPrice()
	if day.boughtKW.Sign() == 0 {
		local = whole(0) // there is nobody to pay it
	}

	importersPay := add(day.gridCost, mul(local, day.soldKW))
	prices := memberPrices{
		buy:  divOrZero(importersPay, day.boughtKW),
		sell: add(divOrZero(day.gridRevenue, day.soldKW), local),
	}
	return withPeak(slices.Repeat([]memberPrices{prices}, len(l.slots)), l.slots)
}
