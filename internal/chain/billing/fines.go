package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// forfeitPenalties is how many times a forfeit or a hold counts the penalty price: once for the fine that a member
// may have dodged, and once for a reward that it may have taken.
const forfeitPenalties = 2

// fineRate is the price of a member's error in a slot. With E the community's error, it is
//
//	penalty price · (|E| − band) / E
//
// or 0 inside the band. It has the sign of E, so its product with an error in the same direction is positive.
func (l *Ledger) fineRate(slot slotTotals) *big.Rat {
	errorW := slot.netW() - slot.planW
	beyondBandW := max(0, abs(errorW)-slot.bandW)
	return trim(mul(l.penaltyPrice(), divOrZero(whole(beyondBandW), whole(errorW))))
}

func (l *Ledger) penaltyPrice() *big.Rat {
	return l.unsignedPrice(l.terms.PenaltyPrice)
}

// fines prices a member's errors against what it promised. An error in the community's direction pays the slot's rate.
// One against it earns a share of that rate, on at most the member's connection. Slots never cancel. In version 1, a
// member whose statement is missing earns nothing, and pays the forfeit too.
func (l *Ledger) fines(entry chain.Entry, connectionW int64) (penalty, reward *big.Rat) {
	promisedW := entry.Promised()
	rewardShare := big.NewRat(int64(l.terms.RewardShare), chain.ShareUnits)

	penalty = whole(0)
	reward = whole(0)
	for slot, watts := range chain.Unpack(entry.Watts) {
		errorW := watts - promisedW[slot]
		rate := l.slots[slot].fineRate

		if rate.Sign() == 0 {
			continue
		}

		fine := mul(kW(errorW), rate)
		if fine.Sign() > 0 {
			penalty = add(penalty, fine)
			continue
		}
		rewardedKW := kW(min(abs(errorW), connectionW))
		reward = add(reward, mul(rewardedKW, size(rate), rewardShare))
	}

	if entry.Missing && l.day.Version == 1 {
		return add(penalty, l.forfeit(chain.Unpack(entry.Baseline), connectionW)), whole(0)
	}
	return penalty, reward
}

// forfeit is what version 1 charges for a missing statement: the most that a member can have gained by being billed
// on its baseline. In every slot, it is taken to have strayed as far as its connection allows. That is charged at
// the day's dearest price, the local price and twice the penalty price. The local price of all exports is added.
func (l *Ledger) forfeit(baselineW []int64, connectionW int64) *big.Rat {
	strayedKW := whole(0)
	dearestPrice := whole(0)
	for slot, watts := range baselineW {
		strayW := connectionW + abs(watts)
		strayedKW = add(strayedKW, kW(strayW))
		dearestPrice = larger(dearestPrice, l.slots[slot].dearestPrice(strayW))
	}

	penalties := mul(whole(forfeitPenalties), l.penaltyPrice())
	strayPrice := add(dearestPrice, l.localPrice(), penalties)
	allLocalPay := mul(l.dayTotals().soldKW, l.localPrice())
	return add(mul(strayedKW, strayPrice), allLocalPay)
}

// dearestPrice is the most that a kWh can be worth in the slot, either way, if members import up to strayW more.
func (s slotTotals) dearestPrice(strayW int64) *big.Rat {
	linear := larger(size(s.importPrice), size(s.exportPrice))
	return add(linear, mul(s.quadraticPrice, kW(s.boughtW+strayW)))
}
