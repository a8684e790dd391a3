package sim

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Each of these tests replays a plan through equations of its own, in small steps.

const (
	hourly  = winter + "step: 1h\n"
	sunny   = "{name: pv, type: generator, power_kw: [0, 0, 3, 30, 36, 12, 0, 0]}, {name: base, type: load, power_kw: 6}"
	cooler  = `{name: d, type: air_conditioner, power_kw: 3, cop: 3, cools: room, links: [{between: [room, outside], resistance_k_per_w: 0.004}], nodes: [{name: room, capacity_j_per_k: 2e7, initial_c: 24, gain_w: 9000, min_c: 20, max_c: {value: 28, except: [{from: "08:00", until: "20:00", value: 24}]}}]}`
	kinetic = "{name: d, type: kinetic_battery, capacity_kwh: 20, min_kwh: 2, initial_kwh: 8, charge_kw: 15, discharge_kw: 15, charge_efficiency: 0.9, discharge_efficiency: 0.8, available_share: 0.3, rate_per_h: 0.4}"
	h2      = "{name: d, type: hydrogen, tank_kg: 3, initial_kg: 0.2, electrolyser_kw: 20, electrolyser_min_kw: 8, electrolyser_kwh_per_kg: 50, compressor_kwh_per_kg: 2, fuel_cell_kw: 5, fuel_cell_kwh_per_kg: 18, electrolyser_wear_per_kwh: 0.01, fuel_cell_wear_per_kwh: 0.03, local_only: true}"
	zones   = `{name: d, type: state_space, initial: [20, 19], a: [[-0.3, 0.1], [0.1, -0.2]], b: [[0.5, 0], [0, 0.8]], e: [[0.2, 1], [0.1, 0]], disturbances: [{weather: temperature_c}, {series: [0, 0.5]}],
       inputs: [{name: one, max: 14, kw: 0.5}, {name: two, max: 6}], outputs: [{name: a, c: [1, 0], min: 19, max: 23, unit: K}, {name: b, c: [0, 1], min: 18, max: 22, unit: K}]}`
	hub = `{name: d, type: hub, stores: [{name: tank, carrier: heat, capacity_kwh: 30, initial_kwh: 10, power_kw: 8, loss_per_h: 0.02}],
       converters: [{name: pump, to: heat, input_kw: 2, efficiency: 3}, {name: boiler, from: fuel, to: heat, input_kw: 10, efficiency: 0.9, fuel_per_kwh: 0.1}, {name: chiller, to: cooling, input_kw: 4, efficiency: 2}],
       demands: [{name: water, carrier: heat, power_kw: [1, 6, 2]}, {name: servers, carrier: cooling, power_kw: 3}],
       buildings: [{name: hall, initial: [21], a: [[-0.05]], b: [[0.2]], inputs: [{name: floor, carrier: heat, max: 12}], outputs: [{name: air, c: [1], min: 20, max: 23, unit: K}]}]}`
	park = `{name: d, type: car_park, capacity_kwh: 50, min_kwh: 10, charge_kw: 7, discharge_kw: 5, charge_efficiency: 0.9, discharge_efficiency: 0.9, cars: [
       {name: a, arrive: "02:00", depart: "14:00", arrival_kwh: 20, departure_kwh: 40}, {name: b, arrive: "05:00", depart: "22:00", arrival_kwh: 15, departure_kwh: 45},
       {name: brief, arrive: "13:00", depart: "15:00", arrival_kwh: 10, departure_kwh: 40}]}`
)

// details reads one column of details.csv, by quantity.
func (o outcome) details(column string) map[string][]float64 {
	rows := testkit.Must(csv.NewReader(strings.NewReader(string(testkit.Must(os.ReadFile(filepath.Join(o.dir, "details.csv")))))).ReadAll())
	values := map[string][]float64{}
	for _, row := range rows[1:] {
		values[row[3]] = append(values[row[3]], testkit.Must(strconv.ParseFloat(row[slices.Index(rows[0], column)], 64)))
	}
	return values
}

// anHour calls step for each second, with its length in hours.
func anHour(step func(dt float64)) {
	for range 3600 {
		step(1.0 / 3600)
	}
}

func between(t *testing.T, what string, got, lo, hi float64) {
	t.Helper()
	near(t, what, got, (lo+hi)/2, (hi-lo)/2+0.01)
}

func TestCoolingKeepsItsSchedule(t *testing.T) {
	out, room := plan(t, hourly+evening+home(cooler)), 24.0
	for hour, kW := range out.powers["m/d"] {
		anHour(func(dt float64) { room += 3600 * dt * (9000 - room/0.004 - 3000*kW) / 2e7 })
		near(t, "the room", out.states["m/d"][hour], room, 0.002)
		between(t, "the room", room, 20, map[bool]float64{true: 24, false: 28}[hour >= 8 && hour < 20])
	}
	if out.misses(t); slices.Max(out.states["m/d"]) < 24.5 || slices.Min(out.states["m/d"]) > 23 {
		t.Errorf("the plan uses no setback or no precooling: %v", out.states["m/d"])
	}
}

