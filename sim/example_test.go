package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
	"github.com/gridmoot/gridmoot/sim/control"
)

// poolPump must use some energy by the end of the run, at any time that suits.
// Its state is the energy so far.
type poolPump struct{ powerKW, needKWh float64 }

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
	power := min(max(setpointKW, 0), p.powerKW)
	state[0] += power * at.Length.Hours()
	return planner.Outcome{PowerKW: power, Level: state[0], HasLevel: true}
}

// A device type of your own needs four methods. Here the pump learns to run on
// its neighbour's surplus.
func Example() {
	community, err := sim.Parse(`
version: 1
start: 2025-07-01
timezone: Europe/Zurich
step: 1h
tariff: {import_per_kwh: 0.30, export_per_kwh: 0.05}
members:
  - name: roof
    devices: [{name: pv, type: generator, power_kw: [0, 0, 2, 0]}]
`)
	if err != nil {
		log.Fatal(err)
	}

	const connectionKW = 5
	pump := poolPump{powerKW: 3, needKWh: 8}
	pool := planner.Building{Name: "pool", Devices: []planner.Device{pump}}
	if err := community.Add(pool, connectionKW); err != nil {
		log.Fatal(err)
	}

	result, err := community.Plan(context.Background(), "")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("cost %.2f, peak %.1f kW\n", result.Cost, result.PeakKW)
	// Output: cost -0.20, peak 0.0 kW
}

// Settings do what the commands' flags do. Here the built-in community lives two days.
func ExampleCommunity_Simulate() {
	community, err := sim.Load("")
	if err != nil {
		log.Fatal(err)
	}
	community, err = community.With(func(s *sim.Settings) {
		s.Days = 2
		s.Tracking = agent.TrackNone
	})
	if err != nil {
		log.Fatal(err)
	}

	result, err := community.Simulate(context.Background(), "")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("in %d days, the best rival is %s\n", result.Days, result.Rival)
	fmt.Println("cooperation saves money:", result.Saving > 0)
	// Output:
	// in 2 days, the best rival is peak_aware
	// cooperation saves money: true
}

// A controller is a function from an observation to set-points. This one charges a battery while power is cheap.
func ExampleCommunity_Control() {
	community, err := sim.Parse(`
version: 2
start: 2025-01-15
timezone: Europe/Zurich
step: 1h
tariff: {import_per_kwh: {daily: [0.10, 0.30]}, export_per_kwh: 0}
forecast_errors: {load: 0}
members:
  - name: shop
    devices:
      - {name: base, type: load, power_kw: 2}
      - {name: store, type: battery, capacity_kwh: 12, initial_kwh: 0, charge_kw: 4, discharge_kw: 4,
         charge_efficiency: 1, discharge_efficiency: 1}
`)
	if err != nil {
		log.Fatal(err)
	}

	buyCheap := func(now *control.Observation) (control.Setpoints, error) {
		storeKW := -now.Forecasts.PowerKW["shop"]["base"][0]
		if now.Prices.ImportPerKWh[0] < 0.2 {
			storeKW = 4
		}
		return control.Setpoints{"shop": {"store": storeKW}}, nil
	}

	result, err := community.Control(context.Background(), buyCheap, "")
	if err != nil {
		log.Fatal(err)
	}
	for _, strategy := range []string{"thermostat", "controller", "cooperative"} {
		fmt.Printf("%s %.2f\n", strategy, result.Strategies[strategy].Total)
	}
	// Output:
	// thermostat 9.60
	// controller 7.20
	// cooperative 7.20
}
