package consensus

import (
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestTheEarlierRequestHoldsInAClash(t *testing.T) {
	terms := twoSlots(Rounds)
	terms.Requests = []Request{
		{Name: "transformer", Floor: []float64{-open, -open}, Ceiling: []float64{4, 4}},
		{Name: "follow", Floor: []float64{6, 1}, Ceiling: []float64{7, 2}},
	}
	floorKW, ceilingKW := terms.joinRequests()
	if !slices.Equal(floorKW, []float64{4, 1}) || !slices.Equal(ceilingKW, []float64{4, 2}) {
		t.Errorf("the limits are from %v to %v, want from [4 1] to [4 2]", floorKW, ceilingKW)
	}
}

func TestARelativeRequestCountsFromTheBaseline(t *testing.T) {
	terms := withRequests()
	resolved := terms.withBaseline([]int64{3500, 0})

	_, over := resolved.Requests[2].Shortfall(0, 3)
	testkit.Near(t, "the excess of 3 kW over a baseline of 3.5 kW less 1", over, 0.5, 0)
	if resolved.needsBaseline() {
		t.Error("a request is still relative")
	}
	if !terms.needsBaseline() || terms.Requests[2].Ceiling[0] != -1 {
		t.Errorf("the original terms were changed to %+v", terms.Requests[2])
	}
}

func TestMarginsNeverCross(t *testing.T) {
	aim := band{floor: 5, ceiling: 5.004}.narrowed()
	testkit.Near(t, "the floor", aim.floor, 5.002, 1e-12)
	testkit.Near(t, "the ceiling", aim.ceiling, 5.002, 1e-12)
}
