package planner_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// BenchmarkRelax is a member's work in one round: a warm solve of a day at new prices.
func BenchmarkRelax(b *testing.B) {
	const slots = 96
	r := rand.New(rand.NewPCG(1, 2))

	store := battery(10, 5)
	store.ChargeEfficiency = 0.95
	store.DischargeEfficiency = 0.95
	dishwasher := device.NewDeferrable("job", []float64{2, 1}, time.Hour, 15*time.Minute, 0, planner.Midnight)
	building := house(load(randomValues(r, slots)...), store, dishwasher)
	p := newProblem(b, building, firstSlots(slots, 15*time.Minute))

	var objectives []planner.Objective
	for range 8 {
		pull := slices.Repeat([]float64{1}, slots)
		objectives = append(objectives, planner.Objective{Price: randomValues(r, slots), Pull: pull, ExportFee: 0.1})
	}

	b.ReportAllocs()
	for round := 0; b.Loop(); round++ {
		if err := p.Relax(objectives[round%len(objectives)]); err != nil {
			b.Fatal(err)
		}
	}
}
