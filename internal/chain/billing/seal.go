package billing

import (
	"math"
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// Seal works out a day's plan and band from every member's baseline, as Planning.sol does.
//
// The contract rounds the members' joint uncertainty down after each batch of baselines, and this does so once. So for
// a community that needs several batches, the uncertainty here can be greater by a watt for each further batch.
func Seal(terms chain.Terms, baselines []chain.Baseline) (planW, bandW []int64) {
	planW = make([]int64, terms.Slots)
	variances := make([]big.Int, terms.Slots)
	for _, baseline := range baselines {
		for slot := range planW {
			planW[slot] += chain.UnpackSlot(baseline.Watts, slot)
			spreadW := chain.UnpackSlot(baseline.Spread, slot)
			variances[slot].Add(&variances[slot], big.NewInt(spreadW*spreadW))
		}
	}

	var peakW int64
	for _, watts := range planW {
		peakW = max(peakW, abs(watts))
	}
	// One watt for each member leaves room for rounding.
	leastW := max(peakW*int64(terms.BandShare)/chain.ShareUnits, int64(len(baselines)))

	bandW = make([]int64, terms.Slots)
	for slot := range bandW {
		spreadW := new(big.Int).Sqrt(&variances[slot]).Int64()
		declaredW := spreadW * int64(terms.BandSigmas) / chain.ShareUnits
		bandW[slot] = min(max(leastW, declaredW), math.MaxInt32)
	}
	return planW, bandW
}
