package testkit

import (
	"math"
	"slices"
	"testing"
)

// Near fails the test unless got is within tolerance of want. A NaN is near nothing.
func Near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !isNear(got, want, tolerance) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}

// AllNear is Near for two lists, which must also have the same length.
func AllNear(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return isNear(a, b, tolerance) }) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}

func isNear(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance
}
