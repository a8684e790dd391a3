package tracking

import (
	"math"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestAPromiseIsCutToWhatTheContractsTake(t *testing.T) {
	// The plan looks one slot past the day.
	promise := testkit.Must(NewPromise([]float64{-9, 1, 7}, []float64{3, 0.5}, 4000))

	if !slices.Equal(promise.BaselineW, []int64{-4000, 1000}) || !promise.IsCut() {
		t.Errorf("the baseline is %v, and cut is %t", promise.BaselineW, promise.IsCut())
	}
	if !slices.Equal(promise.SpreadW, []int64{1000, 500}) {
		t.Errorf("the spread is %v, want at most a quarter of the connection", promise.SpreadW)
	}
	if !slices.Equal(promise.AgreedW, []int64{-9000, 1000, 7000}) {
		t.Errorf("the agreed plan is %v, want it whole", promise.AgreedW)
	}
}

func TestAnUncertaintyThatIsNoNumberIsRefused(t *testing.T) {
	if _, err := NewPromise([]float64{1}, []float64{math.NaN()}, 4000); err == nil {
		t.Error("there is no error")
	}
}
