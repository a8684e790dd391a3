package consensus

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestMoneyAddsTariffLocalFeeAndOwnCosts(t *testing.T) {
	terms := twoSlots(Rounds)
	terms.Hours = 0.5
	terms.Local = 0.04
	sum := Report{Watts: []int64{-2000, 10_000}, Exports: 3000, OwnCost: 2.5e7}

	const exportRevenue = 0.1 * 2
	const importCost = 0.3*10 + 0.01*10*10
	const localFee = 0.04 * 3
	want := 0.5*(importCost-exportRevenue+localFee) + 2.5
	testkit.Near(t, "the money", newCostFunction(terms).money(sum), want, 1e-12)
}

func TestFinesGrowWithTheSquareOfTheExcess(t *testing.T) {
	// The largest limit is 4 kW, so at an excess of 1 kW the square doubles the fine of 5.
	cost := newCostFunction(withRequests())
	cases := []struct {
		totalW []int64
		want   float64
	}{
		{totalW: []int64{-2000, 4000}, want: 0},
		{totalW: []int64{0, 5000}, want: 5 + 5},
		{totalW: []int64{-4000, 2000}, want: 5*2 + 5*2*2},
	}
	for _, c := range cases {
		testkit.Near(t, fmt.Sprint("the fine for ", c.totalW), cost.fines(c.totalW), c.want, 1e-12)
	}
}

func TestProximalBeatsEveryOtherPower(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, cost := range costFunctions() {
		for range 100 {
			slot := rng.IntN(2)
			centreKW := 8 * rng.NormFloat64()
			pull := math.Exp(2 * rng.NormFloat64())
			objective := func(kW float64) float64 {
				excessKW := cost.aim(slot).excess(kW)
				fine := cost.terms.Fine*excessKW + cost.squareFine*excessKW*excessKW
				return cost.tariff(slot, kW) + fine + pull/2*(kW-centreKW)*(kW-centreKW)
			}

			// The objective is convex, so a point that beats its neighbours beats all.
			bestKW := cost.proximal(slot, centreKW, pull)
			for _, otherKW := range []float64{bestKW - 1e-4, bestKW + 1e-4} {
				if objective(otherKW) < objective(bestKW)-1e-12 {
					t.Fatalf("in slot %d, pulled to %v kW by %v: got %v kW, but %v kW is better",
						slot, centreKW, pull, bestKW, otherKW)
				}
			}
		}
	}
}
