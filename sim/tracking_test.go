package sim

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func liveTogether(t *testing.T, text string, mode agent.Tracking) outcome {
	t.Helper()
	options := Options{Tracking: mode, ForecastError: 1, Strategies: onlyCooperative}
	return simulate(t, Simulate, parse(text), options)
}

func TestLocalTrackingHalvesTheError(t *testing.T) {
	const fleet = "fleets: [{template: minergie, count: 18, pv_share: 0.5, ev_share: 0.5, base_load: true}]"
	head, _, _ := strings.Cut(testkit.Example("minergie.yaml"), "\nfleets:")
	text := change(head, "step: 15m", "step: 30m") + "\n" + fleet

	noneKW := liveTogether(t, text, agent.TrackNone).Tracking.RMSErrorKW
	localKW := liveTogether(t, text, agent.TrackLocal).Tracking.RMSErrorKW
	between(t, "the RMS error with local tracking", localKW, 0, noneKW/2)
}

// scripts/tracking.sh does the same in quarter-hours, over several seeds.
func TestCommunityTrackingCostsLeastAndMakesNoPeak(t *testing.T) {
	windy := change(change(testkit.Example("minergie.yaml"), "step: 15m", "step: 1h"), "days: 1", "days: 10")
	calm, _, _ := strings.Cut(windy, "  - template: wind_farm")

	for name, text := range map[string]string{"with the windmill": windy, "without it": calm} {
		lived := map[agent.Tracking]results.LivedFigures{}
		for _, mode := range trackingModes {
			out := liveTogether(t, text, mode)
			lived[mode] = out.Lived[results.Cooperative]
			if mode != agent.TrackNone {
				wantNoMidnightPeak(t, name+", "+string(mode), out)
			}
		}

		none, local, community := lived[agent.TrackNone], lived[agent.TrackLocal], lived[agent.TrackCommunity]
		rivalMoney := min(none.Cost+none.Fines, local.Cost+local.Fines)
		between(t, name+": cost and fines", community.Cost+community.Fines, 0, rivalMoney)
		between(t, name+": the discomfort", community.DiscomfortKH, 0, min(none.DiscomfortKH, local.DiscomfortKH))
		between(t, name+": the peak", community.PeakKW, 0, 1.1*none.PeakKW)
		between(t, name+": the local peak", local.PeakKW, 0, 1.1*none.PeakKW)
	}
}

// wantNoMidnightPeak compares the first hour of the days with the others. A slot is an hour.
func wantNoMidnightPeak(t *testing.T, what string, out outcome) {
	t.Helper()
	var midnightKW, otherKW []float64
	for hour, kW := range readTraces(out.dir, "actual.csv").netKW("") {
		if hour%24 == 0 {
			midnightKW = append(midnightKW, kW)
		} else {
			otherKW = append(otherKW, kW)
		}
	}
	between(t, what+": the peak at midnight", slices.Max(midnightKW), 0, 1.1*slices.Max(otherKW))
}

// The shop's load turns out 4 kW under its forecast all day, and the battery could swallow that.
func TestCommunityTrackingTakesAWindfallOnlyIfItBeatsTheFine(t *testing.T) {
	const shop = "{name: base, type: load, power_kw: {file: %s, forecast: {file: %s}}}"
	const store = `{name: store, type: battery, capacity_kwh: 200, initial_kwh: 50, charge_kw: 10, discharge_kw: 0}`
	actual := writeHours(t, 1, func(hour int) float64 {
		if hour < 0 {
			return 10
		}
		return 6
	})
	forecast := writeHours(t, 1, func(int) float64 { return 10 })
	members := home(fmt.Sprintf(shop, actual, forecast), store)

	energyKWh := func(penalty string) float64 {
		text := hourly + "tariff: {import_per_kwh: 0.3}\nsettlement: {penalty_per_kwh: " + penalty + "}\n" + members
		return liveTogether(t, text, agent.TrackCommunity).Lived[results.Cooperative].EnergyKWh
	}
	testkit.Near(t, "the energy at a small penalty", energyKWh("0.05"), 24*6, 0.1)
	// The member sees only a part of each hour's error coming.
	between(t, "the energy at a large penalty", energyKWh("2"), 24*8, 24*10)
}
