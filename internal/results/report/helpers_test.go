package report

import (
	"context"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Simulation goes through the days of a scenario's text, and writes its results into a folder.
type Simulation func(ctx context.Context, text, out string, strategies []results.Strategy) (*results.Recorder, error)

// Package sim imports this one, so only a test outside the package can import it. main_test.go sets these.
var PlanDays, LiveDays Simulation

func plan(t *testing.T, text string) *results.Recorder {
	return testkit.Must(PlanDays(t.Context(), text, t.TempDir(), nil))
}

// live follows the given strategies, or the usual ones if there are none.
func live(t *testing.T, text string, strategies ...results.Strategy) *results.Recorder {
	return testkit.Must(LiveDays(t.Context(), text, t.TempDir(), strategies))
}
