package sim

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	winter  = "version: 1\nstart: 2025-01-15\ntimezone: Europe/Zurich\nweather: {temperature_c: 0}\n"
	evening = "tariff: {import_per_kwh: {daily: [0.3, 0.1, 0.2, 0.4]}, export_per_kwh: 0.02}\n"
)

func home(devices ...string) string {
	return "members:\n  - name: m\n    devices: [" + strings.Join(devices, ", ") + "]\n"
}

func job(profile, step, from, until string) string {
	return fmt.Sprintf(`{name: d, type: deferrable, profile_kw: %s, profile_step: %s, earliest_start: %q, latest_end: %q}`, profile, step, from, until)
}

func (o outcome) misses(t *testing.T, limits ...string) {
	t.Helper()
	var got []string
	for _, v := range o.Violations {
		got = append(got, v.Limit)
	}
	if !slices.Equal(got, limits) {
		t.Errorf("violations %v, want %v", o.Violations, limits)
	}
}

func TestClocksChange(t *testing.T) {
	for date, slots := range map[string]int{"2025-03-30": 92, "2025-10-26": 100} {
		out := plan(t, strings.Replace(winter, "2025-01-15", date, 1)+evening+home(job("[1]", "15m", "12:00", "12:15")))
		if at := slices.Index(out.powers["m/d"], 1); out.Slots != slots || at != 48+slots-96 {
			t.Errorf("%s: %d slots, and noon is slot %d", date, out.Slots, at)
		}
	}
}

func TestColdStartsRecoverAtFullPower(t *testing.T) {
	for limit, device := range map[string]string{
		"min_kwh":    "{name: d, type: battery, capacity_kwh: 10, min_kwh: 4, initial_kwh: 0, charge_kw: 2, discharge_kw: 2}",
		"min_c":      "{name: d, type: water_heater, volume_l: 200, power_kw: 2, loss_w_per_k: 2, ambient_c: 18, inlet_c: 10, draw_l_per_h: 1, initial_c: 20, min_c: 50, max_c: 70}",
		"room.min_c": "{name: d, type: heat_pump, power_kw: 2, cop: 3, heats: room, nodes: [{name: room, capacity_j_per_k: 1e7, initial_c: 14, min_c: 20}], links: [{between: [room, outside], resistance_k_per_w: 0.01}]}",
	} {
		out := plan(t, winter+evening+home(device))
		out.misses(t, limit)
		near(t, "the least power of the first 6 slots", slices.Min(out.powers["m/d"][:6]), 2, 2e-3)
	}
}

func TestUnreachableTargetSparesTheOthers(t *testing.T) {
	out := plan(t, winter+evening+home(`{name: d, type: ev, capacity_kwh: 60, charge_kw: 3, arrive: "18:00", depart: "20:00", arrival_kwh: 10, departure_kwh: 50}`)+
		"  - {name: other, devices: ["+job("[1]", "1h", "00:00", "24:00")+"]}")
	out.misses(t, "departure_kwh")
	near(t, "the shortfall", out.Violations[0].Worst, 34, 0.01)
	near(t, "the least power while plugged in", slices.Min(out.powers["m/d"][72:80]), 3, 2e-3)
	near(t, "the other's energy in the cheap hours", floats.Sum(out.powers["other/d"][24:48])/4, 1, 1e-6)
}

func TestFullBatteryAtNegativePricesReplays(t *testing.T) {
	out := plan(t, winter+"tariff: {import_per_kwh: -0.1, export_per_kwh: -0.1}\n"+
		home("{name: d, type: battery, capacity_kwh: 5, initial_kwh: 5, charge_kw: 4, discharge_kw: 4, charge_efficiency: 0.9, discharge_efficiency: 0.8}"))
	level := 5.0
	for slot, kW := range out.powers["m/d"] {
		level += (0.9*max(kW, 0) + min(kW, 0)/0.8) / 4
		near(t, "the state", out.states["m/d"][slot], level, 1e-3)
		near(t, "the level", level, 2.5, 2.501)
	}
	if out.Cost > -1 {
		t.Errorf("cycling earns money, and the cost is %v", out.Cost)
	}
}

func TestNothingIsExportedAtNegativePrices(t *testing.T) {
	out := plan(t, winter+"tariff: {import_per_kwh: 0.2, export_per_kwh: [0.05, -0.05]}\n"+
		home("{name: d, type: generator, power_kw: 5, curtailable: true}", "{name: l, type: load, power_kw: 1}"))
	near(t, "the morning's least production", slices.Max(out.powers["m/d"][:48]), -5, 2e-3)
	near(t, "the afternoon's most", slices.Min(out.powers["m/d"][48:]), -1, 2e-3)
}

