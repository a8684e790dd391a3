package agent

import (
	"github.com/gridmoot/gridmoot/internal/chain"
)

func abs(watts int64) int64 {
	return max(watts, -watts)
}

func clamp[T int64 | float64](x, low, high T) T {
	return min(max(x, low), high)
}

// packWithin packs a profile for the chain, with each value cut to the given range.
func packWithin(watts []int64, lowW, highW int64) []byte {
	cut := make([]int64, len(watts))
	for slot, w := range watts {
		cut[slot] = clamp(w, lowW, highW)
	}
	return chain.Pack(cut)
}
