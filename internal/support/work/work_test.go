package work

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestPartsReportTheirShareOfTheWhole(t *testing.T) {
	var shares []float64
	ctx := WithListener(t.Context(), func(_ string, share float64) { shares = append(shares, share) })

	parts := Split(ctx, 4)
	Report(parts.Next(2), "first", 0.5)
	halves := Split(parts.Next(2), 2)
	Report(halves.Next(1), "beyond its end", 3)
	testkit.OK(Each(halves.Next(1), "last", 2, func(int) error { return nil }))

	want := []float64{0.25, 0.75, 0.875, 1}
	if !slices.Equal(shares, want) {
		t.Errorf("the shares are %v, want %v", shares, want)
	}
}

func TestAbandonedWorkIsNotWaitedFor(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Abandonable(ctx, func() (int, error) {
		cancel()
		<-t.Context().Done()
		return 1, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want the cancellation", err)
	}
}