func TestKineticBatteryFollowsItsWells(t *testing.T) {
	out, available, bound := plan(t, hourly+evening+home(kinetic, "{name: base, type: load, power_kw: 12}")), 2.4, 5.6
	wells := out.details("planned")["available_kwh"]
	for hour, kW := range out.powers["m/d"] {
		anHour(func(dt float64) {
			across := 0.4 * 0.3 * 0.7 * (bound/0.7 - available/0.3)
			available, bound = available+dt*(across+min(0.9*kW, kW/0.8)), bound-dt*across
		})
		near(t, "the charge", out.states["m/d"][hour], available+bound, 0.002)
		near(t, "the available well", wells[hour], available, 0.002)
		between(t, "the available well", available, 0, 6)
	}
	if out.misses(t); slices.Min(wells) > 0.01 || slices.Max(wells) < 5.99 {
		t.Errorf("the available well never limits the plan: %v", wells)
	}
}

func TestHydrogenKeepsToTheSurplus(t *testing.T) {
	out, kg, wear := plan(t, hourly+evening+home(h2, sunny)), 0.2, 0.0
	for hour, kW := range out.powers["m/d"] {
		surplus := -out.powers["m/pv"][hour] - 6
		between(t, "the power", kW, max(-5, min(0, surplus)), max(0, surplus))
		if kW > 0.01 {
			electrolyser := kW * 50 / 52
			between(t, "the electrolyser", electrolyser, 8, 20)
			kg, wear = kg+electrolyser/50, wear+0.01*electrolyser
		} else {
			kg, wear = kg+kW/18, wear-0.03*kW
		}
		near(t, "the tank", out.states["m/d"][hour]/33.33, kg, 0.001)
		between(t, "the tank", kg, 0, 3)
	}
	near(t, "the wear", out.OwnCost, wear, 0.001)
	if out.misses(t); wear < 1 {
		t.Errorf("hydrogen is hardly used: %v", out.powers["m/d"])
	}
}

func TestLocalBatteryBesideAFlexibleLoad(t *testing.T) {
	car := `{name: car, type: ev, capacity_kwh: 200, charge_kw: 40, arrive: "09:00", depart: "20:00", arrival_kwh: 0, departure_kwh: 190}`
	store := "{name: d, type: battery, capacity_kwh: 40, initial_kwh: 10, final_kwh: 0, charge_kw: 20, discharge_kw: 20, local_only: true}"
	out := plan(t, hourly+evening+home(store, car, sunny))
	for hour, kW := range out.powers["m/d"] {
		others := out.powers["m/pv"][hour] + 6 + out.powers["m/car"][hour]
		between(t, "the power", kW, min(0, -others), max(0, -others))
	}
	if out.misses(t); slices.Max(out.powers["m/d"]) < 1 || out.Cost >= plan(t, hourly+evening+home(car, sunny)).Cost-3 {
		t.Errorf("the battery is of no use: %v", out.powers["m/d"])
	}
}

func TestStateSpaceFollowsItsMatrices(t *testing.T) {
	out, a, b := plan(t, hourly+evening+home(zones)), 20.0, 19.0
	d := out.details("planned")
	for hour, kW := range out.powers["m/d"] {
		one, two := d["one.electricity_kw"][hour]/0.5, d["two.electricity_kw"][hour]
		anHour(func(dt float64) { a, b = a+dt*(-0.3*a+0.1*b+0.5*one+0.5*float64(hour/12)), b+dt*(0.1*a-0.2*b+0.8*two) })
		near(t, "the power", kW, 0.5*one+two, 1e-4)
		near(t, "the first output", out.states["m/d"][hour], a, 0.002)
		between(t, "the first zone", a, 19, 23)
		between(t, "the second zone", b, 18, 22)
	}
	out.misses(t)

	// Four steps of a quarter-hour make the hour.
	out, x := plan(t, hourly+evening+home("{name: d, type: state_space, step: 15m, initial: [1], a: [[0.9]], b: [[0.2]], inputs: [{name: u, max: 3}], outputs: [{name: y, c: [1], min: 1, max: 4}]}")), 1.0
	for hour, kW := range out.powers["m/d"] {
		for range 4 {
			x = 0.9*x + 0.2*kW
		}
		near(t, "the discrete state", out.states["m/d"][hour], x, 1e-4)
	}
}

