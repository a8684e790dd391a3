package agent

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// Devices and plans work in kW. Whatever is summed between members, or signed, is in whole watts.
const wattsPerKW = 1000

func toWatts(kW float64) int64 {
	return int64(math.Round(wattsPerKW * kW))
}

func toKW(watts int64) float64 {
	return float64(watts) / wattsPerKW
}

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

// unpackSlot reads one slot of a packed profile.
func unpackSlot(packed []byte, slot int) int64 {
	const bytesPerSlot = 4
	start := bytesPerSlot * slot
	return chain.Unpack(packed[start : start+bytesPerSlot])[0]
}
