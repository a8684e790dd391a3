package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// Hidden is the most that a member's estimated slots can hide. It is held back, as far as the member's daily limit
// allows. In each such slot, the member is taken to have strayed as far as its connection lets it, at the day's dearest
// price, the local price and twice the penalty price. It may also have hidden that much of the peak.
func (l *Ledger) Hidden(entry chain.Entry, connectionW int64) *big.Rat {
	if !entry.IsEstimated() {
		return whole(0)
	}

	var strayedW, furthestW int64
	dearest := whole(0)
	for i, watts := range chain.Unpack(entry.Watts) {
		strayW := connectionW + abs(watts)
		dearest = larger(dearest, l.dearestMarginalPrice(i, strayW))
		if entry.Estimated[i] != 0 {
			strayedW += strayW
			furthestW = max(furthestW, strayW)
		}
	}

	strayPrice := add(dearest, l.localPrice(), mul(whole(forfeitPenalties), l.penaltyPrice()))
	return add(mul(kW(strayedW), strayPrice), mul(kW(furthestW), l.peakPrice()))
}

// dearestMarginalPrice is the largest size of a price in a slot, if the total is up to strayW higher. The peak is left
// out.
func (l *Ledger) dearestMarginalPrice(i int, strayW int64) *big.Rat {
	slot := l.slots[i]
	linear := larger(new(big.Rat).Abs(slot.importPrice), new(big.Rat).Abs(slot.exportPrice))
	quadratic := mul(whole(2), slot.quadraticPrice, kW(max(0, slot.netW())+strayW))

	agreed := sub(l.prices[i].buy, slot.peakRate)
	if l.prices[i].onBaseline != nil {
		agreed = add(agreed, l.prices[i].onBaseline)
	}
	return larger(add(linear, quadratic), agreed.Abs(agreed))
}
