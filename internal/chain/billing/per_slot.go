package billing

import "math/big"

// perSlotPrices is the rule "per_slot". Each slot is settled by itself. The power that members share among themselves
// is priced halfway between the grid's import and export prices, and the local price is not paid:
//
//	buy  = (grid cost + middle · shared) / bought
//	sell = (grid revenue + middle · shared) / sold
func perSlotPrices(l *Ledger) []memberPrices {
	prices := make([]memberPrices, len(l.slots))
	for i, slot := range l.slots {
		sharedKW := kW(min(slot.boughtW, slot.soldW))
		middlePrice := mul(add(slot.importPrice, slot.exportPrice), big.NewRat(1, 2))
		sharedValue := mul(sharedKW, middlePrice)

		importersPay := add(slot.gridCost(), sharedValue)
		exportersEarn := add(slot.gridRevenue(), sharedValue)
		prices[i] = memberPrices{
			buy:  trim(divOrZero(importersPay, kW(slot.boughtW))),
			sell: trim(divOrZero(exportersEarn, kW(slot.soldW))),
		}
	}
	return withPeak(prices, l.slots)
}
