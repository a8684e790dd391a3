package history

import (
	"math"
	"slices"
	"time"
)

const (
	// LearnedDays is how many past days are worth giving to Learn. An older one would weigh under 1% in the mean with
	// the longest memory.
	LearnedDays = 56
	// JudgedDays is how many of the latest days show how good a forecast is. The days before them only warm it up.
	JudgedDays = 28
)

// Day is a day that has passed.
type Day struct {
	Weekday time.Weekday
	// Values has one value for each slot of the clock, or NaN where there is none.
	Values []float64
}

// method is one way to forecast: for each slot of the clock, a fading mean over the days of the same kind.
type method struct {
	// memory is the mean's time constant, in days of that kind.
	memory int
	kindOf func(time.Weekday) int
}

func anyDay(time.Weekday) int { return 0 }

func sameWeekday(day time.Weekday) int { return int(day) }

func workdayOrWeekend(day time.Weekday) int {
	if day == time.Saturday || day == time.Sunday {
		return 1
	}
	return 0
}

// methods compete for each series. Of equally good ones, the first wins.
var methods = []method{
	{memory: 10, kindOf: anyDay}, // a home, whose days differ mostly by chance
	{memory: 3, kindOf: anyDay},  // sun and wind
	{memory: 1, kindOf: anyDay},  // the same as yesterday, which suits temperature
	{memory: 10, kindOf: workdayOrWeekend},
	{memory: 3, kindOf: workdayOrWeekend}, // an office or a school
	{memory: 3, kindOf: sameWeekday},      // a shop or a hall with a weekly programme
}

// Forecaster has learned one method from past days.
type Forecaster struct {
	method method
	// ofKind has a mean for each kind of day. ofAll stands in for a kind that has not been seen.
	ofKind map[int]*fadingMean
	ofAll  *fadingMean
	// errors has the value less the forecast, for each past day.
	errors [][]float64
}

// Learn tries each method on the past days, which come oldest first, and keeps the one that would have erred least.
func Learn(past []Day, slotsPerDay int) *Forecaster {
	var best *Forecaster
	leastSquares := math.Inf(1)
	for _, m := range methods {
		f := &Forecaster{method: m, ofKind: map[int]*fadingMean{}, ofAll: newFadingMean(slotsPerDay)}
		for _, day := range past {
			f.add(day)
		}

		squares := sumOfSquares(f.PastErrors())
		if best == nil || squares < leastSquares {
			best = f
			leastSquares = squares
		}
	}
	return best
}

// Predict gives a day's value in each slot of the clock. It is NaN where no past day had one.
func (f *Forecaster) Predict(weekday time.Weekday) []float64 {
	values := slices.Clone(f.ofAll.values)
	ofKind, seen := f.ofKind[f.method.kindOf(weekday)]
	if !seen {
		return values
	}
	for slot, count := range ofKind.counts {
		if count > 0 {
			values[slot] = ofKind.values[slot]
		}
	}
	return values
}

// PastErrors has the value less the forecast for each of the JudgedDays, with NaN where either was missing.
func (f *Forecaster) PastErrors() [][]float64 {
	return f.errors[max(0, len(f.errors)-JudgedDays):]
}

// add notes how wrong the forecast of a day would have been, and then learns from that day.
func (f *Forecaster) add(day Day) {
	dayErrors := f.Predict(day.Weekday)
	for slot, value := range day.Values {
		dayErrors[slot] = value - dayErrors[slot]
	}
	f.errors = append(f.errors, dayErrors)

	kind := f.method.kindOf(day.Weekday)
	if f.ofKind[kind] == nil {
		f.ofKind[kind] = newFadingMean(len(day.Values))
	}
	f.ofKind[kind].add(day.Values, f.method.memory)
	f.ofAll.add(day.Values, f.method.memory)
}

// fadingMean is a mean for each slot of the clock. It weighs its first values alike, and later lets old ones fade.
type fadingMean struct {
	values []float64
	counts []int
}

func newFadingMean(slots int) *fadingMean {
	return &fadingMean{values: slices.Repeat([]float64{math.NaN()}, slots), counts: make([]int, slots)}
}

func (m *fadingMean) add(values []float64, memory int) {
	for slot, value := range values {
		if math.IsNaN(value) {
			continue
		}
		m.counts[slot]++
		if m.counts[slot] == 1 {
			m.values[slot] = value
			continue
		}
		m.values[slot] += (value - m.values[slot]) / float64(min(m.counts[slot], memory))
	}
}

// sumOfSquares leaves out what is NaN.
func sumOfSquares(days [][]float64) float64 {
	sum := 0.0
	for _, day := range days {
		for _, x := range day {
			if !math.IsNaN(x) {
				sum += x * x
			}
		}
	}
	return sum
}
