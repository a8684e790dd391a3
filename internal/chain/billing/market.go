package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// marketPrices is the rule "market", with two settlements. With b a member's baseline and e what it used, a slot costs
//
//	agreed · b + realTime · (e − b)  =  realTime · e + (agreed − realTime) · b
//
// With no agreed prices, all power is billed at the grid's marginal price, and the peak as under the other rules.
func marketPrices(l *Ledger) []memberPrices {
	prices := make([]memberPrices, len(l.slots))
	peakLeft := l.peakPrice()
	for i, slot := range l.slots {
		if len(l.day.Prices) == 0 {
			price := add(slot.slope(slot.netW()), slot.peakShare)
			prices[i] = memberPrices{buy: price, sell: price}
			continue
		}

		lowest, highest := l.priceRange(slot)
		signed := l.price(chain.PriceAt(l.day.Prices, i), chain.PriceUnits)
		// Over the day, the prices may pass the tariff's by the price of a kW of peak.
		agreed := smaller(larger(signed, lowest), add(highest, peakLeft))
		peakLeft = sub(peakLeft, larger(whole(0), sub(agreed, highest)))

		realTime := realTimePrice(slot, agreed)
		prices[i] = memberPrices{buy: realTime, sell: realTime, onBaseline: sub(agreed, realTime)}
	}
	return prices
}

// priceRange is what the tariff bears out: its slopes within one connection of the plan. Where the grid limits the
// total, it is all that the members' limit allows.
func (l *Ledger) priceRange(slot slotTotals) (lowest, highest *big.Rat) {
	roomW := int64(l.day.Frame.LargestW)
	below := slot.slope(slot.planW - roomW)
	above := slot.slope(slot.planW + roomW)
	lowest = smaller(below, above)
	highest = larger(below, above)
	if !l.terms.Constrained {
		return lowest, highest
	}

	limit := l.unsignedPrice(l.day.Limits.Price)
	return smaller(lowest, new(big.Rat).Neg(limit)), larger(highest, limit)
}

// realTimePrice is the grid's marginal price, unless that would let an error in the community's direction gain on the
// agreed price, or one against it lose.
func realTimePrice(slot slotTotals, agreed *big.Rat) *big.Rat {
	marginal := add(slot.slope(slot.netW()), slot.peakSlope)
	switch {
	case slot.netW() > slot.planW:
		return larger(agreed, marginal)
	case slot.netW() < slot.planW:
		return smaller(agreed, marginal)
	}
	return agreed
}

// slope is what one more kW costs the community at a total. At 0 it counts as exporting.
func (s slotTotals) slope(totalW int64) *big.Rat {
	if totalW > 0 {
		return add(s.importPrice, mul(whole(2), s.quadraticPrice, kW(totalW)))
	}
	return s.exportPrice
}
