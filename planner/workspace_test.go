package planner_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

func TestLentMemoryLeavesNoTrace(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	steer := func(hours int, loadKW []float64) planner.Schedule {
		b := house(load(loadKW...), battery(4, 2))
		h := firstHours(hours)
		planned := planner.Schedule{make([]float64, hours), make([]float64, hours)}
		tracker := testkit.Must(planner.NewTracker(b, b.Start(h.Calendar), h, planned))
		defer tracker.Close()
		return testkit.Must(tracker.Steer(nil))
	}

	loadKW := randomValues(r, 6)
	kept := newProblem(t, house(load(loadKW...), battery(4, 2), job(6, 1, 1)), firstHours(6))
	objective := prices(randomValues(r, 6)...)
	wantPlan := settle(t, testkit.Must(kept.Fresh()), objective, 1)
	want := steer(6, loadKW)
	wantFirstKW := want[1][0]

	for _, hours := range []int{24, 3, 12} {
		steer(hours, randomValues(r, hours))
	}
	if !reflect.DeepEqual(steer(6, loadKW), want) || want[1][0] != wantFirstKW {
		t.Error("other trackers have changed a tracker's answer")
	}
	if !reflect.DeepEqual(settle(t, kept, objective, 1), wantPlan) {
		t.Error("other trackers have changed a problem that was built before them")
	}
}
