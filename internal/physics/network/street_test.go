package network

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestStreetDealsHomesRoundItsFeeders(t *testing.T) {
	n := Street(41, DefaultStreet())
	for home, want := range map[int]string{0: "feeder 1 home 1", 2: "feeder 3 home 1", 40: "feeder 2 home 14"} {
		got := n.Buses[n.Loads[home].Bus].Name
		if got != want {
			t.Errorf("home %d is at %q, want %q", home, got, want)
		}
	}
	flow := solve(n, n.Power(1, 0)...)
	testkit.Near(t, "the busbar's angle", cmplx.Phase(flow.Voltage[1])*180/math.Pi, -151, 0.5)
	testkit.Near(t, "the loading of 250 kVA", flow.Extremes().TransformerPercent, 100*82.0/250, 1)
}

func TestStreetHasItsCablesFigures(t *testing.T) {
	n := Street(1, StreetSpec{TransformerKVA: 1e6, SpacingM: 100, Cable: "NAYY 4x50"})
	flow := solve(n, 0, 0, 10)
	amperes := 10e3 / (math.Sqrt(3) * 400 * flow.Extremes().MinPU)
	testkit.Near(t, "the loading", flow.Extremes().LinePercent, 100*amperes/142, 1e-3)
	testkit.Near(t, "the loss", flow.LossKW(1), 3*amperes*amperes*0.0642/1000, 1e-6)
}

func TestDefaultStreetsCarryTheirOwnLoad(t *testing.T) {
	for _, homes := range []int{0, 1, 20, 100, 1000} {
		n := Street(homes, DefaultStreet())
		worst := solve(n, n.Power(1, 0)...).Extremes()
		if worst.MinPU < 0.97 || worst.LinePercent > 25 || worst.TransformerPercent > 55 {
			t.Errorf("%d homes give %+v", homes, worst)
		}
	}
}
