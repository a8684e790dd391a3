package device

import (
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// newJob draws 2 kW for an hour and 1 kW for another, between two full hours.
func newJob(earliest, latest int) *Deferrable {
	return NewDeferrable("job", []float64{2, 1}, time.Hour, time.Hour, oClock(earliest), oClock(latest))
}

// runJob gives a job's power in the first six hours.
func runJob(job *Deferrable, setpointKW func(planner.State, planner.Moment) float64) []float64 {
	state := job.Start(oneDay)
	var powerKW []float64
	for slot := range 6 {
		at := hour(slot)
		powerKW = append(powerKW, job.Step(state, at, setpointKW(state, at)).PowerKW)
	}
	return powerKW
}

func TestJobsProfileIsAveragedIntoSlots(t *testing.T) {
	// Steps of 40 minutes: the first hour is idle, the second has 40 minutes of
	// 3 kW, and the third has 40 minutes of 6 kW.
	job := NewDeferrable("job", []float64{0, 0, 3, 6}, 40*time.Minute, time.Hour, 0, 6*60)

	allNear(t, "the earliest plan", planAt(t, []float64{1, 2, 3, 4, 5, 6}, job)[0], 0, 2, 4, 0, 0, 0)
}

func TestJobStartsWhereItsWholeRunIsCheapest(t *testing.T) {
	// The starts cost 2·2 + 9, 2·9 + 3 and 2·3 + 4.
	plan := planAt(t, []float64{0, 2, 9, 3, 4, 0}, newJob(1, 5))

	allNear(t, "the plan", plan[0], 0, 0, 0, 2, 1, 0)
}

func TestJobRunsOnceUnbrokenAndInTime(t *testing.T) {
	job := newJob(1, 5)
	always := func(planner.State, planner.Moment) float64 { return 2 }
	never := func(planner.State, planner.Moment) float64 { return 0 }
	byHabit := func(state planner.State, at planner.Moment) float64 { return UnplannedKW(job, state, at, 0, 0.5) }

	allNear(t, "the power when always asked", runJob(job, always), 0, 2, 1, 0, 0, 0)
	allNear(t, "the power when never asked", runJob(job, never), 0, 0, 0, 2, 1, 0)
	allNear(t, "the power by a habit of ½", runJob(job, byHabit), 0, 0, 2, 1, 0, 0)
	near(t, "the power when asked within a slot", job.Step(job.Start(oneDay), half(1, 1), 2).PowerKW, 0)
}

func TestPlanFinishesARunningJob(t *testing.T) {
	running := planner.State{jobDay: 0, jobStart: 1}

	allNear(t, "the plan", planFrom(t, newJob(1, 5), running, hours(oneDay, 2, 5), 9, -1, -1), 1, 0, 0)
}

func TestJobFitsIntoTheHorizonOrWaits(t *testing.T) {
	job := newJob(1, 9)

	allNear(t, "the plan of a horizon with room", planAt(t, []float64{1, 3, 2, 1}, job)[0], 0, 0, 2, 1)
	allNear(t, "the plan of a horizon with none", planAt(t, []float64{1, -1}, job)[0], 0, 0)
}
