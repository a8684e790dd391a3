package agent

import (
	"context"
	"math"
	"reflect"
	"slices"
	"testing"
)

func checkEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

// checkNear allows for the rounding of a few floating-point operations.
func checkNear(t *testing.T, what string, got, want []float64) {
	t.Helper()
	isNear := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
	if !slices.EqualFunc(got, want, isNear) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// endedContext is one that was cancelled before the call that gets it.
func endedContext() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}
