package consensus

import (
	"math"
	"testing"
)

// Whatever a collector records, members must get prices that they can solve with, and an end.
func FuzzRecordedSums(f *testing.F) {
	f.Add(Report{Count: 3, Feasible: 3, Flexibility: 5000, Watts: []int64{100, -4000}}.Encode())
	f.Add(Report{Count: 1, Moved: 1, Watts: []int64{1 << 60, -1 << 60}}.Encode())
	f.Add([]byte{})
	f.Fuzz(func(t *testing.T, sum []byte) {
		for _, protocol := range []Protocol{Rounds, Turns} {
			terms := twoSlots(protocol)
			coordinator := NewCoordinator(terms)
			for round := range terms.MostRounds() {
				coordinator.AdvanceEncoded(sum)
				for _, price := range coordinator.Signal().Price {
					if math.IsNaN(float64(price)) || math.IsInf(float64(price), 0) {
						t.Fatalf("%v: after round %d, a price is %v", protocol, round, price)
					}
				}
			}
			if coordinator.Signal().Stage != Done {
				t.Errorf("%v has not ended after %d rounds", protocol, terms.MostRounds())
			}
		}
	})
}
