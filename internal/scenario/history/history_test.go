package history

import (
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var none = math.NaN()

// daysOf gives LearnedDays days of one slot each. The first is a Sunday.
func daysOf(value func(day int, weekday time.Weekday) float64) []Day {
	var days []Day
	for day := range LearnedDays {
		weekday := time.Weekday(day % 7)
		days = append(days, Day{Weekday: weekday, Values: []float64{value(day, weekday)}})
	}
	return days
}

func TestEachKindOfSeriesGetsTheMethodThatSuitsIt(t *testing.T) {
	officeKW := func(_ int, weekday time.Weekday) float64 { return 9 - 8*float64(workdayOrWeekend(weekday)) }
	office := Learn(daysOf(officeKW), 1)
	testkit.AllNear(t, "an office on Monday", office.Predict(time.Monday), []float64{9}, 1e-9)
	testkit.AllNear(t, "an office on Sunday", office.Predict(time.Sunday), []float64{1}, 1e-9)

	hall := Learn(daysOf(func(_ int, weekday time.Weekday) float64 { return float64(weekday) }), 1)
	testkit.AllNear(t, "a hall on Wednesday", hall.Predict(time.Wednesday), []float64{3}, 1e-9)

	spring := Learn(daysOf(func(day int, _ time.Weekday) float64 { return float64(day) }), 1)
	testkit.AllNear(t, "a steady rise", spring.Predict(time.Sunday), []float64{LearnedDays - 1}, 1e-9)

	chance := Learn(daysOf(func(day int, _ time.Weekday) float64 { return float64(2 * (day % 2)) }), 1)
	testkit.AllNear(t, "days that alternate", chance.Predict(time.Sunday), []float64{1}, 0.1)
}

func TestGapsAreSkipped(t *testing.T) {
	past := []Day{{Values: []float64{1, none, none}}, {Values: []float64{none, 2, none}}}

	got := Learn(past, 3).Predict(time.Friday)
	if got[0] != 1 || got[1] != 2 || !math.IsNaN(got[2]) {
		t.Errorf("the forecast is %v, want 1, 2 and none", got)
	}
}

func TestAForecastStaysWithinWhatWasSeen(t *testing.T) {
	samples := rapid.SliceOfN(rapid.Float64Range(-50, 50), 1, LearnedDays)
	for seed := range 200 {
		values := samples.Example(seed)
		past := daysOf(func(day int, _ time.Weekday) float64 { return values[day%len(values)] })

		got := Learn(past, 1).Predict(time.Sunday)[0]
		isWithin := got >= slices.Min(values)-1e-9 && got <= slices.Max(values)+1e-9
		if !isWithin {
			t.Fatalf("the forecast is %v after %v", got, values)
		}
	}
}

func TestErrorsAreMeasuredForEachSlot(t *testing.T) {
	got := Measure([][]float64{{4, 2, none}, {-4, -2, none}}, []float64{1, 2, 3})

	// The last slot has no past error, and the forecast's spread is 1.
	testkit.AllNear(t, "sigma", got.Sigma, []float64{4, 2, 1}, 1e-9)
	testkit.Near(t, "the persistence", got.Persistence, 0.5, 1e-9)
}
