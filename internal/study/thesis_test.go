package study

import (
	"context"
	"errors"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestATableSetsTheThesisBesideOurPlans(t *testing.T) {
	gridServices := publishedTables[1]
	gridServices.rows = gridServices.rows[:1] // One community keeps the test short.

	e := &experiments{}
	table := testkit.Must(e.redoTable(t.Context(), gridServices)).Table

	cost := table[2]
	if !slices.Equal(cost[:3], []string{"wind: cost", "96.08", "27.97"}) {
		t.Fatalf("the row of costs is %q, want it to start with those of table 6.5", cost)
	}
	alone := testkit.Must(strconv.ParseFloat(cost[3], 64))
	for _, text := range cost[4:] {
		if testkit.Must(strconv.ParseFloat(text, 64)) >= alone {
			t.Errorf("cooperating does not cost less than planning alone: %q", cost)
		}
	}
}

func TestOrdersAreComparedWithTheBest(t *testing.T) {
	trial := orderTrial{size: 4, steps: []float64{11, 13}, costs: []float64{201, 200}, rounds: 9}

	// The steps have a standard error of 1, and t = 12.706 for 1 degree of freedom.
	got := ordersTable([]orderTrial{trial})[1]
	want := []string{"4", "12 ± 13", "0.50", "9"}
	if !slices.Equal(got, want) {
		t.Errorf("the row is %q, want %q", got, want)
	}
}

func TestAnInterruptedThesisWritesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()

	_, err := Thesis(ctx, dir)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want the cancellation", err)
	}
	left := testkit.Must(os.ReadDir(dir))
	if len(left) > 0 {
		t.Errorf("%v were written", left)
	}
}
