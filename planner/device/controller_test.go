package device

import (
	"math"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// ruledHouse is a building with its states, whose policy decides once an hour.
type ruledHouse struct {
	controller *Controller
	states     []planner.State
}

func newRuledHouse(policy Policy, devices ...planner.Device) ruledHouse {
	controller := &Controller{Label: "controller", Policy: policy, Period: time.Hour, Devices: devices}
	states := planner.Building{Devices: devices}.Start(oneDay)
	return ruledHouse{controller: controller, states: append(states, controller.Start(oneDay))}
}

// setpointsAt gives the devices' set-points for a minute of oneDay. It steps no device.
func (h ruledHouse) setpointsAt(minute int) []float64 {
	at := hour(minute / 60)
	at.From = time.Duration(minute) * time.Minute
	at.Length = time.Minute
	return h.controller.Control(h.states, at)[:len(h.controller.Devices)]
}

func TestSurplusGoesToTheEmptiestTankAndThenToBatteries(t *testing.T) {
	cases := []struct {
		name           string
		loadKW, coldC  float64
		warmKW, coldKW float64
		batteryKW      float64
	}{
		{name: "a small surplus", loadKW: -1, coldC: 45, coldKW: 1},
		{name: "a larger surplus", loadKW: -2.3, coldC: 45, coldKW: 2, warmKW: 0.3},
		{name: "a surplus that fills the warm tank", loadKW: -4, coldC: 45, coldKW: 2, warmKW: 0.5, batteryKW: 1.5},
		{name: "a deficit", loadKW: 1, coldC: 45, batteryKW: -1},
		{name: "a tank at its limit", loadKW: -0.5, coldC: 40, coldKW: 2, batteryKW: -1.5},
	}
	for _, c := range cases {
		policy := &Surplus{Batteries: true}
		house := newRuledHouse(policy, newLoad(c.loadKW), newTank(65), newTank(c.coldC), newBattery(lossless(), 5))
		allNear(t, "the set-points for "+c.name, house.setpointsAt(0), 0, c.warmKW, c.coldKW, c.batteryKW)
	}
}

func TestTankRecoversUntilItIsAboveTheHysteresis(t *testing.T) {
	house := newRuledHouse(&Surplus{HysteresisK: 5}, newTank(0))

	var powerKW []float64
	for i, temperatureC := range []float64{50, 43, 40, 43, 46, 43} {
		house.states[0][tankTemperature] = temperatureC
		powerKW = append(powerKW, house.setpointsAt(60 * i)[0])
	}
	allNear(t, "the tank's set-points", powerKW, 0, 0, 2, 2, 0, 0)
}

func TestDetailedSurplusCountsEfficiencies(t *testing.T) {
	tank := newTank(65)
	tank.Efficiency = 0.5
	devices := []planner.Device{newLoad(-9), tank, newBattery(lossy(), 9)}

	simple := newRuledHouse(&Surplus{Batteries: true}, devices...)
	allNear(t, "the simple set-points", simple.setpointsAt(0), 0, 0.5, 1)

	detailed := newRuledHouse(&Surplus{Batteries: true, Detailed: true}, devices...)
	allNear(t, "the detailed set-points", detailed.setpointsAt(0), 0, 1, 1.25)
}

func TestBatteryRampsTowardTheExpectedSurplus(t *testing.T) {
	policy := &Surplus{Batteries: true, Expected: series(0.5, 1.5)}
	house := newRuledHouse(policy, newLoad(-0.4), newBattery(lossless(), 5))
	house.controller.Period = 2 * time.Hour

	near(t, "the set-point at the start", house.setpointsAt(0)[1], 0.4)
	near(t, "the set-point after a quarter of the period", house.setpointsAt(30)[1], 0.65)
}

func TestPriceThresholdTradesAroundTheDaysMean(t *testing.T) {
	var price []float64
	for range 8 {
		price = append(price, 0.1, 0.2, 0.3)
	}
	house := newRuledHouse(&PriceThreshold{Price: price}, newBattery(lossless(), 5), newHydrogen(lossless(), 5))

	allNear(t, "the set-points under the mean", house.setpointsAt(0), 2, 0)
	allNear(t, "the set-points at the mean", house.setpointsAt(60), 0, 0)
	allNear(t, "the set-points over the mean", house.setpointsAt(120), -2, 0)
}

func TestHydrogenGoesFirstFromAFullOrEmptyBatteryUntilTheBandIsLeft(t *testing.T) {
	steps := []struct {
		name                  string
		levelKWh, loadKW      float64
		batteryKW, hydrogenKW float64
	}{
		{name: "nearly full", levelKWh: 9, loadKW: -1, batteryKW: 1},
		{name: "full", levelKWh: 10, loadKW: -1, hydrogenKW: 1},
		{name: "within the band, in a deficit", levelKWh: 9, loadKW: 1, batteryKW: -1},
		{name: "within the band, in a surplus", levelKWh: 9, loadKW: -1, hydrogenKW: 1},
		{name: "under the band", levelKWh: 7, loadKW: -1, batteryKW: 1},
		{name: "empty", levelKWh: 0, loadKW: 1, hydrogenKW: -1},
		{name: "within the lower band", levelKWh: 1.5, loadKW: 1, hydrogenKW: -1},
		{name: "over the lower band", levelKWh: 3, loadKW: 1, batteryKW: -1},
	}
	load := newLoad(0)
	house := newRuledHouse(&BatteryFirst{Band: 0.2}, load, newBattery(lossless(), 0), newHydrogen(lossless(), 5))
	for i, step := range steps {
		load.PowerKW = series(step.loadKW)
		house.states[1][batteryLevel] = step.levelKWh

		got := house.setpointsAt(60 * i)
		allNear(t, "the set-points when the battery is "+step.name, got, 0, step.batteryKW, step.hydrogenKW)
	}
}

func TestHydrogenWithNoBatteryFollowsTheSurplusAboveItsMinimum(t *testing.T) {
	hydrogen := newHydrogen(lossless(), 5)
	hydrogen.MinChargeKW = 1
	house := newRuledHouse(&BatteryFirst{Band: 0.2}, newLoad(-1.5, 1, -0.5), hydrogen)

	near(t, "the set-point in a surplus", house.setpointsAt(0)[1], 1.5)
	near(t, "the set-point in a deficit", house.setpointsAt(60)[1], -1)
	near(t, "the set-point in a small surplus", house.setpointsAt(120)[1], 0)
}

func TestControllersStateStaysFinite(t *testing.T) {
	// The generator's rule asks for −Inf, which JSON cannot store.
	generator := &Generator{Available: steady(1), Curtailable: true}
	house := newRuledHouse(&Surplus{Batteries: true}, generator, newBattery(lossless(), 5))
	near(t, "the battery's set-point", house.setpointsAt(0)[1], 1)

	for _, value := range house.states[2] {
		if math.IsInf(value, 0) {
			t.Fatalf("the controller's state is %v", house.states[2])
		}
	}
}