func TestHubBalancesClose(t *testing.T) {
	s := parse(hourly + evening + home(hub))
	for column, out := range map[string]outcome{"planned": simulate(t, Plan, s, Options{}), "actual": simulate(t, Run, s, Options{Tracking: agent.TrackLocal, ForecastError: 1})} {
		d, tank, hall := out.details(column), 10.0, 21.0
		for hour := range 24 {
			pump, fuel, chiller, stored := d["pump.electricity_kw"][hour], d["boiler.fuel_kw"][hour], d["chiller.electricity_kw"][hour], d["tank.heat_kw"][hour]
			near(t, column+" heat", 3*pump+0.9*fuel, stored+d["water.heat_kw"][hour]+d["hall.floor.heat_kw"][hour], 1e-4)
			near(t, column+" cooling", 2*chiller, d["servers.cooling_kw"][hour], 1e-4)
			anHour(func(dt float64) {
				tank, hall = tank+dt*(stored-0.02*tank), hall+dt*(0.2*d["hall.floor.heat_kw"][hour]-0.05*hall)
			})
			near(t, column+" tank", d["tank.charge_kwh"][hour], tank, 0.05)
			near(t, column+" hall", d["hall.air.value"][hour], hall, 0.002)
			if between(t, "the hall", hall, 20, 23); column == "planned" {
				near(t, "electricity", out.powers["m/d"][hour], pump+chiller, 1e-4)
				near(t, "the hot water", d["water.heat_kw"][hour], []float64{1, 6, 2}[hour/8], 1e-3)
			}
		}
		near(t, "the fuel's cost", out.OwnCost, 0.1*floats.Sum(out.details("planned")["boiler.fuel_kw"]), 1e-4)
		if out.misses(t); out.OwnCost < 0.1 {
			t.Error("the boiler is never used")
		}
	}
	plan(t, hourly+evening+home(strings.Replace(hub, "power_kw: 3}", "power_kw: 9}", 1))).misses(t, "servers.power_kw")
}

func TestEveryCarThatCanBeChargedIs(t *testing.T) {
	s := parse(hourly + evening + home(park, "{name: base, type: load, power_kw: 8}"))
	out := simulate(t, Plan, s, Options{})
	d := out.details("planned")
	for car, stay := range map[string][4]float64{"a": {2, 14, 20, 40}, "b": {5, 22, 15, 45}, "brief": {13, 15, 10, 10 + 2*7*0.9}} {
		kWh := stay[2]
		for hour, kW := range d[car+".power_kw"] {
			if kWh += min(0.9*kW, kW/0.9); float64(hour) < stay[0] || float64(hour) >= stay[1] {
				near(t, "a car that is away", kW, 0, 0)
			}
			between(t, "a charger", kW, -5, 7)
			between(t, "a car", kWh, 10, 50)
			out.powers["m/d"][hour] -= kW
		}
		near(t, car+" as it leaves", kWh, stay[3], 0.01)
	}
	near(t, "the power that no car takes", floats.Norm(out.powers["m/d"], math.Inf(1)), 0, 1e-4)
	out.misses(t, "brief.departure_kwh")
	for _, tracking := range []agent.Tracking{agent.TrackNone, agent.TrackLocal} {
		for _, v := range simulate(t, Run, s, Options{Tracking: tracking, ForecastError: 2}).Tracking.Violations {
			if v.Limit != "brief.departure_kwh" {
				t.Errorf("with %s tracking: %+v", tracking, v)
			}
		}
	}
}

// agreesWithHiGHS holds a day's cost and bound against the optimum of its MPS file.
func agreesWithHiGHS(t *testing.T, name, text string, within float64) {
	t.Helper()
	s := parse(text)
	out, optimum := simulate(t, Plan, s, Options{}), testkit.HiGHS(t, export(t, s, "", true))[0]
	size := math.Abs(optimum.Objective)
	if optimum.Status != "optimal" || out.NoBound != "" || out.LowerBound > optimum.Objective+2e-4*size || out.Cost < optimum.Objective-3e-4*size || out.Cost > optimum.Objective+within*size {
		t.Errorf("%s: bound %v, optimum %v, cost %v", name, out.LowerBound, optimum, out.Cost)
	}
}

func TestSystemsAgreeWithHiGHS(t *testing.T) {
	for name, device := range map[string]string{"cooling": cooler, "kinetic": kinetic, "hydrogen": h2, "state space": zones, "hub": hub, "car park": park} {
		// A park's file is that of its one battery, which the cars cannot quite follow.
		within := map[bool]float64{false: 0.005, true: 0.05}[device == park]
		agreesWithHiGHS(t, name, hourly+evening+home(device, sunny)+fmt.Sprintf("  - {name: other, devices: [%s, {name: base, type: load, power_kw: 9}]}\n", kinetic), within)
	}
}
