package sim

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Each of these tests takes a device from its keys to its plan, and replays that plan
// through equations of its own, in small steps.

// anHour calls step for each second of an hour, with its length in hours.
func anHour(step func(dt float64)) {
	const seconds = 3600
	for range seconds {
		step(1.0 / seconds)
	}
}

const airConditioner = `{name: d, type: air_conditioner, power_kw: 3, cop: 3, cools: room,
	links: [{between: [room, outside], resistance_k_per_w: 0.004}],
	nodes: [{name: room, capacity_j_per_k: 2e7, initial_c: 24, gain_w: 9000, min_c: 20,
		max_c: {value: 28, except: [{from: "08:00", until: "20:00", value: 24}]}}]}`

func TestCoolingKeepsItsSchedule(t *testing.T) {
	out := plan(t, hourly+dearEvening+home(airConditioner))
	out.wantViolations(t)
	listedC := out.states["m/d"]

	roomC := 24.0
	for hour, kW := range out.powers["m/d"] {
		anHour(func(dt float64) {
			heatW := 9000 - roomC/0.004 - 3000*kW
			roomC += 3600 * dt * heatW / 2e7
		})
		maxC := 28.0
		if hour >= 8 && hour < 20 {
			maxC = 24
		}
		testkit.Near(t, "the listed temperature", listedC[hour], roomC, 0.002)
		between(t, "the room", roomC, 20, maxC)
	}
	if slices.Max(listedC) < 24.5 || slices.Min(listedC) > 23 {
		t.Errorf("the plan uses no setback or no precooling: %v", listedC)
	}
}

const kineticBattery = `{name: d, type: kinetic_battery, capacity_kwh: 20, min_kwh: 2, initial_kwh: 8,
	charge_kw: 15, discharge_kw: 15, charge_efficiency: 0.9, discharge_efficiency: 0.8,
	available_share: 0.3, rate_per_h: 0.4}`

func TestKineticBatteryFollowsItsWells(t *testing.T) {
	out := plan(t, hourly+dearEvening+home(kineticBattery, baseLoad(12)))
	out.wantViolations(t)
	listedAvailable := out.details("planned")["available_kwh"]

	available := 0.3 * 8
	bound := 0.7 * 8
	for hour, kW := range out.powers["m/d"] {
		storedKW := min(0.9*kW, kW/0.8)
		anHour(func(dt float64) {
			acrossKW := 0.4 * 0.3 * 0.7 * (bound/0.7 - available/0.3)
			available += dt * (acrossKW + storedKW)
			bound -= dt * acrossKW
		})
		testkit.Near(t, "the listed charge", out.states["m/d"][hour], available+bound, 0.002)
		testkit.Near(t, "the listed available well", listedAvailable[hour], available, 0.002)
		between(t, "the available well", available, 0, 6)
	}
	if slices.Min(listedAvailable) > 0.01 || slices.Max(listedAvailable) < 5.99 {
		t.Errorf("the available well never limits the plan: %v", listedAvailable)
	}
}

const hydrogenStore = `{name: d, type: hydrogen, tank_kg: 3, initial_kg: 0.2, local_only: true,
	electrolyser_kw: 20, electrolyser_min_kw: 8, electrolyser_kwh_per_kg: 50, compressor_kwh_per_kg: 2,
	fuel_cell_kw: 5, fuel_cell_kwh_per_kg: 18, electrolyser_wear_per_kwh: 0.01, fuel_cell_wear_per_kwh: 0.03}`

func TestHydrogenKeepsToTheSurplus(t *testing.T) {
	// A state is listed in kWh, at hydrogen's lower heating value.
	const kWhPerKg = 33.33
	out := plan(t, hourly+dearEvening+home(hydrogenStore, sunnyHouse))
	out.wantViolations(t)

	tankKg := 0.2
	wear := 0.0
	for hour, kW := range out.powers["m/d"] {
		surplusKW := -out.powers["m/pv"][hour] - out.powers["m/base"][hour]
		between(t, "the power", kW, max(-5, min(0, surplusKW)), max(0, surplusKW))
		if kW > 0.01 {
			// The compressor takes 2 of each 52 kWh.
			electrolyserKW := kW * 50 / 52
			between(t, "the electrolyser", electrolyserKW, 8, 20)
			tankKg += electrolyserKW / 50
			wear += 0.01 * electrolyserKW
		} else {
			tankKg += kW / 18
			wear -= 0.03 * kW
		}
		testkit.Near(t, "the listed tank", out.states["m/d"][hour]/kWhPerKg, tankKg, 0.001)
		between(t, "the tank", tankKg, 0, 3)
	}
	testkit.Near(t, "the wear", out.OwnCost, wear, 0.001)
	if wear < 1 {
		t.Errorf("hydrogen is hardly used: %v", out.powers["m/d"])
	}
}

