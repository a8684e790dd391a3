package consensus

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// peakedCosts are the usual cost functions, each with several peak charges.
func peakedCosts() []*costFunction {
	var costs []*costFunction
	for _, cost := range costFunctions() {
		for _, charge := range []PeakCharge{{PerKW: 0.2}, {PerKW: 5}, {PerKW: 2, PaidKW: 3}} {
			charge.End = 2
			terms := *cost.terms
			terms.Peaks = []PeakCharge{charge}
			costs = append(costs, newCostFunction(&terms))
		}
	}
	return costs
}

func TestOnlyThePeakAboveWhatIsPaidCosts(t *testing.T) {
	charge := PeakCharge{First: 1, End: 3, PerKW: 2, PaidKW: 3}
	testkit.Near(t, "a higher peak", charge.costOf([]int64{9000, 4500, 1000, 9000}), 2*1.5, 1e-12)
	testkit.Near(t, "a lower peak", charge.costOf([]int64{9000, 2000, -1000, 9000}), 0, 0)
}

func TestPastSlotsRaiseWhatIsPaidInTheirOwnPeriod(t *testing.T) {
	terms := &Terms{Peaks: []PeakCharge{{End: 2, PaidKW: 3}, {First: 2, End: 4}}}
	later := terms.After([]int64{5000, 1000})
	if later.Peaks[0].PaidKW != 5 || later.Peaks[1].PaidKW != 0 || terms.Peaks[0].PaidKW != 3 {
		t.Errorf("%v became %v", terms.Peaks, later.Peaks)
	}
}

func TestAShareOfThePeakIsFreeUpToItsShareOfWhatIsPaid(t *testing.T) {
	terms := twoSlots(Rounds)
	terms.Peaks = []PeakCharge{{End: 2, PerKW: 2, PaidKW: 8}}
	peaks := terms.Share(0.25, []float64{0.5}, 1).Peaks
	if len(peaks) != 1 || peaks[0].First != 0 || peaks[0].PerKW != 2 || !slices.Equal(peaks[0].FreeKW, []float64{1.5}) {
		t.Errorf("the peaks are %+v", peaks)
	}
}

func TestProximalWithAPeakBeatsItsNeighbours(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, cost := range peakedCosts() {
		for range 100 {
			centreKW := []float64{12 * rng.NormFloat64(), 12 * rng.NormFloat64()}
			pull := []float64{math.Exp(rng.NormFloat64()), math.Exp(rng.NormFloat64())}
			objective := func(kW ...float64) float64 {
				charge := cost.terms.Peaks[0]
				perHour := charge.PerKW * max(0, slices.Max(kW)-charge.PaidKW) / cost.terms.Hours
				for slot, y := range kW {
					excessKW := cost.aim(slot).excess(y)
					perHour += cost.terms.Fine*excessKW + cost.squareFine*excessKW*excessKW
					perHour += cost.tariff(slot, y) + pull[slot]/2*(y-centreKW[slot])*(y-centreKW[slot])
				}
				return perHour
			}

			best := cost.peakCeilings(centreKW, pull)
			for slot := range best {
				best[slot] = min(best[slot], cost.proximal(slot, centreKW[slot], pull[slot]))
			}
			steps := []float64{-1e-4, 0, 1e-4}
			for i := range 9 {
				if objective(best[0]+steps[i/3], best[1]+steps[i%3]) < objective(best...)-1e-9 {
					t.Fatalf("pulled to %v by %v under %+v, %v is not the best", centreKW, pull, cost.terms.Peaks, best)
				}
			}
		}
	}
}

// A member that can only draw one profile has that profile's price as its share of the bound.
func TestTheBoundWithAPeakHoldsAtAnyPrice(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, cost := range peakedCosts() {
		for range 500 {
			price := []float32{float32(3 * rng.NormFloat64()), float32(3 * rng.NormFloat64())}
			totalW := []int64{rng.Int64N(30_000) - 10_000, rng.Int64N(30_000) - 10_000}
			share := 0.0
			for slot, admitted := range cost.admissible(price) {
				share += cost.terms.Hours * admitted * float64(totalW[slot]) / 1000
			}

			bound := cost.lowerBound(price, int64(math.Floor(share/moneyUnit)))
			objective := cost.objective(Report{Watts: totalW})
			if bound > objective+1e-9 {
				t.Fatalf("at %v, the bound %v is above the cost %v of %v", price, bound, objective, totalW)
			}
		}
	}
}

func TestTermsWithAPeakAreNotEncodedWithoutIt(t *testing.T) {
	if _, err := peakedCosts()[0].terms.Encode(); err == nil {
		t.Error("the terms were encoded")
	}
}
