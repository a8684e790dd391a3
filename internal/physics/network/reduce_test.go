package network

import (
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestReduceJoinsLinesAndDropsDeadEnds(t *testing.T) {
	n := Street(6, StreetSpec{Feeders: 1})
	n.Loads = nil
	n.Branches[2].RatedFrom = 0.05
	n.Buses = append(n.Buses, Bus{Name: "meter"})
	n.Ties = []Tie{{From: 8, To: 4}}

	reduced, position := n.Reduce([]int{8})
	if !slices.Equal(position, []int{0, 1, -1, -1, 2, -1, -1, -1, 2}) || len(reduced.Branches) != 2 {
		t.Fatalf("the positions are %v, and the branches %+v", position, reduced.Branches)
	}
	line := reduced.Branches[1]
	testkit.Near(t, "the length", line.LengthKM, 0.075, 1e-12)
	if line.Name != n.Branches[2].Name || line.lowestRating() != 0.05 {
		t.Errorf("the line is not named and rated as its weakest part: %+v", line)
	}
}

func TestReduceKeepsAnIsland(t *testing.T) {
	reduced, _ := fedAtFirstBus(4, plainLine(1, 2, 1), plainLine(2, 3, 1), plainLine(3, 1, 1)).Reduce(nil)
	if _, err := NewSolver(reduced); err == nil {
		t.Error("the island is gone")
	}
}

func TestAReducedNetworkHasTheSameFlow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := drawNetwork(t, rapid.SampledFrom([]float64{0, 1e-6, 1e-2}).Draw(t, "largest shunt"))
		// With one kind of cable the voltage changes evenly along lines in series.
		for i := range n.Branches {
			n.Branches[i].Impedance = times(testImpedance, real(n.Branches[i].Impedance))
		}
		before := n.AppendBinary(nil)
		kept := rapid.IntRange(0, len(n.Buses)-1).Draw(t, "kept")
		reduced, position := n.Reduce([]int{kept})
		if position[kept] == none || !reflect.DeepEqual(n.AppendBinary(nil), before) {
			t.Fatal("the kept bus is gone, or the network has changed")
		}

		full, small := solve(n, n.Power(1, 0)...), solve(reduced, reduced.Power(1, 0)...)
		for bus, at := range position {
			if at != none && cmplx.Abs(full.Voltage[bus]-small.Voltage[at]) > 1e-9 {
				t.Fatalf("bus %d has %v, want %v", bus, small.Voltage[at], full.Voltage[bus])
			}
		}
		want, got := full.Extremes(), small.Extremes()
		voltageMiss := max(math.Abs(got.MinPU-want.MinPU), math.Abs(got.MaxPU-want.MaxPU))
		lineMiss := math.Abs(got.LinePercent - want.LinePercent)
		transformerMiss := math.Abs(got.TransformerPercent - want.TransformerPercent)
		if voltageMiss > 1e-5 || max(lineMiss, transformerMiss) > 0.03 || math.Abs(got.LossKW-want.LossKW) > 1e-6 {
			t.Fatalf("the extremes are %+v, want %+v", got, want)
		}
	})
}
