package consensus

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The bound is valid only if no power beats the conjugate, and tight only if one meets it.
func TestConjugateIsTheMaximumOverAllPowers(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	randomPrice := func() float32 { return float32(6 * rng.NormFloat64()) }

	for _, cost := range costFunctions() {
		for range 50 {
			for slot, price := range cost.admissible([]float32{randomPrice(), randomPrice()}) {
				got := cost.conjugate(slot, price)
				want := conjugateBySearch(cost, slot, price)
				if got < want-1e-9 || got > want+1e-3 {
					t.Fatalf("the conjugate in slot %d at a price of %v is %v, want %v", slot, price, got, want)
				}
			}
		}
	}
}

// conjugateBySearch tries every power up to a megawatt either way, in steps of 10 W.
func conjugateBySearch(cost *costFunction, slot int, price float64) float64 {
	best := math.Inf(-1)
	for step := -100_000; step <= 100_000; step++ {
		kW := float64(step) / 100
		best = max(best, price*kW-cost.tariff(slot, kW)-cost.fine(slot, kW))
	}
	return best
}
