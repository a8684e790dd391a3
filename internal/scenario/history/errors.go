package history

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// poolsPerDay makes a slot's error the mean over half an hour on either side of it. A few weeks of one slot alone
// are too few to tell its error.
const poolsPerDay = 48

// unknownMemoriesPerDay lets an error fade within 3 hours, as a household's does, until past errors tell better.
const unknownMemoriesPerDay = 8

// Errors describes how a forecast has erred.
type Errors struct {
	// Sigma is the root mean square error in each slot of the clock.
	Sigma []float64
	// Persistence, from 0 to 1, is the share of a slot's error that the next slot has too.
	Persistence float64
}

// Measure sums up the errors of past days, in which NaN stands for none. Where there are none yet, the error is taken
// to be as large as the forecast's own spread over its day.
func Measure(past [][]float64, forecast []float64) Errors {
	slots := len(forecast)
	squares := make([]float64, slots)
	counts := make([]int, slots)
	for _, day := range past {
		for slot, x := range day {
			if !math.IsNaN(x) {
				squares[slot] += x * x
				counts[slot]++
			}
		}
	}

	sigma := make([]float64, slots)
	reach := slots / poolsPerDay
	for slot := range sigma {
		pooledSquares := 0.0
		pooledCount := 0
		for near := max(0, slot-reach); near <= min(slots-1, slot+reach); near++ {
			pooledSquares += squares[near]
			pooledCount += counts[near]
		}

		if pooledCount == 0 {
			sigma[slot] = spread(forecast)
			continue
		}
		sigma[slot] = math.Sqrt(pooledSquares / float64(pooledCount))
	}
	return Errors{Sigma: sigma, Persistence: persistence(past, slots)}
}

// spread is the standard deviation of the values that are not NaN.
func spread(values []float64) float64 {
	var known []float64
	for _, x := range values {
		if !math.IsNaN(x) {
			known = append(known, x)
		}
	}
	if len(known) < 2 {
		return 0
	}
	return stat.StdDev(known, nil)
}

// persistence is the least-squares factor from each error to the next.
func persistence(past [][]float64, slots int) float64 {
	var products, squares float64
	for _, day := range past {
		for slot := 1; slot < len(day); slot++ {
			product := day[slot-1] * day[slot]
			if !math.IsNaN(product) {
				products += product
				squares += day[slot-1] * day[slot-1]
			}
		}
	}
	if squares == 0 {
		return math.Exp(-unknownMemoriesPerDay / float64(slots))
	}
	return min(max(products/squares, 0), 1)
}
