package chart

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/plot"
)

// These keep the labels of an x axis from running into each other.
const (
	hoursBetweenTicks = 4
	maxDateTicks      = 6
	maxSizeTicks      = 10
)

// OverTime is a chart with one value for each slot. It is labelled in start's time zone: with hours if it covers one
// day, and with dates if it covers more.
func OverTime(title, unit string, start time.Time, step time.Duration, slots int, lines ...Line) Chart {
	axis := timeAxis{start: start, step: step, slots: slots}
	c := Chart{
		Title:   title,
		XLabel:  "local time",
		YLabel:  unit,
		X:       countFrom(0, slots),
		FormatX: func(slot float64) string { return axis.time(int(slot)).Format("2 Jan 15:04 MST") },
		Steps:   true,
		Lines:   lines,
	}

	if axis.days() > 1 {
		c.XLabel = "local date"
		c.Ticks = axis.dateTicks()
	} else {
		c.Ticks = axis.hourTicks()
	}
	return c
}

// InSpans gives a chart over time one value for each span of slots. edges has the first slot of each span, and then
// the number of slots.
func (c Chart) InSpans(edges []int) Chart {
	c.Edges = edges
	c.Steps = false
	c.X = nil
	for span := range len(edges) - 1 {
		c.X = append(c.X, float64(edges[span]+edges[span+1])/2)
	}
	return c
}

// OverRounds is a chart with one value for each round of a protocol, counted from 1.
func OverRounds(title, unit string, rounds int, lines ...Line) Chart {
	return Chart{
		Title:   title,
		XLabel:  "round",
		YLabel:  unit,
		X:       countFrom(1, rounds),
		FormatX: func(round float64) string { return fmt.Sprint("round ", round) },
		Lines:   lines,
	}
}

// OverSizes is a chart with one value for each size of community, on a logarithmic axis.
func OverSizes(title, unit string, sizes []int, lines ...Line) Chart {
	c := Chart{
		Title:   title,
		XLabel:  "homes",
		YLabel:  unit,
		FormatX: func(size float64) string { return fmt.Sprint(size, " homes") },
		LogX:    true,
		Lines:   lines,
	}

	sizesBetweenTicks := ceilDiv(len(sizes), maxSizeTicks)
	for i, size := range sizes {
		c.X = append(c.X, float64(size))
		if i%sizesBetweenTicks == 0 {
			c.Ticks = append(c.Ticks, plot.Tick{Value: float64(size), Label: fmt.Sprint(size)})
		}
	}
	return c
}

// OverDistance is a chart with one value for each of some distances from a transformer.
func OverDistance(title, unit string, metres []float64, lines ...Line) Chart {
	return Chart{
		Title:   title,
		XLabel:  "metres from the transformer",
		YLabel:  unit,
		X:       metres,
		FormatX: func(x float64) string { return fmt.Sprintf("%.0f m", x) },
		Lines:   lines,
	}
}

// countFrom returns n whole numbers in a row.
func countFrom(first, n int) []float64 {
	numbers := make([]float64, n)
	for i := range numbers {
		numbers[i] = float64(first + i)
	}
	return numbers
}

// timeAxis is slots of equal length. Its ticks can also lie at the end of the last slot.
type timeAxis struct {
	start time.Time
	step  time.Duration
	slots int
}

func (a timeAxis) time(slot int) time.Time {
	return a.start.Add(time.Duration(slot) * a.step)
}

// days is rounded, because a day on which the clocks change has 23 or 25 hours.
func (a timeAxis) days() int {
	const day = 24 * time.Hour
	length := time.Duration(a.slots) * a.step
	return int(length.Round(day) / day)
}

func (a timeAxis) hourTicks() []plot.Tick {
	var ticks []plot.Tick
	for slot := range a.slots + 1 {
		t := a.time(slot)
		if t.Minute() == 0 && t.Hour()%hoursBetweenTicks == 0 {
			ticks = append(ticks, plot.Tick{Value: float64(slot), Label: t.Format("15:04")})
		}
	}
	return ticks
}

func (a timeAxis) dateTicks() []plot.Tick {
	daysBetweenTicks := ceilDiv(a.days(), maxDateTicks)

	var ticks []plot.Tick
	midnights := 0
	for slot := range a.slots + 1 {
		t := a.time(slot)
		if t.Minute() != 0 || t.Hour() != 0 {
			continue
		}
		if midnights%daysBetweenTicks == 0 {
			ticks = append(ticks, plot.Tick{Value: float64(slot), Label: t.Format("2 Jan")})
		}
		midnights++
	}
	return ticks
}

// roundTicks marks an axis at the multiples of 1, 2 or 5 times a power of ten.
type roundTicks struct{}

// Ticks implements plot.Ticker.
func (roundTicks) Ticks(low, high float64) []plot.Tick {
	const (
		// The first guess at the step cuts the axis into at least minSteps parts. The step is then widened until
		// there are at most maxSteps.
		minSteps = 6
		maxSteps = 7
		// maxTicks ends the loop on a range that is too narrow for floating-point numbers to step through.
		maxTicks = 20
	)

	step := math.Pow(10, math.Floor(math.Log10((high-low)/minSteps)))
	for _, factor := range []float64{2, 2.5, 2} { // from 1 to 2, to 5, to 10
		if (high-low)/step > maxSteps {
			step *= factor
		}
	}

	var ticks []plot.Tick
	for i := math.Ceil(low / step); i*step <= high && len(ticks) < maxTicks; i++ {
		// Adding 0 turns −0 into 0, and eight digits hide the product's rounding error.
		label := fmt.Sprintf("%.8g", i*step+0)
		ticks = append(ticks, plot.Tick{Value: i * step, Label: label})
	}
	return ticks
}
