package physics

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

func momentIn(slot int, length time.Duration) planner.Moment {
	return planner.Moment{Calendar: newSetting(1, Errors{}).Calendar, Slot: slot, Length: length}
}

func TestTraceAveragesPowersAndKeepsTheLastOfOtherValues(t *testing.T) {
	trace := newTrace(1, 8, 1)
	trace.add(0, momentIn(8, 5*time.Minute), planner.Outcome{PowerKW: 6, Cost: 1, Details: []float64{3, 40}})
	trace.add(0, momentIn(8, 10*time.Minute), planner.Outcome{PowerKW: 3, Cost: 2, Details: []float64{0, 50}})

	wantNear(t, "the mean power", trace.PowerKW[0][0], 4)
	wantNear(t, "the cost", trace.Cost[0], 3)
	wantNear(t, "a detail that is a power", trace.Detail(0, 0, "heat_kw")[0], 1)
	wantNear(t, "a detail that is a temperature", trace.Detail(0, 1, "tank_c")[0], 50)
	if !math.IsNaN(trace.Level[0][0]) {
		t.Errorf("a device with no level has the level %v, want NaN", trace.Level[0][0])
	}
}

func TestTraceKeepsEachTargetsFirstSlotAndWorstMiss(t *testing.T) {
	trace := newTrace(1, 0, 3)
	for slot, byK := range []float64{1, 3, 2} {
		miss := planner.Miss{Limit: "min_c", By: byK, Unit: "K"}
		trace.add(0, momentIn(slot, 15*time.Minute), planner.Outcome{Misses: []planner.Miss{miss}})
	}

	want := []Miss{{Miss: planner.Miss{Limit: "min_c", By: 3, Unit: "K"}, Slot: 0}}
	if !slices.Equal(trace.Misses, want) {
		t.Errorf("the misses are %+v, want %+v", trace.Misses, want)
	}
	wantNear(t, "the discomfort", trace.DiscomfortKH, (1+3+2)*0.25)
}

func TestDiscomfortCountsOnlyTheWorstMissOfAComfortLimit(t *testing.T) {
	trace := newTrace(1, 0, 1)
	trace.add(0, momentIn(0, 15*time.Minute), planner.Outcome{Misses: []planner.Miss{
		{Limit: "air.min_c", By: 2, Unit: "K"},
		{Limit: "floor.min_c", By: 1, Unit: "K"},
		{Limit: "floor.final_c", By: 9, Unit: "K"},
		{Limit: "min_kwh", By: 9, Unit: "kWh"},
	}})

	wantNear(t, "the discomfort", trace.DiscomfortKH, 2*0.25)
}
