package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// memberPrices are what a member pays for its imports in a slot, and earns with its exports.
type memberPrices struct {
	buy  *big.Rat
	sell *big.Rat
}

// A rule shares the grid's bill among the members, by setting their prices in each of the ledger's slots. Over the day,
// what members pay less what they earn must equal the grid's cost less its revenue.
type rule func(l *Ledger) []memberPrices

// ruleOf is the rule that a day's terms name.
func ruleOf(terms chain.Terms) rule {
	if terms.PerSlot {
		return perSlotPrices
	}
	return dailyPrices
}
