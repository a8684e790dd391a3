package kernel

import (
	"math"
	"slices"
)

// Course sums up a step, over all pairs of a slack or excess s and its multiplier z.
type Course struct {
	// primalFall and dualFall are the lowest Δs/s and Δz/z, or 0.
	primalFall, dualFall Vector
	// These sum Δs·z, s·Δz and Δs·Δz.
	primalChange, dualChange, jointChange Vector
}

func (c *Course) add(lane int, slack, slackStep, dual, dualStep float64) {
	c.primalFall[lane] = lower(slackStep/slack, c.primalFall[lane])
	c.dualFall[lane] = lower(dualStep/dual, c.dualFall[lane])
	c.primalChange[lane] = math.FMA(slackStep, dual, c.primalChange[lane])
	c.dualChange[lane] = math.FMA(slack, dualStep, c.dualChange[lane])
	c.jointChange[lane] = math.FMA(slackStep, dualStep, c.jointChange[lane])
}

// lower is min, except that it passes over a candidate that is not a number, as the processor does.
func lower(candidate, lowest float64) float64 {
	if candidate < lowest {
		return candidate
	}
	return lowest
}

// Lengths are the longest primal and dual step lengths that take nothing under 0. They may be infinite.
func (c *Course) Lengths() (primal, dual float64) {
	return 1 / math.Abs(slices.Min(c.primalFall[:])), 1 / math.Abs(slices.Min(c.dualFall[:]))
}

// GapChange is what a step of the given lengths adds to the gap.
func (c *Course) GapChange(primal, dual float64) float64 {
	return primal*c.primalChange.Sum() + dual*c.dualChange.Sum() + primal*dual*c.jointChange.Sum()
}
