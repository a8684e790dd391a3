package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// memberPrices are what a member pays for its imports in a slot, and earns with its exports.
type memberPrices struct {
	buy  *big.Rat
	sell *big.Rat
	// onBaseline is paid for the baseline as well. It is nil under a rule that has no such price.
	onBaseline *big.Rat
}

// withPeak adds each slot's part of the peak charge to a rule's prices.
func withPeak(prices []memberPrices, slots []slotTotals) []memberPrices {
	for i, slot := range slots {
		prices[i] = memberPrices{buy: add(prices[i].buy, slot.peakShare), sell: add(prices[i].sell, slot.peakShare)}
	}
	return prices
}

// A rule shares the grid's bill among the members, by setting their prices in each of the ledger's slots. What those
// leave over, or lack, is shared equally.
type rule func(l *Ledger) []memberPrices

// ruleOf is the rule that a day's terms name.
func ruleOf(terms chain.Terms) rule {
	switch terms.Rule {
	case chain.Market:
		return marketPrices
	case chain.PerSlot:
		return perSlotPrices
	default:
		return dailyPrices
	}
}
