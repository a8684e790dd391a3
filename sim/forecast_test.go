package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// earlierDays is how many days the files of these tests hold before the run.
const earlierDays = 14

// writeHours writes a file with a power for each hour, up to some days into the run. Hour 0 is the run's first.
func writeHours(t *testing.T, days int, kW func(hour int) float64) string {
	start := time.Date(2025, time.January, 14, 23, 0, 0, 0, time.UTC)
	var text strings.Builder
	text.WriteString("time,value\n")
	for hour := -24 * earlierDays; hour < 24*days; hour++ {
		fmt.Fprintf(&text, "%s,%v\n", start.Add(time.Duration(hour)*time.Hour).Format(time.RFC3339), kW(hour))
	}
	return testkit.Write(t, "hours.csv", text.String())
}

// unevenKW has a daily shape, and days that differ.
func unevenKW(hour int) float64 {
	return 4 + 2*math.Sin(float64(hour)*2*math.Pi/24) + math.Sin(float64(hour*hour))
}

// homeWithHistory has the same file as its load, its generator, its hot water and its weather.
func homeWithHistory(path string) string {
	series := "{file: " + path + ", forecast: history}"
	head := change(hourly, "temperature_c: 0", "temperature_c: "+series) + "days: 3\n" + peakyTariff
	return head + home(battery,
		"{name: base, type: load, power_kw: "+series+"}",
		"{name: pv, type: generator, power_kw: {file: "+path+", forecast: history, scale: 0.5}}",
		`{name: tank, type: water_heater, volume_l: 300, power_kw: 3, loss_w_per_k: 2, ambient_c: 18, inlet_c: 10,
			initial_c: 55, min_c: 45, max_c: 75, draw_l_per_h: `+series+"}",
	) + "fleets: [{template: minergie, count: 1, pv_share: 0}]\n"
}

func TestChangingTheFutureLeavesThePlanAsItWas(t *testing.T) {
	options := Options{Tracking: agent.TrackCommunity, ForecastError: 1, Strategies: onlyCooperative}
	before := simulate(t, Simulate, parse(homeWithHistory(writeHours(t, 3, unevenKW))), options)

	for _, firstChangedDay := range []int{0, 1} {
		changed := writeHours(t, 3, func(hour int) float64 {
			if hour >= 24*firstChangedDay {
				return 2 * unevenKW(hour)
			}
			return unevenKW(hour)
		})
		after := simulate(t, Simulate, parse(homeWithHistory(changed)), options)

		// The changed day is still planned blind, with its look-ahead. Only the next plan can know.
		blind := 24 * (firstChangedDay + 1)
		for key, kW := range before.powers {
			if !slices.Equal(kW[:blind], after.powers[key][:blind]) {
				t.Errorf("changing day %d changes the plan of %s up to that day", firstChangedDay, key)
			}
		}
		if slices.Equal(before.powers["m/base"][blind:], after.powers["m/base"][blind:]) {
			t.Errorf("the plans after day %d learn nothing from it", firstChangedDay)
		}
	}
}

func TestADayIsLivedOnTheFilesOwnValues(t *testing.T) {
	s := parse(homeWithHistory(writeHours(t, 3, unevenKW)))
	var wantKW []float64
	for hour := range 3 * 24 {
		wantKW = append(wantKW, unevenKW(hour))
	}

	for name, simulation := range map[string]Simulation{"simulate": Simulate, "run": Run} {
		out := simulate(t, simulation, s, Options{Tracking: agent.TrackLocal, ForecastError: 1})
		testkit.AllNear(t, "the load in "+name, readTraces(out.dir, "actual.csv").powers["m/base"], wantKW, 1e-5)
		testkit.Near(t, "the fines of foresight in "+name, out.Lived[results.Foresight].Fines, 0, 0.01)
	}
}

func TestPlannedStrategiesAllSeeTheForecast(t *testing.T) {
	load := "{name: base, type: load, power_kw: {file: " + writeHours(t, 2, unevenKW) + ", forecast: history}}"
	out := plan(t, hourly+"days: 2\n"+dearEvening+home(load))

	for _, row := range out.PlannedRows() {
		testkit.Near(t, "the cost of "+string(row.Strategy), row.Cost, out.Cost, 1e-9)
	}
}

func TestTheDeclaredUncertaintyIsThePastError(t *testing.T) {
	// The forecast file has been 0.5 kW too high or too low in every hour.
	actual := writeHours(t, 1, func(hour int) float64 { return 10 + 0.5*math.Cos(math.Pi*float64(hour)) })
	forecast := writeHours(t, 1, func(int) float64 { return 10 })
	load := fmt.Sprintf("{name: base, type: load, power_kw: {file: %s, forecast: {file: %s}}}", actual, forecast)
	s := parse(hourly + dearEvening + home(load))

	for _, scale := range []float64{0, 3} {
		f := testkit.Must(newFleet(s, results.Cooperative, Options{}, physics.NewWorld(s.Setting(), scale)))
		planned := planner.Schedule{slices.Repeat([]float64{10}, 24)}
		spreadW := testkit.Must(f.promise(0, 0, planned)).SpreadW
		if !slices.Equal(spreadW, slices.Repeat([]int64{500}, 24)) {
			t.Errorf("the uncertainty is %v, want 500 W in each slot", spreadW)
		}
	}
}
