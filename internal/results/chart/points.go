package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
)

// maxBuckets bounds the size of a drawing. A line with more values is cut into buckets of neighbouring values, of which
// there are then at most two to a point of the chart's width.
const maxBuckets = 2 * width

// bucketSize is the number of values in each bucket of a line. It is 1 for a line that is drawn in full.
func bucketSize(values int) int {
	return ceilDiv(values, maxBuckets)
}

// points places a line's values. Of each bucket it keeps the lowest and the highest, so that peaks survive.
func (c Chart) points(y []float64) plotter.XYs {
	size := bucketSize(len(y))
	drawSteps := c.Steps && size == 1

	var points plotter.XYs
	for first := 0; first < len(y); first += size {
		end := min(len(y), first+size)
		for _, i := range extremes(y, first, end) {
			if !isFinite(y[i]) {
				continue
			}
			points = append(points, plotter.XY{X: c.X[i], Y: y[i]})
			if drawSteps {
				points = append(points, plotter.XY{X: c.X[i] + 1, Y: y[i]})
			}
		}
	}
	return points
}

// extremes finds the lowest and the highest of y[first:end], and returns their one or two indices in rising order.
func extremes(y []float64, first, end int) []int {
	lowest := first
	highest := first
	for i := first; i < end; i++ {
		if !isFinite(y[i]) {
			continue
		}
		if y[i] < y[lowest] || !isFinite(y[lowest]) {
			lowest = i
		}
		if y[i] > y[highest] || !isFinite(y[highest]) {
			highest = i
		}
	}

	if lowest == highest {
		return []int{lowest}
	}
	return []int{min(lowest, highest), max(lowest, highest)}
}

// splitAtGaps breaks the points of a line of steps where its values y are missing, so that nothing is drawn there.
func (c Chart) splitAtGaps(points plotter.XYs, y []float64) []plotter.XYs {
	if !c.Steps || !slices.ContainsFunc(y, math.IsNaN) {
		return []plotter.XYs{points}
	}

	// Points of neighbouring buckets are at most this far apart.
	maxDistance := float64(2*bucketSize(len(y)) - 1)

	var pieces []plotter.XYs
	first := 0
	for i := 1; i < len(points); i++ {
		if points[i].X-points[i-1].X > maxDistance {
			pieces = append(pieces, points[first:i])
			first = i
		}
	}
	return append(pieces, points[first:])
}

// spreadOutline goes along the upper edge of a line's spread and back along the lower edge. It is nil if there is no
// area to shade.
func (c Chart) spreadOutline(line Line) plotter.XYs {
	upper := make([]float64, len(line.Spread))
	lower := make([]float64, len(line.Spread))
	for i, spread := range line.Spread {
		upper[i] = line.Y[i] + spread
		lower[i] = line.Y[i] - spread
	}

	wayBack := c.points(lower)
	if len(wayBack) < 2 {
		return nil
	}
	slices.Reverse(wayBack)
	return append(c.points(upper), wayBack...)
}
