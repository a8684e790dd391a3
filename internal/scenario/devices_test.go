package scenario

import (
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

func withSystem(matrices string) string {
	return withDevice("type: state_space, initial: [0], inputs: [{name: u, max: 1}], outputs: [{name: y, c: [1]}], " +
		matrices)
}

const toOutside = "links: [{between: [r, outside], resistance_k_per_w: 0.01}]"

// withRoom has a heat pump or an air conditioner whose one node, r, has the further nodeKeys.
func withRoom(pumpKeys, nodeKeys string) string {
	node := "{name: r, capacity_j_per_k: 1e7, initial_c: 20, " + nodeKeys + "}"
	return withDevice("power_kw: 1, nodes: [" + node + "], " + pumpKeys)
}

func TestFaultsOfDevices(t *testing.T) {
	const (
		heater = "type: heat_pump, cop: 3, heats: r, "
		boiler = "type: hub, converters: [{name: c, to: heat, input_kw: 1, efficiency: 1}]"
		job    = "type: deferrable, profile_kw: [1, 1], profile_step: 1h, "
	)
	checkFaults(t, []fault{
		{withSystem("a: [[0.5]], b: [[1]]"), `:9: member "Müller", device "d": the system is unstable`},
		{withSystem("a: [[-1]], b: [[1, 2]]"), "each row of b needs 1 numbers, one for each input"},
		{withSystem("a: [[-1], [1]], b: [[1]]"), "a needs 1 rows, one for each state in initial"},
		{withSystem("a: [[1]], b: [[1]], step: 20m"), "step must divide the scenario's, which is 15m"},

		{withRoom("type: heat_pump, cop: 3, heats: rr, "+toOutside, ""), `no node "rr"; the nearest is r`},
		{withRoom(heater+"links: [{between: [r, r], resistance_k_per_w: 1}]", ""), "two different nodes"},
		{withRoom(heater+toOutside, "min_c: [18, 23], max_c: [24, 22]"), "min_c (23) is above max_c (22)"},
		{withRoom("type: air_conditioner, cop: {supply_c: 7}, cools: r, "+toOutside, ""), "cop must be a series here"},

		{withDevice(boiler), "a hub needs demands or buildings to serve"},
		{withDevice(boiler + ", demands: [{name: n, carrier: cooling, power_kw: 1}]"), "no converter gives cooling"},
		{withDevice(boiler + ", demands: [{name: c, carrier: heat, power_kw: 1}]"), `demand "c": the name is taken`},

		{withDevice(job + `earliest_start: "08:05", latest_end: "10:05"`), "the job takes 2h, which does not fit"},
		{
			withRun(withDevice(job+`earliest_start: "01:00", latest_end: "03:00"`), "2025-03-29\ndays: 2"),
			"between 01:00 and 03:00 on 2025-03-30",
		},
		{withDevice("type: wind_turbine, peak_kw: 1, rated_m_s: 3"), "cut_in_m_s must be under rated_m_s"},
		{withDevice("type: car_park, capacity_kwh: 1, charge_kw: 1, cars: []"), "needs at least one car"},
	})
}

func TestLikelyMistakesInASeriesAreWarnedOf(t *testing.T) {
	checkOneWarning(t, mustBuild(t, withDevice("type: load, power_kw: 1500")), "is its unit W?")
	checkOneWarning(t, mustBuild(t, withDevice("type: generator, power_kw: [0, -2]")), "does it need scale: -1?")
}

func TestHydrogenIsABatteryOfItsHeatingValue(t *testing.T) {
	h := firstDevice[*device.Hydrogen](t, `type: hydrogen, tank_kg: 10, initial_kg: 2,
        electrolyser_kw: 20, electrolyser_kwh_per_kg: 50, compressor_kwh_per_kg: 5, electrolyser_wear_per_kwh: 0.11,
        fuel_cell_kw: 8, fuel_cell_kwh_per_kg: 16.665`)

	// A kg holds 33.33 kWh and takes 55 to make. The compressor adds a tenth to the power.
	checkNear(t, "the capacity", h.CapacityKWh, 333.3)
	checkNear(t, "the least charge at the end", h.FinalKWh, 66.66)
	checkNear(t, "the charging power", h.ChargeKW, 22)
	checkNear(t, "the charging efficiency", h.ChargeEfficiency, 0.606)
	checkNear(t, "the wear for each kWh at the meter", h.ChargeWear, 0.1)
	checkNear(t, "the discharging efficiency", h.DischargeEfficiency, 0.5)
}

func TestAStayThatTouchesMidnightIsNotOvernight(t *testing.T) {
	const car = "type: ev, capacity_kwh: 50, charge_kw: 7, arrival_kwh: 10, departure_kwh: 40, "
	morning := firstDevice[*device.EV](t, car+`arrive: "24:00", depart: "07:00"`)
	if morning.Arrive != 0 {
		t.Errorf("a car that comes at 24:00 arrives at %s, want 00:00", morning.Arrive)
	}
	evening := firstDevice[*device.EV](t, car+`arrive: "18:00", depart: "00:00"`)
	if evening.Depart != planner.Midnight {
		t.Errorf("a car that goes at 00:00 departs at %s, want 24:00", evening.Depart)
	}
}

func TestAParkedCarsTargetIsAtLeastItsChargeOnArrival(t *testing.T) {
	park := firstDevice[*device.CarPark](t, `type: car_park, capacity_kwh: 50, charge_kw: 7,
        cars: [{name: van, arrive: "08:00", depart: "17:00", arrival_kwh: 30, departure_kwh: 20}]`)
	van := park.Cars[0]
	checkNear(t, "the target", van.DepartureKWh, 30)
	if van.Name() != "d.van" {
		t.Errorf("the car is named %q, want d.van", van.Name())
	}
}

// roomAfterHeating runs a heat pump for the day's first hour, at 10 °C outside.
func roomAfterHeating(t *testing.T, cop string) float64 {
	t.Helper()
	s := mustBuild(t, withRoom("type: heat_pump, heats: r, "+toOutside+", cop: "+cop, "min_c: 18"))
	pump := s.Members[0].Devices[0]
	at := planner.Moment{Calendar: s.Calendar, Length: time.Hour, Conditions: planner.Conditions{TemperatureC: 10}}
	return pump.Step(pump.Start(s.Calendar), at, 1).Level
}

func TestTheCOPIsAFormulaOrASeries(t *testing.T) {
	if roomAfterHeating(t, "3") <= roomAfterHeating(t, "2") {
		t.Fatal("the room does not show the COP")
	}
	numberBySpelling := map[string]string{
		// The formula gives 7.010 − 3.97 + 0.896.
		"{supply_c: 50}":  "3.936",
		"{daily: [2, 4]}": "2",
		"{value: 3}":      "3",
	}
	for spelling, number := range numberBySpelling {
		checkNear(t, "the room with the COP "+spelling, roomAfterHeating(t, spelling), roomAfterHeating(t, number))
	}
}
