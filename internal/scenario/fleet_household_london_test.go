package scenario

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner/device"
)

// londonFactors are the hourly coincidence factors on winter days of 71 homes that UK Power
// Networks measured in 2013, by the size of the group.
var londonFactors = map[int]float64{2: 0.868, 4: 0.737, 8: 0.634, 16: 0.562, 32: 0.514, 64: 0.485}

const hourly2013 = "version: 1\ntimezone: Europe/London\nstep: 1h\ntariff: {import_per_kwh: 0.2}\n"

// homeDay is a home's kW in each hour of a date.
type homeDay struct {
	date time.Time
	kW   []float64
}

// baseDays gives each home's days, but for the two on which the clocks change.
func baseDays(s *Scenario) [][]homeDay {
	homes := make([][]homeDay, len(s.Members))
	for home, member := range s.Members {
		load := member.Devices[0].(*device.Load)
		for day := range s.Calendar.Days() {
			one := homeDay{date: s.Calendar.Time(s.Calendar.DayStart(day))}
			for slot := s.Calendar.DayStart(day); slot < s.Calendar.DayStart(day+1); slot++ {
				one.kW = append(one.kW, load.PowerKW(slot))
			}
			if len(one.kW) == 24 {
				homes[home] = append(homes[home], one)
			}
		}
	}
	return homes
}

func syntheticHomes(t *testing.T, homes, seed, days int) [][]homeDay {
	const format = "start: 2013-01-01\ndays: %d\nseed: %d\nfleets: [{template: household, count: %d}]"
	fleet := fmt.Sprintf(format, days, seed, homes)
	return baseDays(mustBuildVariant(t, hourly2013+fleet, Variant{}))
}

func londonYear(t *testing.T) [][]homeDay {
	const fleet = "start: %s\ndays: %d\nfleets: [{template: household, count: 71, loads: {file: %q, unit: Wh}}]"
	half := func(start string, days int, file string) [][]homeDay {
		path := testkit.Shared(t, "data/households/"+file)
		return baseDays(mustBuildVariant(t, hourly2013+fmt.Sprintf(fleet, start, days, path), Variant{}))
	}

	// In summer time, the files meet an hour into 1 July.
	homes := half("2013-01-01", 181, "london_2013_h1_wh.csv")
	for home, days := range half("2013-07-02", 183, "london_2013_h2_wh.csv") {
		homes[home] = append(homes[home], days...)
	}
	return homes
}

func inWinter(date time.Time) bool {
	return date.Month() <= time.February || date.Month() == time.December
}

func inSummer(date time.Time) bool {
	return date.Month() >= time.June && date.Month() <= time.August
}

// winterCoincidence is the mean, over random groups and winter days, of a group's peak over the
// sum of its members' own, and of that peak for each home.
func winterCoincidence(homes [][]homeDay, size int) (factor, peakPerHomeKW float64) {
	rng := random.New(1, "groups", size)
	var factors, peaksKW []float64
	for range 500 {
		group := rng.Perm(len(homes))[:size]
		for day, first := range homes[0] {
			if !inWinter(first.date) {
				continue
			}
			totalKW := make([]float64, 24)
			ownPeaksKW := 0.0
			for _, home := range group {
				floats.Add(totalKW, homes[home][day].kW)
				ownPeaksKW += slices.Max(homes[home][day].kW)
			}
			if ownPeaksKW > 0 {
				factors = append(factors, slices.Max(totalKW)/ownPeaksKW)
				peaksKW = append(peaksKW, slices.Max(totalKW)/float64(size))
			}
		}
	}
	return stat.Mean(factors, nil), stat.Mean(peaksKW, nil)
}

// meanDay is the mean home's kW in each hour, on the dates that count.
func meanDay(homes [][]homeDay, counts func(time.Time) bool) []float64 {
	sumKW := make([]float64, 24)
	days := 0.0
	for _, day := range slices.Concat(homes...) {
		if counts(day.date) {
			floats.Add(sumKW, day.kW)
			days++
		}
	}
	floats.Scale(1/days, sumKW)
	return sumKW
}

// yearlyKWh is that of each home, in rising order.
func yearlyKWh(homes [][]homeDay) []float64 {
	var kWh []float64
	for home := range homes {
		kWh = append(kWh, 365*floats.Sum(meanDay(homes[home:home+1], func(time.Time) bool { return true })))
	}
	slices.Sort(kWh)
	return kWh
}

func TestHouseholdsAreAsDiverseAsLondonsOnWinterDays(t *testing.T) {
	for seed := 1; seed <= 4; seed++ {
		homes := syntheticHomes(t, 71, seed, 31)
		for size, want := range londonFactors {
			factor, _ := winterCoincidence(homes, size)
			testkit.Near(t, fmt.Sprintf("the factor of %d homes with seed %d", size, seed), factor, want, 0.06)
		}
	}
}

// With -v, this prints the comparison of docs/households.md.
func TestHouseholdsUseEnergyLikeLondons(t *testing.T) {
	london := londonYear(t)
	synthetic := syntheticHomes(t, 500, 1, 365)

	for size := 1; size <= 64; size *= 2 {
		measuredFactor, measuredKW := winterCoincidence(london, size)
		factor, kW := winterCoincidence(synthetic, size)
		t.Logf("%d homes: factor %.2f, London %.2f; %.2f kW, London %.2f", size, factor, measuredFactor, kW, measuredKW)
		testkit.Near(t, fmt.Sprint("the peak for each of ", size), kW, measuredKW, 0.12*measuredKW)
		if size > 1 {
			testkit.Near(t, fmt.Sprint("London's factor of ", size), measuredFactor, londonFactors[size], 0.015)
		}
	}

	measuredKWh, kWh := yearlyKWh(london), yearlyKWh(synthetic)
	t.Logf("mean: %.0f kWh, London %.0f", stat.Mean(kWh, nil), stat.Mean(measuredKWh, nil))
	for _, p := range []float64{0.25, 0.5, 0.75} {
		want := stat.Quantile(p, stat.Empirical, measuredKWh, nil)
		got := stat.Quantile(p, stat.Empirical, kWh, nil)
		t.Logf("quantile %g: %.0f kWh, London %.0f", p, got, want)
		testkit.Near(t, fmt.Sprint("the yearly kWh at quantile ", p), got, want, 0.15*want)
	}

	for season, counts := range map[string]func(time.Time) bool{"winter": inWinter, "summer": inSummer} {
		want, got := meanDay(london, counts), meanDay(synthetic, counts)
		t.Logf("%s: mean %.2f kW, London %.2f\n%.2f\n%.2f",
			season, stat.Mean(got, nil), stat.Mean(want, nil), got, want)
		// Three of the London homes have storage heaters, which start around midnight.
		testkit.AllNear(t, "the "+season+" day", got[3:23], want[3:23], 0.1)
	}
}