func TestLocalBatteryBesideAFlexibleLoad(t *testing.T) {
	const car = `{name: car, type: ev, capacity_kwh: 200, charge_kw: 40,
		arrive: "09:00", depart: "20:00", arrival_kwh: 0, departure_kwh: 190}`
	const localBattery = `{name: d, type: battery, capacity_kwh: 40, initial_kwh: 10, final_kwh: 0,
		charge_kw: 20, discharge_kw: 20, local_only: true}`
	out := plan(t, hourly+dearEvening+home(localBattery, car, sunnyHouse))
	out.wantViolations(t)

	for hour, kW := range out.powers["m/d"] {
		othersKW := out.powers["m/pv"][hour] + out.powers["m/base"][hour] + out.powers["m/car"][hour]
		between(t, "the power", kW, min(0, -othersKW), max(0, -othersKW))
	}
	costWithout := plan(t, hourly+dearEvening+home(car, sunnyHouse)).Cost
	if slices.Max(out.powers["m/d"]) < 1 || out.Cost >= costWithout-3 {
		t.Errorf("the battery is of no use: %v", out.powers["m/d"])
	}
}

const twoZones = `{name: d, type: state_space, initial: [20, 19],
	a: [[-0.3, 0.1], [0.1, -0.2]], b: [[0.5, 0], [0, 0.8]], e: [[0.2, 1], [0.1, 0]],
	disturbances: [{weather: temperature_c}, {series: [0, 0.5]}],
	inputs: [{name: one, max: 14, kw: 0.5}, {name: two, max: 6}],
	outputs: [{name: a, c: [1, 0], min: 19, max: 23, unit: K}, {name: b, c: [0, 1], min: 18, max: 22, unit: K}]}`

func TestStateSpaceFollowsItsMatrices(t *testing.T) {
	out := plan(t, hourly+dearEvening+home(twoZones))
	out.wantViolations(t)
	details := out.details("planned")

	zoneA := 20.0
	zoneB := 19.0
	for hour, kW := range out.powers["m/d"] {
		inputOne := details["one.electricity_kw"][hour] / 0.5
		inputTwo := details["two.electricity_kw"][hour]
		afternoonGain := 0.5 * float64(hour/12)
		anHour(func(dt float64) {
			slopeA := -0.3*zoneA + 0.1*zoneB + 0.5*inputOne + afternoonGain
			slopeB := 0.1*zoneA - 0.2*zoneB + 0.8*inputTwo
			zoneA += dt * slopeA
			zoneB += dt * slopeB
		})
		testkit.Near(t, "the power", kW, 0.5*inputOne+inputTwo, 1e-4)
		testkit.Near(t, "the listed first output", out.states["m/d"][hour], zoneA, 0.002)
		between(t, "the first zone", zoneA, 19, 23)
		between(t, "the second zone", zoneB, 18, 22)
	}
}

func TestDiscreteStateSpaceTakesSeveralStepsInASlot(t *testing.T) {
	const discrete = `{name: d, type: state_space, step: 15m, initial: [1], a: [[0.9]], b: [[0.2]],
		inputs: [{name: u, max: 3}], outputs: [{name: y, c: [1], min: 1, max: 4}]}`
	out := plan(t, hourly+dearEvening+home(discrete))

	state := 1.0
	for hour, kW := range out.powers["m/d"] {
		for range 4 {
			state = 0.9*state + 0.2*kW
		}
		testkit.Near(t, "the listed state", out.states["m/d"][hour], state, 1e-4)
	}
}

const energyHub = `{name: d, type: hub,
	stores: [{name: tank, carrier: heat, capacity_kwh: 30, initial_kwh: 10, power_kw: 8, loss_per_h: 0.02}],
	converters: [
		{name: pump, to: heat, input_kw: 2, efficiency: 3},
		{name: boiler, from: fuel, to: heat, input_kw: 10, efficiency: 0.9, fuel_per_kwh: 0.1},
		{name: chiller, to: cooling, input_kw: 4, efficiency: 2}],
	demands: [{name: water, carrier: heat, power_kw: [1, 6, 2]}, {name: servers, carrier: cooling, power_kw: 3}],
	buildings: [{name: hall, initial: [21], a: [[-0.05]], b: [[0.2]],
		inputs: [{name: floor, carrier: heat, max: 12}],
		outputs: [{name: air, c: [1], min: 20, max: 23, unit: K}]}]}`

