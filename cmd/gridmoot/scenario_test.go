package main

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// cityLearnSums are the sums of the data set's columns. Its PV is per kW, so those are multiplied by each roof's size.
var cityLearnSums = map[string]float64{
	"price":  2392.63,
	"carbon": 1371.209,
	"load 1": 10583.353,
	"load 2": 9353.601,
	"load 3": 7170.435,
	"load 4": 10793.18,
	"load 5": 8807.643,
	"pv 1":   4 * 1803.124137,
	"pv 2":   4 * 1355.822509,
	"pv 3":   4 * 1454.516941,
	"pv 4":   5 * 1222.050682,
	"pv 5":   4 * 1516.910305,
}

func TestCityLearnRunsForAYear(t *testing.T) {
	dataSet := testkit.Shared(t, "data/community/citylearn_challenge_2022_phase_1")
	dir := t.TempDir()
	importArgs := []string{"import", "citylearn", dataSet, "--out", dir}

	wantPhrases(t, gridmoot(t, exitSuccess, importArgs...), "5 members, 364 days", "Left out")
	wantPhrases(t, readFile(dir, "scenario.yaml"), "start: 2016-08-01", "capacity_kwh: 6.4")
	wantPhrases(t, gridmoot(t, exitBadInput, importArgs...), "left as it is")

	for column, want := range cityLearnSums {
		got := sumOfSeries(gridmoot(t, exitSuccess, "series", filepath.Join(dir, "citylearn.csv"), "--column", column))
		if math.Abs(got-want) > 1e-3 {
			t.Errorf("%s sums to %v, want %v", column, got, want)
		}
	}

	gridmoot(t, exitSuccess, "plan", filepath.Join(dir, "scenario.yaml"), "--out", dir)
	summary := readSummary(dir)
	if summary.Slots != 364*24 {
		t.Errorf("%d slots are planned, want 364 days", summary.Slots)
	}
	if summary.Cost > 0.9*summary.Thermostat.Cost {
		t.Errorf("the plan costs %v, want a tenth less than %v", summary.Cost, summary.Thermostat.Cost)
	}
	if *summary.CarbonKg > *summary.Thermostat.CarbonKg {
		t.Errorf("the plan emits %v kg, and no plan %v kg", *summary.CarbonKg, *summary.Thermostat.CarbonKg)
	}
}

// sumOfSeries adds up the values in the output of gridmoot series.
func sumOfSeries(output string) float64 {
	sum := 0.0
	for line := range strings.SplitSeq(output, "\n") {
		_, value, hasStamp := strings.Cut(line, ":00Z,")
		if hasStamp && strings.HasPrefix(line, "20") {
			sum += testkit.Must(strconv.ParseFloat(value, 64))
		}
	}
	return sum
}
