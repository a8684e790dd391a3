package results

import "testing"

func TestMoneyIsExact(t *testing.T) {
	textByMicros := map[int64]string{
		0:                     "0.000000",
		-1:                    "-0.000001",
		1_500_000:             "1.500000",
		9_007_199_254_740_993: "9007199254.740993", // 2⁵³ + 1, which no float64 holds
	}
	for micros, want := range textByMicros {
		got := Money(micros)
		if got != want {
			t.Errorf("%d millionths are %s, want %s", micros, got, want)
		}
	}
}

func TestBillsAddUpWithNoRoundingError(t *testing.T) {
	var bill Bill
	for range 1000 {
		bill.add(DayBill{Energy: 100_000})
	}
	if bill.Total != 100 {
		t.Errorf("a thousand bills of 0.1 make %v", bill.Total)
	}
}

func TestALossBelowHalfACentIsNotWorseOff(t *testing.T) {
	for micros, want := range map[int64]bool{1_004_000: false, 1_006_000: true} {
		var bill Bill
		bill.add(DayBill{Energy: micros})
		bill.setAlone(1)
		if bill.IsWorseOff() != want {
			t.Errorf("paying %s in place of 1: worse off is %t", Money(micros), bill.IsWorseOff())
		}
	}
}
