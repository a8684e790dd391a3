package chart

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"
	"pgregory.net/rapid"
)

func TestStepsHoldEachValueAndBreakAtGaps(t *testing.T) {
	c := Chart{X: countFrom(0, 5), Steps: true}
	y := []float64{3, 4, math.NaN(), math.NaN(), 5}

	got := fmt.Sprint(c.splitAtGaps(c.points(y), y))
	want := "[[{0 3} {1 3} {1 4} {2 4}] [{4 5} {5 5}]]"
	if got != want {
		t.Errorf("the pieces are %s, want %s", got, want)
	}
}

func TestASpreadIsOutlinedThereAndBack(t *testing.T) {
	c := Chart{X: []float64{1, 2}}

	got := fmt.Sprint(c.spreadOutline(Line{Y: []float64{10, 20}, Spread: []float64{1, 2}}))
	want := "[{1 11} {2 22} {2 18} {1 9}]"
	if got != want {
		t.Errorf("the outline is %s, want %s", got, want)
	}
}

func TestAGapAtTheStartOfABucketHidesNoPeak(t *testing.T) {
	y := []float64{math.NaN(), 1, 9, math.Inf(1), 2}

	got := extremes(y, 0, len(y))
	if !slices.Equal(got, []int{1, 2}) {
		t.Errorf("the extremes are at %v, want 1 and 2", got)
	}
}

func TestALongLineIsThinnedButKeepsItsExtremes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		length := rapid.IntRange(maxBuckets+1, 20*maxBuckets).Draw(t, "length")
		places := rapid.SliceOfNDistinct(rapid.IntRange(0, length-1), 2, 2, rapid.ID).Draw(t, "places")
		peak := plotter.XY{X: float64(places[0]), Y: 2}
		trough := plotter.XY{X: float64(places[1]), Y: -2}

		y := make([]float64, length)
		for i := range y {
			y[i] = math.Sin(float64(i))
		}
		y[int(peak.X)] = peak.Y
		y[int(trough.X)] = trough.Y

		points := Chart{X: countFrom(0, length), Steps: true}.points(y)
		if len(points) > 2*maxBuckets {
			t.Fatalf("%d values give %d points", length, len(points))
		}
		if !slices.Contains(points, peak) || !slices.Contains(points, trough) {
			t.Fatal("an extreme is lost")
		}
		if !slices.IsSortedFunc(points, func(a, b plotter.XY) int { return int(a.X - b.X) }) {
			t.Fatal("the line runs backward")
		}
	})
}