func TestJobs(t *testing.T) {
	near(t, "a 50-minute job's energy", floats.Sum(plan(t, winter+evening+home(job("[2, 2, 0.3, 0.3, 0.5]", "10m", "09:00", "21:00"))).powers["m/d"])/4, 5.1/6, 1e-4)
	if got := plan(t, winter+evening+home(job("[1, 2]", "30m", "10:00", "11:00"))).powers["m/d"][39:45]; !slices.Equal(got, []float64{0, 1, 1, 2, 2, 0}) {
		t.Errorf("a job that fills its window ran as %v", got)
	}
	_, err := testkit.Must(scenario.Parse("test.yaml", []byte(winter+evening+home(job("[1, 2]", "31m", "10:00", "11:00"))))).Build(scenario.Variant{})
	if err == nil || !strings.Contains(err.Error(), `test.yaml:8: member "m", device "d": the job takes 1h2m`) {
		t.Errorf("a job that is too long gave %v", err)
	}
}

func TestJobKeepsRunningAcrossAReplan(t *testing.T) {
	out := plan(t, winter+"days: 2\n"+evening+home(job("[1, 2, 3, 4]", "30m", "23:00", "01:00")))
	if got := out.powers["m/d"][91:101]; !slices.Equal(got, []float64{0, 1, 1, 2, 2, 3, 3, 4, 4, 0}) {
		t.Errorf("the job ran as %v", got)
	}
}

const overnight = `{name: car, type: ev, capacity_kwh: 60, charge_kw: 7, arrive: "18:00", depart: "07:00", arrival_kwh: 15, departure_kwh: 50}`

func TestOvernightChargeCarriesOver(t *testing.T) {
	out := plan(t, winter+"days: 3\ntariff: {import_per_kwh: {daily: [0.3, 0.3, 0.3, 0.1]}}\n"+home(overnight))
	out.misses(t)
	for day := range 2 {
		near(t, "the charge at midnight", out.states["m/car"][96*day+95], 50, 0.2)
		near(t, "the charge at 07:00", out.states["m/car"][96*day+96+27], 50, 0.01)
	}
}

func TestChargerIsOffOrAtItsMinimum(t *testing.T) {
	out := plan(t, winter+"tariff: {import_per_kwh: 0.2, quadratic_per_kw2h: 0.05}\n"+home(strings.Replace(overnight, "charge_kw: 7", "charge_kw: 11, min_charge_kw: 6", 1)))
	out.misses(t)
	if slices.ContainsFunc(out.powers["m/car"], func(kW float64) bool { return kW > 0 && kW < 6 }) {
		t.Errorf("the charger ran at %v", out.powers["m/car"])
	}
}

func TestLeakDoesNotDependOnTheStep(t *testing.T) {
	for _, step := range []string{"15m", "1h"} {
		levels := plan(t, winter+"step: "+step+"\n"+evening+
			home("{name: d, type: battery, capacity_kwh: 10, initial_kwh: 10, final_kwh: 0, charge_kw: 0, discharge_kw: 0, self_discharge_per_h: 0.01}")).states["m/d"]
		near(t, "the final charge at "+step, levels[len(levels)-1], 7.85678, 1e-4)
	}
}

func TestHugeLoadAsksForItsUnit(t *testing.T) {
	if warnings := parse(winter + evening + home("{name: d, type: load, power_kw: 3000}")).Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], "is its unit W?") {
		t.Errorf("warnings: %v", warnings)
	}
}

// summary.json cannot be written with a NaN in it.
func TestDegenerateCommunities(t *testing.T) {
	for device, cost := range map[string]float64{"load, power_kw: 1": 6, "generator, power_kw: 1": -0.48, "load, power_kw: 0": 0} {
		for name, protocol := range protocols {
			for _, run := range []Simulation{Plan, Run} {
				out := simulate(t, run, parse(winter+"step: 1h\n"+evening+home("{name: d, type: "+device+"}")), Options{Protocol: protocol, Tracking: "community"})
				near(t, device+" by "+name, out.Cost, cost, 1e-9)
				near(t, "its gap", out.Gap, 0, 1e-5)
			}
		}
	}
}
