package memory

import (
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestGarbageFollowsThePointers(t *testing.T) {
	const megabyte = 1 << 20
	tests := []struct {
		name string
		heap heapSize
		want int
	}{
		{name: "only numbers", heap: heapSize{liveBytes: 1000 * megabyte, scannedBytes: megabyte}, want: 15},
		{name: "some pointers", heap: heapSize{liveBytes: 1000 * megabyte, scannedBytes: 200 * megabyte}, want: 40},
		{name: "only pointers", heap: heapSize{liveBytes: 1000 * megabyte, scannedBytes: 1000 * megabyte}, want: 100},
		{name: "a small heap", heap: heapSize{liveBytes: 16 * megabyte, scannedBytes: megabyte}, want: 150},
		{name: "an empty heap", want: 200},
	}
	for _, test := range tests {
		if garbagePercent(test.heap) != test.want {
			t.Errorf("%s gives %d%%, want %d%%", test.name, garbagePercent(test.heap), test.want)
		}
	}
}

func TestTheCollectorIsTunedAfterEachCollection(t *testing.T) {
	const untuned = 77
	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	debug.SetGCPercent(untuned)
	LimitGarbage()

	for range 2 {
		testkit.Eventually(t, "a new percentage", func() bool {
			runtime.GC()
			return debug.SetGCPercent(untuned) != untuned
		})
	}
}
