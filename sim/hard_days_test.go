package sim

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// These are inputs that planners often get wrong. A slot is a quarter-hour unless a test says otherwise.

const (
	slotsPerHour = 4
	slotsPerDay  = 24 * slotsPerHour
	// twoWatts is the tolerance for a power, as plans are in whole watts.
	twoWatts = 2e-3
)

// hours are the slots from one full hour to another.
func hours(values []float64, from, until int) []float64 {
	return values[from*slotsPerHour : until*slotsPerHour]
}

func energyKWh(powersKW []float64) float64 {
	return floats.Sum(powersKW) / slotsPerHour
}

func TestClocksChange(t *testing.T) {
	cases := []struct {
		date            string
		slots, noonSlot int
	}{
		{date: "2025-03-30", slots: 92, noonSlot: 44},
		{date: "2025-10-26", slots: 100, noonSlot: 52},
	}
	atNoon := job("[1]", "15m", "12:00", "12:15")
	for _, c := range cases {
		out := plan(t, change(winter, "2025-01-15", c.date)+dearEvening+home(atNoon))
		if out.Slots != c.slots {
			t.Errorf("%s has %d slots, want %d", c.date, out.Slots, c.slots)
		}
		noonSlot := slices.Index(out.powers["m/d"], 1)
		if noonSlot != c.noonSlot {
			t.Errorf("on %s noon is slot %d, want %d", c.date, noonSlot, c.noonSlot)
		}
	}
}

func TestColdStartsRecoverAtFullPower(t *testing.T) {
	deviceByLimit := map[string]string{
		"min_kwh": `{name: d, type: battery, capacity_kwh: 10, min_kwh: 4, initial_kwh: 0,
			charge_kw: 2, discharge_kw: 2}`,
		"min_c": `{name: d, type: water_heater, volume_l: 200, power_kw: 2, loss_w_per_k: 2, ambient_c: 18,
			inlet_c: 10, draw_l_per_h: 1, initial_c: 20, min_c: 50, max_c: 70}`,
		"room.min_c": `{name: d, type: heat_pump, power_kw: 2, cop: 3, heats: room,
			nodes: [{name: room, capacity_j_per_k: 1e7, initial_c: 14, min_c: 20}],
			links: [{between: [room, outside], resistance_k_per_w: 0.01}]}`,
	}
	for limit, device := range deviceByLimit {
		out := plan(t, winter+dearEvening+home(device))
		out.wantViolations(t, limit)
		testkit.Near(t, limit+": the least power of the first 6 slots", slices.Min(out.powers["m/d"][:6]), 2, twoWatts)
	}
}

func TestUnreachableTargetSparesTheOthers(t *testing.T) {
	// Two hours at 3 kW give 6 of the 40 kWh that the car wants.
	const car = `{name: d, type: ev, capacity_kwh: 60, charge_kw: 3,
		arrive: "18:00", depart: "20:00", arrival_kwh: 10, departure_kwh: 50}`
	out := plan(t, winter+dearEvening+home(car)+member("other", job("[1]", "1h", "00:00", "24:00")))
	out.wantViolations(t, "departure_kwh")
	testkit.Near(t, "the shortfall", out.Violations[0].Worst, 34, 0.01)
	testkit.Near(t, "the least power while plugged in", slices.Min(hours(out.powers["m/d"], 18, 20)), 3, twoWatts)
	testkit.Near(t, "the other's energy in the cheap hours", energyKWh(hours(out.powers["other/d"], 6, 12)), 1, 1e-6)
}

// Charging and discharging at once would burn energy for money, but no net power shows it.
func TestFullBatteryAtNegativePricesReplays(t *testing.T) {
	const full = `{name: d, type: battery, capacity_kwh: 5, initial_kwh: 5, charge_kw: 4, discharge_kw: 4,
		charge_efficiency: 0.9, discharge_efficiency: 0.8}`
	out := plan(t, winter+"tariff: {import_per_kwh: -0.1, export_per_kwh: -0.1}\n"+home(full))

	chargeKWh := 5.0
	for slot, kW := range out.powers["m/d"] {
		chargeKWh += (0.9*max(kW, 0) + min(kW, 0)/0.8) / slotsPerHour
		testkit.Near(t, "the listed charge", out.states["m/d"][slot], chargeKWh, 1e-3)
		testkit.Near(t, "the replayed charge", chargeKWh, 2.5, 2.501)
	}
	if out.Cost > -1 {
		t.Errorf("cycling earns money, and the cost is %v", out.Cost)
	}
}

func TestNothingIsExportedAtNegativePrices(t *testing.T) {
	const tariff = "tariff: {import_per_kwh: 0.2, export_per_kwh: [0.05, -0.05]}\n"
	out := plan(t, winter+tariff+home("{name: d, type: generator, power_kw: 5, curtailable: true}", baseLoad(1)))
	powers := out.powers["m/d"]
	testkit.Near(t, "the morning's least production", -slices.Max(hours(powers, 0, 12)), 5, twoWatts)
	testkit.Near(t, "the afternoon's most production", -slices.Min(hours(powers, 12, 24)), 1, twoWatts)
}

