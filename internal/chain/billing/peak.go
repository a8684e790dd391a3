package billing

import (
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// atPeakPerMille lets a slot within a thousandth of the peak count as being at it. In a flat plan, rounding would
// decide which slot is the highest.
const atPeakPerMille = 999

// peakPrice is the money for one kW of peak.
func (l *Ledger) peakPrice() *big.Rat {
	coins := new(big.Rat).SetFrac(new(big.Int).SetUint64(l.terms.PeakPrice), big.NewInt(chain.PriceUnits))
	return mul(coins, whole(chain.MoneyUnits))
}

// chargePeak works out what the day adds to the period's peak charge, and spreads that over the slots that are at the
// peak. So each member pays for it by its own power there.
func (l *Ledger) chargePeak() {
	for i, slot := range l.slots {
		l.peakW = max(l.peakW, slot.netW())
		l.slots[i].peakShare = whole(0)
		l.slots[i].peakSlope = whole(0)
	}
	l.peakCharge = mul(l.peakPrice(), kW(max(0, l.peakW-l.day.PaidPeakW)))
	if l.peakCharge.Sign() == 0 {
		return
	}

	var atPeak []int
	var atPeakW int64
	for i, slot := range l.slots {
		if l.isAtPeak(slot.netW()) {
			atPeak = append(atPeak, i)
			atPeakW += slot.netW()
		}
	}
	for _, i := range atPeak {
		l.slots[i].peakShare = divOrZero(l.peakCharge, kW(atPeakW))
		l.slots[i].peakSlope = mul(l.peakPrice(), big.NewRat(l.peakW, atPeakW))
	}
}

func (l *Ledger) isAtPeak(totalW int64) bool {
	return 1000*totalW >= atPeakPerMille*l.peakW
}
