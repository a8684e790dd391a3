package planner_test

import (
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

// newTracker tracks a plan of hourly slots.
func newTracker(t *testing.T, b planner.Building, planned planner.Schedule) *planner.Tracker {
	t.Helper()
	h := firstHours(len(planned[0]))
	tracker, err := planner.NewTracker(b, b.Start(h.Calendar), h, planned)
	if err != nil {
		t.Fatal(err)
	}
	return tracker
}

func steer(t *testing.T, tracker *planner.Tracker, shiftKW ...float64) planner.Schedule {
	t.Helper()
	schedule, err := tracker.Steer(shiftKW)
	if err != nil {
		t.Fatal(err)
	}
	return schedule
}

func TestTrackerCoversAnErrorFromTheBattery(t *testing.T) {
	// The final target does not hold while the day is lived.
	b := battery(10, 2)
	b.InitialKWh = 5
	b.FinalKWh = 5
	tracker := newTracker(t, house(load(2, 1), b), planner.Schedule{{1, 1}, {0, 0}})

	allNear(t, "the battery's power", steer(t, tracker)[1], -1, 0)
	allNear(t, "its power with a shift of the first slot", steer(t, tracker, 1.5)[1], 0.5, 0)
	allNear(t, "its power with a shift beyond its rating and the horizon", steer(t, tracker, -9, 1, 1)[1], -2, 1)
	allNear(t, "its power once the shift is gone", steer(t, tracker)[1], -1, 0)
}

func TestTrackerKeepsAnAimBeforeThePlan(t *testing.T) {
	b := battery(10, 2)
	b.InitialKWh = 5
	b.MinKWh = 4.5
	tracker := newTracker(t, house(load(2), b), planner.Schedule{{0}, {0}})

	allNear(t, "the battery's power", steer(t, tracker)[1], -0.5)
}

func TestTrackerKeepsAJobsStart(t *testing.T) {
	tracker := newTracker(t, house(job(3, 2)), planner.Schedule{{0, 2, 0}})

	allNear(t, "the job's power", steer(t, tracker, 2, -2)[0], 0, 2, 0)
}

func TestTrackerKeepsEachDeviceAtItsOwnPlan(t *testing.T) {
	first := battery(10, 2)
	second := battery(10, 2)
	second.InitialKWh = 5
	tracker := newTracker(t, house(first, second), planner.Schedule{{1.5}, {-0.5}})

	allNear(t, "the set-points", steer(t, tracker).Column(0), 1.5, -0.5)
}

func TestTrackerRoundsAnOnOffDeviceToTheNearerSide(t *testing.T) {
	pump := relayPump{poolPump: poolPump{powerKW: 2}}
	tracker := newTracker(t, house(pump), planner.Schedule{{0}})

	allNear(t, "the power that is nearest to 0.8 kW", steer(t, tracker, 0.8)[0], 0)
	allNear(t, "the power that is nearest to 1.2 kW", steer(t, tracker, 1.2)[0], 2)
}

func TestATrackerTakesAPlanThatGoesOnAfterItsHorizon(t *testing.T) {
	b := house(load(1, 1, 1, 1, 1, 1), battery(4, 2))
	h := firstHours(4)
	planned := planner.Schedule{{1, 1, 1, 1, 1, 1}, {0.5, 0, 0, 0, 0, 0}}

	tracker, err := planner.NewTracker(b, b.Start(h.Calendar), h, planned)
	if err != nil {
		t.Fatal(err)
	}
	steered, err := tracker.Steer(nil)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the battery's power", steered[1][0], 0.5)
}
