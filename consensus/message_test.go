package consensus

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func twoSlots(protocol Protocol) *Terms {
	return &Terms{Protocol: protocol, Members: 3, Hours: 1, Import: []float64{0.2, 0.3}, Export: []float64{0.1, 0}, Quadratic: []float64{0, 0.01}}
}

func limited() *Terms {
	t, inf := twoSlots(Rounds), math.Inf(1)
	t.Fine, t.Requests = 5, []Request{
		{Name: "transformer", Floor: []float64{-2, -inf}, Ceiling: []float64{inf, 4}},
		{Name: "follow", First: 1, Floor: []float64{1}, Ceiling: []float64{9}},
		{Name: "shed", Relative: true, Floor: []float64{-inf}, Ceiling: []float64{-1}},
	}
	return t.Prepare()
}

// The bound is valid only if no power beats the conjugate, and tight only if one meets it.
func TestConjugateIsTheMostOverAllPowers(t *testing.T) {
	luck := rand.New(rand.NewPCG(3, 4))
	for _, terms := range []*Terms{twoSlots(Rounds), limited(), limited().against([]int64{-500, 0})} {
		for range 50 {
			prices := terms.admissible([]float32{float32(luck.NormFloat64() * 6), float32(luck.NormFloat64() * 6)})
			for slot, price := range prices {
				most := math.Inf(-1)
				for step := -100_000; step <= 100_000; step++ {
					kW := float64(step) / 100
					most = max(most, price*kW-terms.slotCost(slot, kW)-terms.fine(slot, kW))
				}
				if got := terms.conjugate(slot, price); got < most-1e-9 || got > most+1e-3 {
					t.Fatalf("slot %d at %v: %v, want %v", slot, price, got, most)
				}
			}
		}
	}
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
	f.Add(testkit.Must(limited().Encode()))
	f.Fuzz(func(t *testing.T, data []byte) {
		if terms, err := DecodeTerms(data, 3); err == nil {
			if again, err := terms.Encode(); err != nil || !bytes.Equal(again, data) || HorizonSlots(data) != terms.Slots() {
				t.Errorf("%x is read as %+v", data, terms)
			}
		}
	})
}
