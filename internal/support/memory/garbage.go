package memory

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// By default Go lets the heap double between two collections, since a collection's work usually grows with the
// heap. But the members' problems are nearly all numbers, which the collector need not read. So the garbage that
// may build up is set by the pointers alone. That about halves the memory of a large plan, at a small cost in time.
const (
	// leastGarbageBytes keeps a small run from collecting all the time.
	leastGarbageBytes = 24 << 20
	// leastGarbageShare of the heap is allowed even with no pointers, as a collection also has to sweep it.
	leastGarbageShare = 0.15
	// garbagePerScannedByte makes a heap that is half pointers collect as Go would.
	garbagePerScannedByte = 2
	// mostPercent holds a tiny heap, which may have grown much before the percentage is next set.
	mostPercent = 200
)

// LimitGarbage tunes the collector after each collection, for the rest of the program. It does nothing if the user
// has tuned it with GOGC or GOMEMLIMIT.
func LimitGarbage() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	tuneAfterNextCollection()
}

func tuneAfterNextCollection() {
	// Nothing keeps this object, so the next collection frees it and runs its clean-up.
	runtime.AddCleanup(new(*int), func(struct{}) {
		debug.SetGCPercent(garbagePercent(measureHeap()))
		tuneAfterNextCollection()
	}, struct{}{})
}

// heapSize is what the last collection found, with the stacks and the global variables.
type heapSize struct {
	liveBytes float64
	// scannedBytes are those of them that may hold pointers.
	scannedBytes float64
}

func measureHeap() heapSize {
	samples := []metrics.Sample{
		{Name: "/gc/heap/live:bytes"},
		{Name: "/gc/scan/heap:bytes"},
		{Name: "/gc/scan/stack:bytes"},
		{Name: "/gc/scan/globals:bytes"},
	}
	metrics.Read(samples)
	bytes := func(i int) float64 { return float64(samples[i].Value.Uint64()) }

	roots := bytes(2) + bytes(3)
	return heapSize{liveBytes: bytes(0) + roots, scannedBytes: bytes(1) + roots}
}

// garbagePercent is the value of GOGC for a heap. Only a small heap gets more than Go's default of 100.
func garbagePercent(h heapSize) int {
	const percent = 100
	allowed := max(leastGarbageShare*h.liveBytes, garbagePerScannedByte*h.scannedBytes)
	allowed = max(leastGarbageBytes, min(allowed, h.liveBytes))
	return min(mostPercent, int(math.Ceil(percent*allowed/max(1, h.liveBytes))))
}
