package agent

import (
	"context"
	"reflect"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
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
	testkit.AllNear(t, what, got, want, 1e-13)
}

// endedContext is one that was cancelled before the call that gets it.
func endedContext() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}
