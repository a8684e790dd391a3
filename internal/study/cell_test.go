package study

import (
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func hourlyHouseholds(changes ...string) *scenario.File {
	changes = append(changes, "step: 30m", "step: 1h")
	text := strings.NewReplacer(changes...).Replace(testkit.Example("households.yaml"))
	return testkit.Must(scenario.Parse("s.yaml", []byte(text)))
}

func homes(size int, seed int64) cell {
	return cell{size: size, seed: seed, setting: Setting{Protocol: "rounds"}}
}

func TestSampledDaysAreEachPlannedAlone(t *testing.T) {
	file := hourlyHouseholds()
	run := func(s Sweep) results.Summary { return testkit.Must(s.runCell(t.Context(), file, homes(3, 1))) }
	sampled := run(Sweep{Start: "2025-01-30", Days: 15, Every: 7})

	var cost, highestKW, meanKW float64
	for _, date := range []string{"2025-01-30", "2025-02-06", "2025-02-13"} {
		day := run(Sweep{Start: date, Days: 1})
		cost += day.Cost
		highestKW = max(highestKW, day.PeakKW)
		meanKW += day.PeakKW / 3
	}
	got := []float64{float64(sampled.Days), sampled.Cost, sampled.PeakKW, *sampled.DailyPeakKW}
	testkit.AllNear(t, "days, cost and peaks", got, []float64{3, cost, highestKW, meanKW}, 1e-9)
}

func TestSampledDaysMeetErrorsOfTheirOwn(t *testing.T) {
	// Without its errors, this load would be the same on every day.
	file := hourlyHouseholds("fleets:", "members: [{name: m, devices: [{name: l, type: load, power_kw: 9}]}]\nfleets:")
	c := homes(1, 1)
	c.setting = Setting{Protocol: "rounds", BaseLoad: new(false), PVShare: new(0.0), EVShare: new(0.0)}
	c.setting.TankShare, c.setting.HeatPumpShare, c.setting.BatteryShare = new(0.0), new(0.0), new(0.0)

	sweep := Sweep{Start: "2025-01-15", Days: 8, Every: 7, Lived: &Living{Tracking: "none", ForecastError: 1}}
	lived := testkit.Must(sweep.runCell(t.Context(), file, c)).Actual
	if *lived.DailyPeakKW == lived.PeakKW {
		t.Errorf("both days peak at %v kW", lived.PeakKW)
	}
}

func TestWhatSpansDaysCannotBeSampled(t *testing.T) {
	changes := [][]string{
		{"peak_per_kw: 0.5", "peak_per_kw: 0.5\n  peak_period: month"},
		{"export_per_kwh: 0.05", "export_per_kwh: [0.05, 0.06]"},
		{"count: 16", "count: 16\n    terms: [{name: d, type: demand_charge, per_kw: 9}]"},
	}
	for _, change := range changes {
		sweep := Sweep{Start: "2025-01-15", Days: 8, Every: 7}
		_, err := sweep.runCell(t.Context(), hourlyHouseholds(change...), homes(1, 1))
		if !input.IsBad(err) || !strings.Contains(err.Error(), "leave out --every") {
			t.Errorf("with %s, the error is %v", change[1], err)
		}
	}
}

// A study lets the peak-aware plan stand for both. This shows that the rounds would give the same.
func TestTheRoundsGainNothingForOneHome(t *testing.T) {
	file := hourlyHouseholds()
	for seed := range int64(12) {
		summary := testkit.Must(Sweep{Start: "2025-01-15", Days: 1}.runCell(t.Context(), file, homes(1, seed)))
		testkit.Near(t, "the cost", summary.Cost, summary.PeakAware.Cost, 0.002*max(1, summary.Cost))
		testkit.Near(t, "the peak", summary.PeakKW, summary.PeakAware.PeakKW, 0.05*summary.PeakKW)

		o := outcome{summary: summary}
		testkit.Near(t, "the reduction", *peakReduction(o, results.Cooperative, highestPeakKW), 0, 0)
	}
}

func TestSmallSizesGetSeedsUntilTheyHoldEnoughHomes(t *testing.T) {
	sweep := Sweep{Seeds: []int64{7, 8}, MinHomes: 10}
	for size, want := range map[int]int{1: 10, 3: 4, 5: 2, 64: 2} {
		seeds := sweep.seedsOf(size)
		if len(seeds) != want || seeds[want-1] != int64(6+want) {
			t.Errorf("size %d has the seeds %v, want %d from 7", size, seeds, want)
		}
	}
}

func TestTheFingerprintFollowsHowTheDaysAreTaken(t *testing.T) {
	base := testkit.Must(hourlyHouseholds().Build(scenario.Variant{}))
	sweeps := []Sweep{{}, {Every: 7}, {Lived: &Living{Tracking: "local"}}, {Lived: &Living{Tracking: "none"}}}
	fingerprints := map[string]bool{}
	for _, sweep := range sweeps {
		testkit.OK(sweep.Stamp(base))
		fingerprints[sweep.Fingerprint] = true
	}
	if len(fingerprints) != len(sweeps) {
		t.Errorf("%d studies have %d fingerprints", len(sweeps), len(fingerprints))
	}
}
