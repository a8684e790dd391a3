package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// hiddenPeaks counts twice what a member can stray: a hidden peak can both add its power in one slot, and take away
// what it was paid for in another.
const hiddenPeaks = 2

// Hidden is the most that a member's estimated slots can hide. It is held back, as far as the member's daily limit
// allows. In each such slot, the member is taken to have strayed as far as its connection lets it, at the slot's
// dearest price, the local price and twice the penalty. If that could move the peak, the peak's price is added.
func (l *Ledger) Hidden(entry chain.Entry, connectionW int64) *big.Rat {
	if !entry.IsEstimated() {
		return whole(0)
	}

	surcharge := add(l.localPrice(), mul(whole(forfeitPenalties), l.penaltyPrice()))
	baselineW := chain.Unpack(entry.Baseline)
	hidden := whole(0)
	var furthestW int64
	var canMovePeak bool
	for i, watts := range chain.Unpack(entry.Watts) {
		// A price that moves also moves what is left over of the community's error, of which each member has a share.
		sharedW := abs(l.slots[i].netW()-l.slots[i].planW) / int64(l.members)
		strayW := connectionW + max(abs(watts), abs(baselineW[i])) + sharedW
		furthestW = max(furthestW, strayW)
		if entry.Estimated[i] != 0 {
			hidden = add(hidden, mul(kW(strayW), add(l.dearestPrice(i, strayW), surcharge)))
			canMovePeak = canMovePeak || l.isAtPeak(l.slots[i].netW()+strayW)
		}
	}

	if canMovePeak {
		hidden = add(hidden, mul(kW(hiddenPeaks*furthestW), l.peakPrice()))
	}
	// A day's only importer would pay the local price on all exports.
	day := l.dayTotals()
	if l.terms.Rule == chain.Daily && day.boughtKW.Sign() == 0 {
		hidden = add(hidden, mul(day.soldKW, l.localPrice()))
	}
	return hidden
}

// dearestPrice bounds the size of a price in a slot, if the total is up to strayW higher. It counts both the import and
// the export price, because a hidden error can turn the one into the other.
func (l *Ledger) dearestPrice(i int, strayW int64) *big.Rat {
	slot := l.slots[i]
	linear := add(size(slot.importPrice), size(slot.exportPrice))
	quadratic := mul(whole(2), slot.quadraticPrice, kW(max(0, slot.netW())+strayW))

	prices := l.prices[i]
	billed := larger(size(prices.buy), size(prices.sell))
	if prices.onBaseline != nil {
		billed = size(add(prices.buy, prices.onBaseline))
	}
	return larger(add(linear, quadratic), billed)
}