func TestJobOfFiftyMinutesKeepsItsEnergy(t *testing.T) {
	out := plan(t, winter+dearEvening+home(job("[2, 2, 0.3, 0.3, 0.5]", "10m", "09:00", "21:00")))
	testkit.Near(t, "the energy", energyKWh(out.powers["m/d"]), 5.1/6, 1e-4)
}

func TestJobThatFillsItsWindowRuns(t *testing.T) {
	out := plan(t, winter+dearEvening+home(job("[1, 2]", "30m", "10:00", "11:00")))
	// Slot 40 starts at 10:00.
	got := out.powers["m/d"][39:45]
	if !slices.Equal(got, []float64{0, 1, 1, 2, 2, 0}) {
		t.Errorf("the job ran as %v", got)
	}
}

func TestJobLongerThanItsWindowIsAnError(t *testing.T) {
	text := winter + dearEvening + home(job("[1, 2]", "31m", "10:00", "11:00"))
	file := testkit.Must(scenario.Parse("test.yaml", []byte(text)))
	_, err := file.Build(scenario.Variant{})

	const want = `test.yaml:8: member "m", device "d": the job takes 1h2m`
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want %s", err, want)
	}
}

func TestJobKeepsRunningAcrossAReplan(t *testing.T) {
	out := plan(t, winter+"days: 2\n"+dearEvening+home(job("[1, 2, 3, 4]", "30m", "23:00", "01:00")))
	// Slot 92 starts at 23:00.
	got := out.powers["m/d"][91:101]
	if !slices.Equal(got, []float64{0, 1, 1, 2, 2, 3, 3, 4, 4, 0}) {
		t.Errorf("the job ran as %v", got)
	}
}

func TestOvernightChargeCarriesOver(t *testing.T) {
	const cheapEvening = "tariff: {import_per_kwh: {daily: [0.3, 0.3, 0.3, 0.1]}}\n"
	out := plan(t, winter+"days: 3\n"+cheapEvening+home(overnightCar))
	out.wantViolations(t)

	// A state is that at the end of its slot.
	charge := out.states["m/car"]
	for _, midnight := range []int{slotsPerDay, 2 * slotsPerDay} {
		testkit.Near(t, "the charge at midnight", charge[midnight-1], 50, 0.2)
		testkit.Near(t, "the charge at 07:00", charge[midnight+7*slotsPerHour-1], 50, 0.01)
	}
}

func TestChargerIsOffOrAtItsMinimum(t *testing.T) {
	// The quadratic price rewards a low, even power.
	const tariff = "tariff: {import_per_kwh: 0.2, quadratic_per_kw2h: 0.05}\n"
	out := plan(t, winter+tariff+home(change(overnightCar, "charge_kw: 7", "charge_kw: 11, min_charge_kw: 6")))
	out.wantViolations(t)
	for slot, kW := range out.powers["m/car"] {
		if kW > 0 && kW < 6 {
			t.Errorf("in slot %d the charger ran at %v kW, under its minimum of 6", slot, kW)
		}
	}
}

func TestLeakDoesNotDependOnTheStep(t *testing.T) {
	const idle = `{name: d, type: battery, capacity_kwh: 10, initial_kwh: 10, final_kwh: 0,
		charge_kw: 0, discharge_kw: 0, self_discharge_per_h: 0.01}`
	// That is 10 × 0.99²⁴.
	const wantKWh = 7.85678
	for _, step := range []string{"15m", "1h"} {
		charge := plan(t, winter+"step: "+step+"\n"+dearEvening+home(idle)).states["m/d"]
		testkit.Near(t, "the final charge at "+step, charge[len(charge)-1], wantKWh, 1e-4)
	}
}

func TestHugeLoadAsksForItsUnit(t *testing.T) {
	warnings := parse(winter + dearEvening + home(baseLoad(3000))).Warnings
	if len(warnings) != 1 || !strings.Contains(warnings[0], "is its unit W?") {
		t.Errorf("the warnings are %v, want one about the unit", warnings)
	}
}

// summary.json cannot be written with a NaN in it, so any division by zero fails here.
func TestOneMemberWithNothingToDecide(t *testing.T) {
	costByDevice := map[string]float64{
		"{name: d, type: load, power_kw: 1}":      6,
		"{name: d, type: generator, power_kw: 1}": -0.48,
		"{name: d, type: load, power_kw: 0}":      0,
	}
	for device, cost := range costByDevice {
		s := parse(hourly + dearEvening + home(device))
		for name, protocol := range protocols {
			for _, simulation := range []Simulation{Plan, Run} {
				out := simulate(t, simulation, s, Options{Protocol: protocol, Tracking: agent.TrackCommunity})
				testkit.Near(t, "the cost of "+device+" by "+name, out.Cost, cost, 1e-9)
				testkit.Near(t, "the gap of "+device+" by "+name, out.Gap, 0, 1e-5)
			}
		}
	}
}
