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

// chargePeak works out what the day adds to the period's peak charge, and spreads the peak's price over the slots that
// are at it. So each member pays for its own power at the peak.
func (l *Ledger) chargePeak() {
	var peakW int64
	for i, slot := range l.slots {
		peakW = max(peakW, slot.netW())
		l.slots[i].peakRate = whole(0)
	}
	l.peakCharge = mul(l.peakPrice(), kW(max(0, peakW-l.day.PaidPeakW)))
	if l.peakCharge.Sign() == 0 {
		return
	}

	var atPeak []int
	var atPeakW int64
	for i, slot := range l.slots {
		if 1000*slot.netW() >= atPeakPerMille*peakW {
			atPeak = append(atPeak, i)
			atPeakW += slot.netW()
		}
	}
	for _, i := range atPeak {
		l.slots[i].peakRate = mul(l.peakPrice(), big.NewRat(peakW, atPeakW))
	}
}
