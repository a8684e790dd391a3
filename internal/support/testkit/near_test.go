package testkit

import (
	"math"
	"testing"
)

// spy notes a failure in place of failing the test.
type spy struct {
	testing.TB
	failed bool
}

func (s *spy) Errorf(string, ...any) {
	s.failed = true
}

func TestNearFailsBeyondItsTolerance(t *testing.T) {
	for got, wantFailure := range map[float64]bool{1: false, 1.5: false, 1.51: true, 0.49: true, math.NaN(): true} {
		one := &spy{TB: t}
		Near(one, "a value", got, 1, 0.5)
		list := &spy{TB: t}
		AllNear(list, "a list", []float64{0, got}, []float64{0, 1}, 0.5)
		if one.failed != wantFailure || list.failed != wantFailure {
			t.Errorf("%v fails alone: %t, in a list: %t; want %t", got, one.failed, list.failed, wantFailure)
		}
	}
}

func TestAllNearFailsOnAnotherLength(t *testing.T) {
	list := &spy{TB: t}
	AllNear(list, "a list", []float64{1}, []float64{1, 1}, 0.5)
	if !list.failed {
		t.Error("a list that is too short passes")
	}
}
