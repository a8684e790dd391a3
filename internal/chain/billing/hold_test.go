package billing

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// total is what the day's first member is charged.
func total(day *chain.Day) *big.Rat {
	bill := billsOf(day)[0]
	return sub(add(bill.Energy, bill.Penalty), bill.Reward)
}

func hiddenByFirst(day *chain.Day) *big.Rat {
	return NewLedger(day).Hidden(day.Entries[0], testConnectionW)
}

func TestHoldCountsOnlyTheEstimatedSlots(t *testing.T) {
	day := finedDay(member{baselineW: []int64{3000, 1000}, usedW: []int64{2000, 1000}}, exact(0, 0))
	if hiddenByFirst(day).Sign() != 0 {
		t.Errorf("a measured day holds %v", coins(hiddenByFirst(day)))
	}

	day.Entries[0].Estimated = chain.MarkSlots(2, []int{0})
	got := coins(hiddenByFirst(day))
	if got != 16.2 {
		t.Errorf("one estimated slot holds %v, want 10 + 3 + 0.5 kWh at 0.30 + 0.10 and twice the penalty of 0.40", got)
	}
}

func TestHoldCountsThePeakOnlyWhereItIsInReach(t *testing.T) {
	day := newDay(exact(0, 0, 0), exact(0, 10_000, 10_000), exact(0, 0, 5000))
	day.Terms.PeakPrice = 2 * chain.PriceUnits

	for slot, want := range []float64{10 * 0.40, 10*0.40 + 2*10*2} {
		day.Entries[0].Estimated = chain.MarkSlots(3, []int{slot})
		got := coins(hiddenByFirst(day))
		if got != want {
			t.Errorf("an estimate in slot %d holds %v, want %v", slot, got, want)
		}
	}
}

// Whatever a member signs for the slots that it marks, and whatever it really used there, the truth is no dearer than
// its provisional bill and its hold.
func TestWithholdingNeverPays(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		day := drawDay(t)
		truth := total(day)

		first := &day.Entries[0]
		estimateW := chain.Unpack(first.Watts)
		slot := rapid.IntRange(0, len(estimateW)-1)
		marked := rapid.SliceOfN(slot, 1, len(estimateW)).Draw(t, "marked")
		for _, slot := range marked {
			estimateW[slot] = rapid.Int64Range(-testConnectionW, testConnectionW).Draw(t, "estimate")
		}
		first.Watts = chain.Pack(estimateW)
		first.Estimated = chain.MarkSlots(len(estimateW), marked)

		withheld := add(total(day), hiddenByFirst(day))
		if coins(withheld) < coins(truth)-1e-9 {
			t.Errorf("the truth costs %v, and an estimate that is never corrected %v", coins(truth), coins(withheld))
		}
	})
}
