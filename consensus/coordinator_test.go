package consensus

import (
	"math"
	"slices"
	"testing"
)

// Whatever a collector records, members must get prices that they can solve with, and an end.
func FuzzRecordedSums(f *testing.F) {
	f.Add(Report{Count: 3, Feasible: 3, Flexibility: 5000, Watts: []int64{100, -4000}}.Encode())
	f.Add(Report{Count: 1, Moved: 1, Watts: []int64{1 << 60, -1 << 60}}.Encode())
	f.Add([]byte{})
	f.Fuzz(func(t *testing.T, sum []byte) {
		for _, protocol := range []Protocol{Rounds, Turns} {
			wantAnEndAtFinitePrices(t, twoSlots(protocol), [][]byte{sum})
		}
	})
}

// On a network, the record follows some true rounds, so that limits travel and there is a best plan.
func FuzzRecordedSumsOnANetwork(f *testing.F) {
	s := twoHomes(0.95)
	var trueSums [][]byte
	for round, sum := range s.playAll().sums {
		trueSums = append(trueSums, sum.Encode())
		f.Add(uint8(round), sum.Encode())
	}
	f.Fuzz(func(t *testing.T, trueRounds uint8, sum []byte) {
		round := int(trueRounds) % len(trueSums)
		wantAnEndAtFinitePrices(t, s.terms, slices.Concat(trueSums[:round], [][]byte{sum}))
		wantAnEndAtFinitePrices(t, s.terms, slices.Concat(trueSums[:round], [][]byte{sum}, trueSums[round:]))
	})
}

// wantAnEndAtFinitePrices records the sums in turn, and the last in all rounds that follow.
func wantAnEndAtFinitePrices(t *testing.T, terms *Terms, sums [][]byte) {
	coordinator := NewCoordinator(terms)
	for round := range terms.MostRounds() {
		coordinator.AdvanceEncoded(sums[min(round, len(sums)-1)])

		prices := slices.Clone(coordinator.Signal().Price)
		for _, limit := range coordinator.Signal().limits() {
			prices = append(prices, limit.price)
		}
		for _, price := range prices {
			if math.IsNaN(float64(price)) || math.IsInf(float64(price), 0) {
				t.Fatalf("%v: after round %d, a price is %v", terms.Protocol, round, price)
			}
		}
	}
	if coordinator.Signal().Stage != Done {
		t.Errorf("%v has not ended after %d rounds", terms.Protocol, terms.MostRounds())
	}
}
