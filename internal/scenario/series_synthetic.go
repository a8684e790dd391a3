package scenario

import (
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/scenario/habits"
)

// What a synthetic series can be of.
const (
	syntheticBaseLoad = "base_load"
	syntheticHotWater = "hot_water"
)

// maxPerDay is far above any home's kWh or litres. Each event is drawn, so more would be slow.
const maxPerDay = 2000

var syntheticKeys = shape{
	choiceField("of", "A home's uncontrolled kW, or its litres an hour", syntheticBaseLoad, syntheticHotWater),
	numberField("per_day", between(0, maxPerDay), "kWh or litres, on the average of a year"),
	wholeField("seed", between(-maxSeed, maxSeed), "Draws the home's habits and its days"),
}

// syntheticSeries gives the value of each slot of the run.
func (b *builder) syntheticSeries(o object) []float64 {
	seed := int64(o.number("seed"))
	perDay := o.number("per_day")
	minutesOn := habits.NewBaseLoad(seed, perDay).On
	if o.text("of") == syntheticHotWater {
		minutesOn = habits.NewHotWater(seed, perDay).On
	}

	// Drawing is slow, so the days outside a variant's window repeat the nearest inside.
	firstDay, endDay := b.daysToRead()
	lastDay := b.calendar.Day(b.out.horizonEnd(endDay-1) - 1)
	b.spendOnDays(habitEffort)
	b.spendOnSlots()
	b.keepSeries()
	values := make([]float64, b.calendar.Slots())
	var byClock []float64
	for day := range b.calendar.Days() {
		if day == 0 || (day > firstDay && day <= lastDay) {
			byClock = nil
			drawn := minutesOn(b.dateOn(max(day, firstDay)))
			for minutes := range slices.Chunk(drawn, int(b.calendar.Step().Minutes())) {
				byClock = append(byClock, stat.Mean(minutes, nil))
			}
		}
		b.spreadOverDay(values, day, byClock)
	}
	return values
}

// dateOn is a day's local date, as midnight in UTC.
func (b *builder) dateOn(day int) time.Time {
	return dateOf(b.calendar.Time(0)).AddDate(0, 0, day)
}
