package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/sim"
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
