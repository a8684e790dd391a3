package physics

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// drawHome has a car that comes and goes within slots, and a tank and a pump that can be too weak or too strong.
func drawHome(r *rand.Rand) []planner.Device {
	inf := math.Inf(1)
	comfort := device.Comfort{MinC: 20, MaxC: 21 + 3*r.Float64(), FinalC: -inf, ReserveK: 0.5}
	room := device.Node{Name: "room", Comfort: comfort, CapacityJPerK: 5e6, InitialC: 17 + 6*r.Float64()}
	wall := device.Link{A: 0, B: device.Outside, ResistanceKPerW: 0.01}
	cop := func(int, planner.Conditions) float64 { return 3 }
	pump := testkit.Must(device.NewHeatPump("pump", 4*r.Float64(), cop, 0, []device.Node{room}, []device.Link{wall}))

	tank := &device.WaterHeater{
		Label:   "tank",
		Comfort: device.Comfort{MinC: 50, MaxC: 56, FinalC: -inf, ReserveK: 5 * r.Float64()},
		VolumeL: 100, PowerKW: 3, Efficiency: 1, LossWPerK: 2, AmbientC: 18, InletC: 10, InitialC: 52,
		DrawLPerH: func(slot int) float64 { return float64(slot % 7 * 15) },
	}
	tank.MinKW = float64(r.IntN(2)) * tank.PowerKW

	car := &device.EV{Label: "car", ArrivalKWh: 10, DepartureKWh: 20 + 20*r.Float64()}
	car.Storage = device.Storage{CapacityKWh: 40, ChargeKW: 7, ChargeEfficiency: 0.9, DischargeEfficiency: 0.9}
	car.Arrive = planner.Clock(6*60 + r.IntN(60))
	car.Depart = planner.Clock(9*60 + r.IntN(300))
	return []planner.Device{pump, tank, car}
}

func TestLongStepsGiveTheDayOfMinutes(t *testing.T) {
	for seed := range uint64(40) {
		devices := drawHome(rand.New(rand.NewPCG(seed, 1)))
		quick := newExactBuilding(2, devices...)
		slow := newExactBuilding(2, devices...)
		if !takesLongSteps(quick.actual, quick.calendar.Step()) {
			t.Fatal("the home takes no long steps")
		}

		for range 2 {
			got := quick.ForecastDay()
			want := slow.LiveDay(nil)
			for i := range devices {
				testkit.AllNear(t, "the power", got.PowerKW[i], want.PowerKW[i], 1e-6)
				testkit.AllNear(t, "the level", got.Level[i], want.Level[i], 1e-6)
			}
			testkit.Near(t, "the discomfort", got.DiscomfortKH, want.DiscomfortKH, 1e-6)
		}
	}
}
