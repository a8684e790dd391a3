package sim

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// These tests are about the template household.

func heatedHomes(temperaturesC, irradianceWM2 string) string {
	return fmt.Sprintf(`version: 1
start: 2025-06-15
timezone: Europe/Zurich
step: 1h
days: 4
weather: {temperature_c: {daily: %s}, irradiance_w_m2: {daily: %s}}
%sfleets: [{template: household, count: 24, heat_pump_share: 1, pv_share: 1}]
`, temperaturesC, irradianceWM2, dearEvening)
}

const clearSky = "[0, 0, 0, 300, 700, 950, 950, 700, 300, 50, 0, 0]"

func TestBlindsAndWindowsKeepHotDaysUnder30Degrees(t *testing.T) {
	out := plan(t, heatedHomes("[21, 19, 19, 23, 28, 32, 33, 30, 26, 23]", clearSky))
	for name, roomsC := range out.states {
		between(t, name+" at its warmest", slices.Max(roomsC), 24, 30)
		between(t, name+"'s energy", floats.Sum(out.powers[name]), 0, 0)
	}
}

func TestTrackingDoesNotHeatAWarmHomeToKeepToItsPlan(t *testing.T) {
	s := parse(heatedHomes("[24, 24, 25, 30, 32, 27]", clearSky))
	out := simulate(t, Simulate, s, Options{Tracking: agent.TrackLocal, ForecastError: 1, Strategies: onlyCooperative})
	lived := readTraces(out.dir, "actual.csv")
	for name := range lived.states {
		between(t, name+"'s energy", floats.Sum(lived.powers[name]), 0, 0.1)
	}
}

// A plan must heat for the morning although the sun will bring the blinds down, and must not count on heat that the
// windows let out.
func TestPlansKeepComfortThroughColdNightsAndSunnyDays(t *testing.T) {
	for _, temperaturesC := range []string{"[-4, -6, 0, 6, 4, -1]", "[3, 1, 8, 18, 16, 7]"} {
		plan(t, heatedHomes(temperaturesC, clearSky)).wantViolations(t)
	}
}

func TestEveryStrategyChargesCarsByTheSameEnergy(t *testing.T) {
	for _, days := range []int{1, 3} {
		fleet := fmt.Sprintf("days: %d\nfleets: [{template: household, count: 40, ev_share: 1}]", days)
		s := parse(winter + dearEvening + fleet)
		recorder := testkit.Must(Plan(t.Context(), s, Options{Protocol: protocols["rounds"]}))
		out := recorder.Summary
		if len(out.Violations) > 0 {
			t.Errorf("the plan misses %v", out.Violations)
		}
		testkit.Near(t, "the thermostats' energy", out.Thermostat.ImportKWh, out.ImportKWh, 0.002*out.ImportKWh)

		// Cars that charge at once do so in the evening, and not all together as the run starts.
		thermostatKW := recorder.LeadingPowerKW(results.Thermostat)
		between(t, "the thermostats' first slot", thermostatKW[0], 0, 0.8*slices.Max(thermostatKW))
	}
}

func TestHouseholdsRunOnAChainAsTheyAreSimulated(t *testing.T) {
	s := parse(change(change(scenario.BuiltIn, "step: 15m", "step: 1h"), "days: 1", "days: 2"))
	options := Options{Tracking: agent.TrackLocal, ForecastError: 1, Strategies: onlyCooperative}
	ran := simulate(t, Run, s, options)
	simulated := simulate(t, Simulate, s, options)
	for i, bill := range ran.Bills {
		testkit.Near(t, bill.Member+"'s bill", bill.Total, simulated.Bills[i].Total, 1e-4)
	}
}

func TestTheBuiltInDayIsTypicalOfItsSeeds(t *testing.T) {
	file := testkit.Must(scenario.Open(""))
	gains := func(variant scenario.Variant) (saving, peakCut float64) {
		options := Options{Tracking: agent.TrackLocal, ForecastError: 1}
		options.Strategies = []results.Strategy{results.Thermostat, results.PeakAware, results.Cooperative}
		out := simulate(t, Simulate, testkit.Must(file.Build(variant)), options)
		return out.Saving.Share, 1 - out.Actual.PeakKW/out.Lived[results.PeakAware].PeakKW
	}

	samples := map[string][]float64{}
	for seed := range int64(15) {
		saving, peakCut := gains(scenario.Variant{Seed: new(seed + 1)})
		samples["saving"] = append(samples["saving"], saving)
		samples["cut of the peak"] = append(samples["cut of the peak"], peakCut)
	}

	saving, peakCut := gains(scenario.Variant{})
	for name, builtIn := range map[string]float64{"saving": saving, "cut of the peak": peakCut} {
		sample := slices.Sorted(slices.Values(samples[name]))
		low := stat.Quantile(0.25, stat.Empirical, sample, nil)
		high := stat.Quantile(0.75, stat.Empirical, sample, nil)
		if builtIn < low || builtIn > high {
			t.Errorf("the %s is %.3f, and half of the seeds have %.3f to %.3f", name, builtIn, low, high)
		}
	}
}
