package consensus

import (
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestStandInDrawsItsFallbackAndCountsNobody(t *testing.T) {
	report := twoSlots(Rounds).StandIn(nil, -1500)
	if !slices.Equal(report.Watts, []int64{-1500, -1500}) || report.Exports != 3000 || report.Count != 0 {
		t.Errorf("the report is %+v", report)
	}
}

func TestStandInPaysItsShareOfABound(t *testing.T) {
	signal := Signal{Stage: Relax, Bound: true, Price: []float32{0.125, 0.5}}
	got := twoSlots(Rounds).StandIn(signal.Encode(), 2000)

	var want Report
	want.setBound(2 * (0.125 + 0.5))
	if got.Bound != want.Bound || got.Bounded != 0 {
		t.Errorf("the report is %+v, want a share of %d that counts no member", got, want.Bound)
	}
}

// The signal is whatever a collector has recorded.
func FuzzStandIn(f *testing.F) {
	f.Add(Signal{Stage: Relax, Bound: true, Price: []float32{0.125, 0.5}}.Encode())
	f.Fuzz(func(t *testing.T, signal []byte) {
		report := twoSlots(Rounds).StandIn(signal, 2000)
		decoded := testkit.Must(DecodeReport(report.Encode(), 2))
		if !slices.Equal(decoded.Watts, []int64{2000, 2000}) {
			t.Errorf("after the signal %x, the stand-in draws %v", signal, decoded.Watts)
		}
	})
}
