package tracking

import (
	"errors"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Promise is what a member makes of its agreed plan.
type Promise struct {
	// AgreedW is the plan's power, which may reach beyond the day.
	AgreedW []int64
	// BaselineW is the power that the member is held to in each slot of the day, and SpreadW the uncertainty that it
	// declares. Both are within what the contracts take.
	BaselineW []int64
	SpreadW   []int64
}

// NewPromise takes a plan's power, and its standard deviation in each slot of the day.
func NewPromise(plannedKW, spreadKW []float64, connectionW int64) (Promise, error) {
	if slices.ContainsFunc(spreadKW, math.IsNaN) {
		return Promise{}, errors.New("the plan's uncertainty is not a number")
	}

	promise := Promise{AgreedW: consensus.Watts(plannedKW)}
	for slot, kW := range spreadKW {
		promise.BaselineW = append(promise.BaselineW, WithinConnection(promise.AgreedW[slot], connectionW))
		promise.SpreadW = append(promise.SpreadW, min(max(units.Watts(kW), 0), maxSpreadW(connectionW)))
	}
	return promise, nil
}

// IsCut tells whether the plan goes beyond the connection, so that the baseline differs from it.
func (p Promise) IsCut() bool {
	return !slices.Equal(p.BaselineW, p.AgreedW[:len(p.BaselineW)])
}

// WithinConnection cuts a baseline or a reading. The contracts refuse a whole profile for one slot beyond it.
func WithinConnection(watts, connectionW int64) int64 {
	return min(max(watts, -connectionW), connectionW)
}

// maxSpreadW is the largest uncertainty that the contract lets a member declare. Declared uncertainty widens the band
// in which nobody is fined, so it is capped at a quarter of the connection.
func maxSpreadW(connectionW int64) int64 {
	return connectionW / 4
}
