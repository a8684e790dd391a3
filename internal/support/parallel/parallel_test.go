package parallel

import (
	"context"
	"errors"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

var errBroken = errors.New("broken")

func TestEachVisitsEveryIndexOnce(t *testing.T) {
	for _, n := range []int{0, 1, 1000} {
		visits := make([]int, n)
		err := Each(t.Context(), n, func(i int) error {
			visits[i]++
			return nil
		})
		if err != nil {
			t.Fatalf("n = %d: %v", n, err)
		}
		for i, count := range visits {
			if count != 1 {
				t.Errorf("n = %d: index %d was visited %d times, want once", n, i, count)
			}
		}
	}
}

func TestEachStopsAfterAnError(t *testing.T) {
	var calls atomic.Int64
	err := Each(t.Context(), 100_000, func(int) error {
		calls.Add(1)
		return errBroken
	})

	if !errors.Is(err, errBroken) {
		t.Errorf("got the error %v, want %v", err, errBroken)
	}
	if calls.Load() > int64(runtime.GOMAXPROCS(0)) {
		t.Errorf("failing work was called %d times, want at most once for each core", calls.Load())
	}
}

func TestEachStartsNothingOnceTheContextHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()

	err := Each(ctx, 10, func(int) error { return errBroken })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v, want %v", err, context.Canceled)
	}
}

func TestInFlightKeepsToItsLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const calls = 200
		var started atomic.Int64
		release := make(chan struct{})
		result := make(chan error)
		go func() {
			result <- InFlight(t.Context(), calls, func(context.Context, int) error {
				started.Add(1)
				<-release
				return nil
			})
		}()

		synctest.Wait()
		if started.Load() != maxInFlight {
			t.Errorf("%d calls wait at once, want %d", started.Load(), maxInFlight)
		}

		close(release)
		err := <-result
		if err != nil || started.Load() != calls {
			t.Errorf("made %d calls with the error %v, want %d", started.Load(), err, calls)
		}
	})
}

func TestInFlightEndsTheOtherCallsAfterAnError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		err := InFlight(t.Context(), 3, func(ctx context.Context, i int) error {
			if i == 2 {
				return errBroken
			}
			<-ctx.Done()
			return ctx.Err()
		})
		if !errors.Is(err, errBroken) {
			t.Errorf("got the error %v, want %v", err, errBroken)
		}
	})
}
