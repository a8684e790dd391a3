package chart

import (
	"fmt"
	"time"

	"gonum.org/v1/plot"
)

// OverTime is a chart with one value for each slot, labelled in start's zone.
func OverTime(title, unit string, start time.Time, step time.Duration, slots int, lines ...Line) Chart {
	at := func(slot float64) time.Time { return start.Add(time.Duration(slot) * step) }
	c := Chart{Title: title, XLabel: "local time", YLabel: unit, Steps: true, Lines: lines, X: count(0, slots)}
	c.Label = func(slot float64) string { return at(slot).Format("2 Jan 15:04 MST") }
	days, midnights := int((time.Duration(slots)*step+12*time.Hour)/(24*time.Hour)), 0
	for slot := range slots + 1 {
		t, label := at(float64(slot)), ""
		hour, minute, _ := t.Clock()
		switch {
		case minute != 0:
		case days <= 1 && hour%4 == 0:
			label = t.Format("15:04")
		case days > 1 && hour == 0:
			if c.XLabel = "local date"; midnights%((days+5)/6) == 0 {
				label = t.Format("2 Jan")
			}
			midnights++
		}
		if label != "" {
			c.Ticks = append(c.Ticks, plot.Tick{Value: float64(slot), Label: label})
		}
	}
	return c
}

func count(from, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(from + i)
	}
	return x
}

// OverRounds is a chart with one value for each round.
func OverRounds(title, unit string, rounds int, lines ...Line) Chart {
	return Chart{Title: title, XLabel: "round", YLabel: unit, Lines: lines, X: count(1, rounds), Label: func(x float64) string { return fmt.Sprint("round ", x) }}
}

// OverSizes is a chart with one value for each size of community.
func OverSizes(title, unit string, sizes []int, lines ...Line) Chart {
	c := Chart{Title: title, XLabel: "houses", YLabel: unit, Log: true, Lines: lines, Label: func(x float64) string { return fmt.Sprint(x, " houses") }}
	for i, size := range sizes {
		if c.X = append(c.X, float64(size)); i%((len(sizes)+9)/10) == 0 {
			c.Ticks = append(c.Ticks, plot.Tick{Value: float64(size), Label: fmt.Sprint(size)})
		}
	}
	return c
}
