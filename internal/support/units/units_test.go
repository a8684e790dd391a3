package units

import "testing"

// Otherwise an import and an equal export would not cancel in a sum.
func TestWattsRoundsBothDirectionsAlike(t *testing.T) {
	for kW, want := range map[float64]int64{0.0004: 0, 0.0625: 63, 1.2346: 1235} {
		if Watts(kW) != want || Watts(-kW) != -want {
			t.Errorf("±%v kW are %d and %d W, want ±%d", kW, Watts(kW), Watts(-kW), want)
		}
	}
}

func TestWholeWattsSurviveTheWayThroughKW(t *testing.T) {
	for watts := int64(-2e9); watts <= 2e9; watts += 999_983 {
		back := Watts(KW(watts))
		if back != watts {
			t.Errorf("%d W come back as %d W", watts, back)
		}
	}
}
