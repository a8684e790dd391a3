package qp

import "slices"

// resize gives a slice of length n, in the memory of s if that is large enough.
// Its values are left over from earlier use.
func resize[T any](s []T, n int) []T {
	return slices.Grow(s[:0], n)[:n]
}

func clamp(x, lo, hi float64) float64 {
	return min(max(x, lo), hi)
}
