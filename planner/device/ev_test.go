package device

import (
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// newCar comes with 2 kWh, and stays between two full hours.
func newCar(arrive, depart int, departureKWh float64) *EV {
	return &EV{
		Label:        "car",
		Storage:      lossless(),
		Arrive:       oClock(arrive),
		Depart:       oClock(depart),
		ArrivalKWh:   2,
		DepartureKWh: departureKWh,
	}
}

func TestCarChargesInTheCheapestHoursOfItsStay(t *testing.T) {
	plan := planAt(t, []float64{1, 4, 2, 3, 1}, newCar(1, 4, 5))

	// It sells at 4 what it can win back at 3.
	allNear(t, "the plan", plan[0], 0, -1, 2, 2, 0)
}

func TestCarLeavesToLaterHoursWhatTheyCanDo(t *testing.T) {
	// The hour after the horizon can add 2 of the 3 kWh that it lacks.
	car := newCar(0, 3, 5)
	car.DischargeKW = 0

	allNear(t, "the plan", planAt(t, []float64{1, 2}, car)[0], 1, 0)
}

func TestOvernightCarHasItsOwnFirstAndLastCharge(t *testing.T) {
	car := newCar(22, 2, 9)
	car.DischargeKW = 0
	car.InitialKWh = 6
	car.FinalKWh = 3

	allNear(t, "the morning's plan", planAt(t, []float64{2, 1, 1}, car)[0], 1, 2, 0)

	away := planner.State{evLevel: 9, evStay: -1}
	allNear(t, "the evening's plan", planFrom(t, car, away, hours(oneDay, 21, 24), 1, 3, 2), 0, 0, 1)

	home := planner.State{evLevel: 2, evStay: 0}
	out := car.Step(home, hour(lastHour), 0)
	checkMisses(t, "the last slot", out, planner.Miss{Limit: "final_kwh", By: 1, Unit: "kWh"})
}

func TestLateCarChargesLessAndReportsTheMiss(t *testing.T) {
	cases := []struct {
		name     string
		lateness time.Duration
		wantKW   []float64
		missKWh  float64
	}{
		{name: "on time", wantKW: []float64{0, 2, 2}, missKWh: 1},
		{name: "an hour late", lateness: time.Hour, wantKW: []float64{0, 0, 2}, missKWh: 3},
		{name: "in its last slot", lateness: 90 * time.Minute, wantKW: []float64{0, 0, 0}, missKWh: 5},
	}
	for _, c := range cases {
		car := newCar(1, 3, 7)
		state := car.Start(oneDay)

		var powerKW []float64
		var out planner.Outcome
		for slot := range 3 {
			at := hour(slot)
			at.Lateness = func(string, int) time.Duration { return c.lateness }
			out = car.Step(state, at, UnplannedKW(car, state, at, 0, 0))
			powerKW = append(powerKW, out.PowerKW)
		}

		what := "a car that comes " + c.name
		allNear(t, "the power of "+what, powerKW, c.wantKW...)
		checkMisses(t, what, out, planner.Miss{Limit: "departure_kwh", By: c.missKWh, Unit: "kWh"})
	}
}

func TestSafetyLimitKeepsACarsTargetInReach(t *testing.T) {
	// After the first hour, two more can add 4 kWh.
	car := newCar(0, 3, 7)

	near(t, "the set-point at 2 kWh", SafeKW(car, planner.State{evLevel: 2, evStay: 0}, hour(0), 0), 1)
	near(t, "the set-point at 3.5 kWh", SafeKW(car, planner.State{evLevel: 3.5, evStay: 0}, hour(0), -2), -0.5)
}

func newCarPark(first, second *EV) *CarPark {
	return &CarPark{Label: "park", Cars: []*EV{first, second}, Names: []string{"first", "second"}}
}

func TestCarParkSharesPowerBySlack(t *testing.T) {
	// Each car lacks an hour of charging, so their slacks are 3 and 6 hours.
	cases := []struct {
		name                          string
		setpointKW, firstKW, secondKW float64
	}{
		{name: "charging", setpointKW: 1.5, firstKW: 1, secondKW: 0.5},
		{name: "discharging", setpointKW: -1.5, firstKW: -0.5, secondKW: -1},
		{name: "more than one car can take", setpointKW: 3.6, firstKW: 2, secondKW: 1.6},
		{name: "all that they can take", setpointKW: inf, firstKW: 2, secondKW: 2},
	}
	park := newCarPark(newCar(0, 4, 4), newCar(0, 7, 4))
	for _, c := range cases {
		out := park.Step(park.Start(oneDay), hour(0), c.setpointKW)
		want := []float64{c.firstKW, 2 + c.firstKW, c.secondKW, 2 + c.secondKW}
		allNear(t, "each car's power and level for "+c.name, out.Details, want...)
	}
}

func TestCarParkChargesACarWithNoSlackAndNamesItsMiss(t *testing.T) {
	park := newCarPark(newCar(0, 1, 5), newCar(2, 7, 4))
	out := park.Step(park.Start(oneDay), hour(0), 0)

	near(t, "the power", out.PowerKW, 2)
	near(t, "the level, which leaves out the car that is away", out.Level, 4)
	checkMisses(t, "the park", out, planner.Miss{Limit: "first.departure_kwh", By: 1, Unit: "kWh"})
}

func TestCarParkPlansEachCarsEnergyBeforeItLeaves(t *testing.T) {
	park := newCarPark(newCar(0, 2, 3), newCar(1, 4, 5))
	for _, car := range park.Cars {
		car.DischargeKW = 0
	}

	allNear(t, "the plan", planAt(t, []float64{3, 4, 2, 1}, park)[0], 1, 0, 1, 2)
}
