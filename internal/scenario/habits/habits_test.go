package habits

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func dayOfYear(day int) time.Time {
	return time.Date(2025, time.January, 1+day, 0, 0, 0, 0, time.UTC)
}

// meanAmount is what 30 homes take in a day, on those dates of a year that count.
func meanAmount(home func(seed int64) func(time.Time) []float64, counts func(time.Time) bool) float64 {
	var amounts []float64
	for seed := range int64(30) {
		on := home(seed)
		for day := range 365 {
			if counts(dayOfYear(day)) {
				amounts = append(amounts, 24*stat.Mean(on(dayOfYear(day)), nil))
			}
		}
	}
	return stat.Mean(amounts, nil)
}

func tenKWh(seed int64) func(time.Time) []float64 { return NewBaseLoad(seed, 10).On }

func TestAYearAveragesWhatWasAskedFor(t *testing.T) {
	always := func(time.Time) bool { return true }
	water := func(seed int64) func(time.Time) []float64 { return NewHotWater(seed, 90).On }
	testkit.Near(t, "the kWh", meanAmount(tenKWh, always), 10, 0.2)
	testkit.Near(t, "the litres", meanAmount(water, always), 90, 2)
}

func TestWinterAndWeekendsTakeMore(t *testing.T) {
	in := func(month time.Month) func(time.Time) bool {
		return func(date time.Time) bool { return date.Month() == month }
	}
	isWorkday := func(date time.Time) bool { return !isWeekend(date) }

	// London's homes take 0.57 kW in January, and 0.35 in July.
	januaryKWh := meanAmount(tenKWh, in(time.January))
	testkit.Near(t, "January over July", januaryKWh/meanAmount(tenKWh, in(time.July)), 1.63, 0.15)
	testkit.Near(t, "weekends over workdays", meanAmount(tenKWh, isWeekend)/meanAmount(tenKWh, isWorkday), 1.035, 0.025)
}

func TestADayDependsOnlyOnSeedAndDate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Int64().Draw(t, "seed")
		perDay := rapid.Float64Range(0, 200).Draw(t, "per day")
		date := dayOfYear(rapid.IntRange(-20_000, 20_000).Draw(t, "day"))

		used := NewBaseLoad(seed, perDay)
		used.On(date.AddDate(0, 0, -1))
		if !slices.Equal(used.On(date), NewBaseLoad(seed, perDay).On(date)) {
			t.Fatal("the day before has changed the day")
		}
		for _, x := range slices.Concat(used.On(date), NewHotWater(seed, perDay).On(date)) {
			if x < 0 || math.IsNaN(x) || math.IsInf(x, 0) {
				t.Fatalf("a minute has %v", x)
			}
		}
	})
}

func TestACarKeepsItsMediansAndStaysOvernight(t *testing.T) {
	car := Car{Seed: 1, Usual: Night{Arrive: 18 * 60, Depart: 7 * 60, NeedKWh: 8}, ShareOfNights: 0.4}
	const days = 3000
	var arrivals, needs []float64
	for day := range days {
		night, pluggedIn := car.On(dayOfYear(day))
		if night.Arrive <= night.Depart {
			t.Fatalf("the night %+v is none", night)
		}
		if pluggedIn {
			arrivals = append(arrivals, float64(night.Arrive)/60)
			needs = append(needs, night.NeedKWh)
		}
	}

	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	testkit.Near(t, "the share of nights", float64(len(needs))/days, 0.4, 0.03)
	testkit.Near(t, "the median arrival", median(arrivals), 18, 0.25)
	testkit.Near(t, "the median need", median(needs), 8, 0.4)
}