// checkHub replays one column of details.csv.
func checkHub(t *testing.T, out outcome, column string) {
	t.Helper()
	out.wantViolations(t)
	details := out.details(column)

	tankKWh := 10.0
	hallC := 21.0
	for hour := range 24 {
		at := func(quantity string) float64 { return details[quantity][hour] }
		heatMadeKW := 3*at("pump.electricity_kw") + 0.9*at("boiler.fuel_kw")
		storedKW := at("tank.heat_kw")
		floorKW := at("hall.floor.heat_kw")
		testkit.Near(t, "the heat made", heatMadeKW, storedKW+at("water.heat_kw")+floorKW, 1e-4)
		testkit.Near(t, "the cooling made", 2*at("chiller.electricity_kw"), at("servers.cooling_kw"), 1e-4)

		anHour(func(dt float64) {
			tankKWh += dt * (storedKW - 0.02*tankKWh)
			hallC += dt * (0.2*floorKW - 0.05*hallC)
		})
		testkit.Near(t, "the listed tank", at("tank.charge_kwh"), tankKWh, 0.05)
		testkit.Near(t, "the listed hall", at("hall.air.value"), hallC, 0.002)
		between(t, "the hall", hallC, 20, 23)
	}

	plannedFuelKWh := floats.Sum(out.details("planned")["boiler.fuel_kw"])
	testkit.Near(t, "the fuel's cost", out.OwnCost, 0.1*plannedFuelKWh, 1e-4)
	if out.OwnCost < 0.1 {
		t.Error("the boiler is never used")
	}
}

func TestHubBalancesCloseAsPlanned(t *testing.T) {
	out := plan(t, hourly+dearEvening+home(energyHub))
	checkHub(t, out, "planned")

	details := out.details("planned")
	hotWaterKW := []float64{1, 6, 2}
	for hour, kW := range out.powers["m/d"] {
		usedKW := details["pump.electricity_kw"][hour] + details["chiller.electricity_kw"][hour]
		testkit.Near(t, "the electricity", kW, usedKW, 1e-4)
		testkit.Near(t, "the hot water", details["water.heat_kw"][hour], hotWaterKW[hour/8], 1e-3)
	}
}

func TestHubBalancesCloseAsLived(t *testing.T) {
	s := parse(hourly + dearEvening + home(energyHub))
	checkHub(t, simulate(t, Run, s, Options{Tracking: agent.TrackLocal, ForecastError: 1}), "actual")
}

func TestHubListsADemandThatItCannotMeet(t *testing.T) {
	// The chiller makes at most 8 kW.
	overloaded := change(energyHub, "power_kw: 3}", "power_kw: 9}")
	plan(t, hourly+dearEvening+home(overloaded)).wantViolations(t, "servers.power_kw")
}

const carPark = `{name: d, type: car_park, capacity_kwh: 50, min_kwh: 10, charge_kw: 7, discharge_kw: 5,
	charge_efficiency: 0.9, discharge_efficiency: 0.9, cars: [
		{name: a, arrive: "02:00", depart: "14:00", arrival_kwh: 20, departure_kwh: 40},
		{name: b, arrive: "05:00", depart: "22:00", arrival_kwh: 15, departure_kwh: 45},
		{name: brief, arrive: "13:00", depart: "15:00", arrival_kwh: 10, departure_kwh: 40}]}`

func TestEveryCarThatCanBeChargedIs(t *testing.T) {
	out := plan(t, hourly+dearEvening+home(carPark, baseLoad(8)))
	out.wantViolations(t, "brief.departure_kwh")
	details := out.details("planned")
	cars := []struct {
		name                string
		arrive, depart      int
		arrivalKWh, wantKWh float64
	}{
		{name: "a", arrive: 2, depart: 14, arrivalKWh: 20, wantKWh: 40},
		{name: "b", arrive: 5, depart: 22, arrivalKWh: 15, wantKWh: 45},
		// Two hours at full power fall short of its target.
		{name: "brief", arrive: 13, depart: 15, arrivalKWh: 10, wantKWh: 10 + 2*7*0.9},
	}

	carsKW := make([]float64, 24)
	for _, car := range cars {
		chargeKWh := car.arrivalKWh
		for hour, kW := range details[car.name+".power_kw"] {
			carsKW[hour] += kW
			chargeKWh += min(0.9*kW, kW/0.9)
			if hour < car.arrive || hour >= car.depart {
				testkit.Near(t, "the power of "+car.name+" while away", kW, 0, 0)
			}
			between(t, "the power of "+car.name, kW, -5, 7)
			between(t, "the charge of "+car.name, chargeKWh, 10, 50)
		}
		testkit.Near(t, "the charge of "+car.name+" as it leaves", chargeKWh, car.wantKWh, 0.01)
	}
	for hour, kW := range out.powers["m/d"] {
		testkit.Near(t, "the park's power", kW, carsKW[hour], 1e-4)
	}
}

func TestCarsAreChargedDespiteForecastErrors(t *testing.T) {
	s := parse(hourly + dearEvening + home(carPark, baseLoad(8)))
	for _, tracking := range []agent.Tracking{agent.TrackNone, agent.TrackLocal} {
		out := simulate(t, Run, s, Options{Tracking: tracking, ForecastError: 2})
		for _, violation := range out.Tracking.Violations {
			if violation.Limit != "brief.departure_kwh" {
				t.Errorf("with %s tracking: %+v", tracking, violation)
			}
		}
	}
}
