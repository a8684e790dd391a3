package billing

import (
	"math"
	"math/big"
	"slices"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// Seal works out a day's plan and band as Planning.sol does, from every member's baseline in the roster's order.
func Seal(terms chain.Terms, baselines []chain.Baseline) (planW, bandW []int64) {
	planW = make([]int64, terms.Slots)
	for _, baseline := range baselines {
		for slot := range planW {
			planW[slot] += chain.UnpackSlot(baseline.Watts, slot)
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
		declaredW := jointSpreadW(terms, baselines, slot) * int64(terms.BandSigmas) / chain.ShareUnits
		bandW[slot] = min(max(leastW, declaredW), math.MaxInt32)
	}
	return planW, bandW
}

// jointSpreadW is the root of the sum of the members' squared uncertainties in a slot. The contract rounds it down
// after each batch, so this takes the batches that a lead sends.
func jointSpreadW(terms chain.Terms, baselines []chain.Baseline, slot int) int64 {
	joint := new(big.Int)
	for batch := range slices.Chunk(baselines, terms.BatchCapacity()/chain.SignedProfileWeight) {
		variance := new(big.Int).Mul(joint, joint)
		for _, baseline := range batch {
			spreadW := chain.UnpackSlot(baseline.Spread, slot)
			variance.Add(variance, big.NewInt(spreadW*spreadW))
		}
		joint.Sqrt(variance)
	}
	return joint.Int64()
}
