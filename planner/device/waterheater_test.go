package device

import (
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

// newTank has no losses, and a kWh warms it by 10 K.
func newTank(initialC float64) *WaterHeater {
	return &WaterHeater{
		Label:      "tank",
		Comfort:    Comfort{MinC: 40, MaxC: 70, FinalC: -inf},
		VolumeL:    360_000.0 / 4184,
		PowerKW:    2,
		Efficiency: 1,
		AmbientC:   20,
		InletC:     10,
		DrawLPerH:  series(0),
		InitialC:   initialC,
	}
}

func TestTankFollowsItsEquation(t *testing.T) {
	// The heater gives only 2 of the 9 kW, and 90% of that warms the water by 18 K.
	heated := newTank(50)
	heated.Efficiency = 0.9
	near(t, "the water after 2 kWh", heated.Step(planner.State{50}, hour(0), 9).Level, 68)

	// 100 W/K give a time constant of an hour.
	leaky := newTank(50)
	leaky.LossWPerK = 100
	near(t, "the water after an hour of losses", leaky.Step(planner.State{50}, hour(0), 0).Level, 20+30/math.E)

	// With the error, an hour's draw is the tank's volume.
	used := newTank(50)
	used.DrawLPerH = series(used.VolumeL / 2)
	at := hour(0)
	at.DrawError = 1
	near(t, "the water after an hour of use", used.Step(planner.State{50}, at, 0).Level, 10+40/math.E)
}

func TestTankPlansItsReserveAndItsFinalTemperature(t *testing.T) {
	tank := newTank(40)
	tank.ReserveK = 5
	tank.FinalC = 60

	// The reserve takes 0.5 kWh in the dear first hour. The other 15 K wait for the cheapest.
	allNear(t, "the plan", planAt(t, []float64{3, 1, 2}, tank)[0], 0.5, 1.5, 0)
}

func TestTanksThermostatAndSafetyLimits(t *testing.T) {
	tank := newTank(0)
	near(t, "the rule under the middle of the band", UnplannedKW(tank, planner.State{54}, hour(0), 0, 0), 2)
	near(t, "the rule above it", UnplannedKW(tank, planner.State{56}, hour(0), 2, 0), 0)

	near(t, "the safe power at 35 °C", SafeKW(tank, planner.State{35}, hour(0), 0), 0.5)
	near(t, "the safe power at 60 °C", SafeKW(tank, planner.State{60}, hour(0), 2), 1)
}

func TestComfortRangeOfAPlan(t *testing.T) {
	cases := []struct {
		name         string
		cooled, live bool
		slot         int
		lo, hi       float64
	}{
		{name: "heating", lo: 21, hi: 26},
		{name: "heating at the end", slot: 1, lo: 23, hi: 26},
		{name: "heating at the end of a lived day", slot: 1, live: true, lo: 20.2, hi: 26},
		{name: "cooling", cooled: true, lo: 20, hi: 25},
		{name: "cooling at the end", cooled: true, slot: 1, lo: 20, hi: 23},
	}
	for _, c := range cases {
		comfort := Comfort{MinC: 20, MaxC: 26, FinalC: 23, ReserveK: 1, Cooled: c.cooled}
		lo, hi := comfort.plannedRange(&planner.Model{Horizon: hours(oneDay, 0, 2), Live: c.live}, c.slot)
		allNear(t, "the range for "+c.name, []float64{lo, hi}, c.lo, c.hi)
	}
}

func TestTankReportsOnlyNoticeableMisses(t *testing.T) {
	tank := newTank(0)
	tank.FinalC = 50
	rest := func(temperatureC float64, at planner.Moment) planner.Outcome {
		return tank.Step(planner.State{temperatureC}, at, 0)
	}

	checkMisses(t, "water at 39.995 °C", rest(39.995, hour(0)))
	checkMisses(t, "cold water within a slot", rest(30, half(0, 0)))
	checkMisses(t, "cold water", rest(38, hour(0)), planner.Miss{Limit: "min_c", By: 2, Unit: "K"})
	checkMisses(t, "hot water", rest(73, hour(0)), planner.Miss{Limit: "max_c", By: 3, Unit: "K"})
	checkMisses(t, "the last slot", rest(45, hour(lastHour)), planner.Miss{Limit: "final_c", By: 5, Unit: "K"})
}
