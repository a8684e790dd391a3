package consensus

import (
	"math"
)

var open = math.Inf(1)

// twoSlots has a linear price in its first slot, and a quadratic one in its second.
func twoSlots(protocol Protocol) *Terms {
	return &Terms{
		Protocol:  protocol,
		Members:   3,
		Hours:     1,
		Import:    []float64{0.2, 0.3},
		Export:    []float64{0.1, 0},
		Quadratic: []float64{0, 0.01},
	}
}

// withRequests holds slot 0 above −2 kW and slot 1 between 1 and 4 kW. It also asks
// for 1 kW under the baseline in slot 0.
func withRequests() *Terms {
	terms := twoSlots(Rounds)
	terms.Fine = 5
	terms.Requests = []Request{
		{Name: "transformer", Floor: []float64{-2, -open}, Ceiling: []float64{open, 4}},
		{Name: "follow", First: 1, Floor: []float64{1}, Ceiling: []float64{9}},
		{Name: "shed", Relative: true, Floor: []float64{-open}, Ceiling: []float64{-1}},
	}
	return terms
}

// costFunctions are g with no limits, with limits on one side, and with limits on both.
func costFunctions() []*costFunction {
	return []*costFunction{
		newCostFunction(twoSlots(Rounds)),
		newCostFunction(withRequests()),
		newCostFunction(withRequests().withBaseline([]int64{-500, 0})),
	}
}
