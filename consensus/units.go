package consensus

import (
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// moneyUnit is the amount of money in which reports count. Whole numbers add up to
// the same sum in any order, and this unit is so small that rounding to it does
// not show in the sum of thousands of members.
const moneyUnit = 1e-7

// maxReportedMoney keeps a member's amount, counted in moneyUnit, inside the range
// of a report's numbers.
const maxReportedMoney = 1e10

// Watts rounds a profile to whole watts.
func Watts(kW []float64) []int64 {
	watts := make([]int64, len(kW))
	for slot, power := range kW {
		watts[slot] = units.Watts(power)
	}
	return watts
}

// exportedWatts sums the exported part of a profile over its slots.
func exportedWatts(watts []int64) int64 {
	var total int64
	for _, w := range watts {
		total += max(0, -w)
	}
	return total
}

// mul is a·b. The conversion keeps the compiler from fusing the product with a sum,
// which some processors would round differently. Every member runs a coordinator,
// and all of them must agree to the last bit.
func mul(a, b float64) float64 {
	return float64(a * b)
}
