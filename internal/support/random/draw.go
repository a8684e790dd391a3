package random

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// maxSigmas cuts off the rare draws that would give a home or a day that cannot be.
const maxSigmas = 2.5

// Normal is a standard normal draw, cut off at maxSigmas.
func Normal(rng *rand.Rand) float64 {
	return min(max(rng.NormFloat64(), -maxSigmas), maxSigmas)
}

// Factor is a log-normal draw whose mean is about 1. Its logarithm has the standard deviation sigma.
func Factor(rng *rand.Rand, sigma float64) float64 {
	return math.Exp(sigma*Normal(rng) - sigma*sigma/2)
}

// Index draws a place in a list, each as often as its weight says.
func Index(rng *rand.Rand, weights []float64) int {
	left := rng.Float64() * floats.Sum(weights)
	for i, weight := range weights {
		left -= weight
		if left < 0 {
			return i
		}
	}
	// Only rounding leads here.
	return floats.MaxIdx(weights)
}
