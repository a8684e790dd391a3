package planner_test

import (
	"fmt"
	"log"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// A battery and a dishwasher are planned for four hours, against a price for each.
func Example() {
	date := time.Date(2025, time.January, 1, 0, 0, 0, 0, time.UTC)
	calendar, err := planner.NewCalendar(date, time.UTC, 1, time.Hour)
	if err != nil {
		log.Fatal(err)
	}
	horizon := planner.Horizon{
		Calendar: calendar,
		End:      4,
		Forecast: func(int) planner.Conditions { return planner.Conditions{TemperatureC: 5} },
	}

	battery := &device.Battery{
		Label: "battery",
		Storage: device.Storage{
			CapacityKWh:         4,
			ChargeKW:            2,
			DischargeKW:         2,
			ChargeEfficiency:    1,
			DischargeEfficiency: 1,
		},
	}
	// It draws 2 kW for an hour and 1 kW for another, between 00:00 and 04:00.
	dishwasher := device.NewDeferrable("dishwasher", []float64{2, 1}, time.Hour, time.Hour, 0, 4*60)
	building := planner.Building{Name: "house", Devices: []planner.Device{battery, dishwasher}}

	problem, err := planner.NewProblem(building, building.Start(calendar), horizon)
	if err != nil {
		log.Fatal(err)
	}
	objective := planner.Objective{Price: []float64{0.20, 0.10, 0.25, 0.40}}
	if err := problem.Settle(objective, 0); err != nil {
		log.Fatal(err)
	}

	for i, powerKW := range problem.Schedule() {
		fmt.Printf("%s: %.1f kW\n", building.Devices[i].Name(), powerKW)
	}
	// Output:
	// battery: [2.0 2.0 -2.0 -2.0] kW
	// dishwasher: [0.0 2.0 1.0 0.0] kW
}

// poolPump must use some energy by the end of a plan. Its state is the kWh so far.
type poolPump struct {
	powerKW, needKWh float64
}

func (poolPump) Name() string {
	return "pump"
}

func (poolPump) Start(*planner.Calendar) planner.State {
	return planner.State{0}
}

func (p poolPump) Plan(m *planner.Model, state planner.State) {
	used := m.Define(m.First, state[0])
	for slot := m.First; slot < m.End; slot++ {
		power := m.Decide(slot, 0, p.powerKW)
		m.Draw(slot, 0, power.Times(1))
		used = m.Define(slot, 0, used.Times(1), power.Times(m.Hours()))
	}
	m.Aim(used, p.needKWh, p.needKWh, 1)
}

func (p poolPump) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	powerKW := min(max(setpointKW, 0), p.powerKW)
	state[0] += powerKW * at.Length.Hours()
	return planner.Outcome{PowerKW: powerKW}
}

// morning is the first three hours of a day.
func morning() planner.Horizon {
	date := time.Date(2025, time.July, 1, 0, 0, 0, 0, time.UTC)
	calendar, err := planner.NewCalendar(date, time.UTC, 1, time.Hour)
	if err != nil {
		log.Fatal(err)
	}
	forecast := func(int) planner.Conditions { return planner.Conditions{} }
	return planner.Horizon{Calendar: calendar, End: 3, Forecast: forecast}
}

// A device of your own needs four methods. This pump fills the cheapest hours first.
func ExampleDevice() {
	horizon := morning()
	building := planner.Building{Name: "pool", Devices: []planner.Device{poolPump{powerKW: 2, needKWh: 3}}}

	problem, err := planner.NewProblem(building, building.Start(horizon.Calendar), horizon)
	if err != nil {
		log.Fatal(err)
	}
	price := []float64{0.30, 0.10, 0.20}
	if err := problem.Settle(planner.Objective{Price: price}, 0); err != nil {
		log.Fatal(err)
	}
	bound, err := problem.LowerBound(price, 0)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Printf("%.1f kW, and no plan costs less than %.2f\n", problem.Schedule()[0], bound)
	// Output: [0.0 2.0 1.0] kW, and no plan costs less than 0.40
}

// The pump was planned at 1 kW throughout. Asked for 0.6 kW less in the first hour,
// it must still use its 3 kWh, so it spreads the error over all three hours.
func ExampleTracker() {
	horizon := morning()
	building := planner.Building{Name: "pool", Devices: []planner.Device{poolPump{powerKW: 2, needKWh: 3}}}
	planned := planner.Schedule{{1, 1, 1}}

	tracker, err := planner.NewTracker(building, building.Start(horizon.Calendar), horizon, planned)
	if err != nil {
		log.Fatal(err)
	}
	steered, err := tracker.Steer([]float64{-0.6})
	if err != nil {
		log.Fatal(err)
	}

	fmt.Printf("%.1f kW\n", steered[0])
	// Output: [0.6 1.2 1.2] kW
}

// A day on which the clocks go forward has fewer slots.
func ExampleCalendar() {
	zone, err := time.LoadLocation("Europe/Zurich")
	if err != nil {
		log.Fatal(err)
	}
	date := time.Date(2025, time.March, 29, 0, 0, 0, 0, zone)
	calendar, err := planner.NewCalendar(date, zone, 2, 15*time.Minute)
	if err != nil {
		log.Fatal(err)
	}

	for day := range calendar.Days() {
		fmt.Println(calendar.Date(day), "has", calendar.DayStart(day+1)-calendar.DayStart(day), "slots")
	}
	// Output:
	// 2025-03-29 has 96 slots
	// 2025-03-30 has 92 slots
}
