package consensus

import (
	"bytes"
	"math"
	"testing"
)

func twoSlots(protocol Protocol) *Terms {
	return &Terms{Protocol: protocol, Members: 3, Hours: 1, Import: []float64{0.2, 0.3}, Export: []float64{0.1, 0}, Quadratic: []float64{0, 0.01}}
}

// Whatever a collector records, members must get prices that they can solve with, and an end.
func FuzzRecordedSums(f *testing.F) {
	f.Add(Report{Count: 3, Whole: 3, Flexibility: 5000, Watts: []int64{100, -4000}}.Encode())
	f.Add(Report{Count: 1, Moved: 1, Watts: []int64{1 << 60, -1 << 60}}.Encode())
	f.Add([]byte{})
	f.Fuzz(func(t *testing.T, sum []byte) {
		for _, protocol := range []Protocol{Rounds, Turns} {
			c := NewCoordinator(twoSlots(protocol))
			for range protocol.mostRounds(3) {
				c.AdvanceEncoded(sum)
				for _, price := range c.Signal().Price {
					if math.IsNaN(float64(price)) || math.IsInf(float64(price), 0) {
						t.Fatalf("the price is %v", price)
					}
				}
			}
			if c.Signal().Stage != Done {
				t.Errorf("%v has not ended", protocol)
			}
		}
	})
}

func FuzzGuidance(f *testing.F) {
	seed, err := twoSlots(Rounds).Encode()
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Fuzz(func(t *testing.T, data []byte) {
		if terms, err := DecodeTerms(data, 3); err == nil {
			if again, err := terms.Encode(); err != nil || !bytes.Equal(again, data) || HorizonSlots(data) != terms.Slots() {
				t.Errorf("%x is read as %+v", data, terms)
			}
		}
	})
}
