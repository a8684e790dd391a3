package thermal

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/gridmoot/gridmoot/internal/support/work"
)

const (
	// choosingStep is fine enough to tell the parts apart. Finer rows are joined, which saves most of the time.
	choosingStep = 15 * time.Minute
	// maxFolds is into how many runs of windows the training part is cut. Each is left out of one fit.
	maxFolds = 4
	// keptPerOrder is how many models with some number of parts get a further part. With only the best, a part that
	// stands in for two missing ones would lead the search astray.
	keptPerOrder = 3
	// leastGainShare is the share of the validated error that more parts must save.
	leastGainShare = 0.03
)

// startShifts are logarithms to start a new part's last value from, such as its capacity. A fit finds only the minimum
// that is nearest to its start.
var startShifts = []float64{-1, 1}

// candidate is a model that was fitted on the whole training part, and cross-validated.
type candidate struct {
	model
	// leftOutK is each window's RMS error, by a fit that had not seen it.
	leftOutK   []float64
	validatedK float64
}

// choose tries models with more and more parts, for as long as that helps. It gives the simplest model that the best
// does not clearly beat, and all that it tried, from simple to complex.
func choose(ctx context.Context, training record) (chosen candidate, tried []candidate, err error) {
	r := training.coarser(choosingStep)
	windows := r.windowsFrom(0)
	first, _ := firstModel(r).fitted(r, windows)
	tried = []candidate{validate(first, r, windows)}

	// The search may end after any order, so the time left is an upper limit.
	orders := work.Split(ctx, float64(len(allParts)))
	kept := tried
	for len(kept) > 0 {
		larger, err := withOneMorePart(orders.Next(1), kept, r, windows)
		if err != nil {
			return candidate{}, nil, err
		}
		toBeatK := (1 - leastGainShare) * kept[0].validatedK
		tried = append(tried, larger...)
		if len(larger) == 0 || larger[0].validatedK > toBeatK {
			break
		}
		kept = larger[:min(keptPerOrder, len(larger))]
	}

	best := slices.MinFunc(tried, byValidation)
	simplest := slices.IndexFunc(tried, func(c candidate) bool { return !best.clearlyBeats(c) })
	return tried[simplest], tried, nil
}

func byValidation(a, b candidate) int {
	return cmp.Compare(a.validatedK, b.validatedK)
}

// withOneMorePart adds each part to each of some models, and puts the best first.
func withOneMorePart(ctx context.Context, smaller []candidate, r record, windows []window) ([]candidate, error) {
	var starts []model
	for _, c := range smaller {
		for _, p := range allParts {
			if c.canTake(p) && !slices.ContainsFunc(starts, c.with(p).hasSameParts) {
				starts = append(starts, c.with(p))
			}
		}
	}

	larger := make([]candidate, len(starts))
	err := work.Each(ctx, "trying models", len(starts), func(i int) error {
		larger[i] = validate(fitLastPart(starts[i], r, windows), r, windows)
		return nil
	})
	slices.SortStableFunc(larger, byValidation)
	return larger, err
}

// fitLastPart fits a model whose other parts have been fitted without the last one.
func fitLastPart(start model, r record, windows []window) model {
	parameters := start.parameters()
	best := start
	leastMisfit := math.Inf(1)
	for _, shift := range startShifts {
		start.logs[parameters[len(parameters)-1]] = shift
		fitted, misfit := start.fitted(r, windows)
		if misfit < leastMisfit {
			best, leastMisfit = fitted, misfit
		}
	}
	return best
}

// validate needs at least three windows. The first is never left out, as it tells how the masses started.
func validate(m model, r record, windows []window) candidate {
	c := candidate{model: m}
	scored := len(windows) - 1
	folds := min(maxFolds, scored)
	sumK2 := 0.0
	for fold := range folds {
		first := 1 + fold*scored/folds
		end := 1 + (fold+1)*scored/folds
		without, _ := m.fitted(r, slices.Concat(windows[:first], windows[end:]))

		leftOut := windows[first:end]
		predictedC := without.network().predict(r, leftOut)
		sumK2 += r.squaredError(predictedC, leftOut...)
		for _, w := range leftOut {
			c.leftOutK = append(c.leftOutK, r.rmsK(predictedC, []window{w}))
		}
	}
	c.validatedK = math.Sqrt(sumK2 / float64(len(r.scoredRows(windows[1:]...))))
	return c
}

// clearlyBeats asks for a gain that matters, and that is more than its standard error from window to window.
func (c candidate) clearlyBeats(other candidate) bool {
	gainsK := floats.SubTo(make([]float64, len(c.leftOutK)), other.leftOutK, c.leftOutK)
	meanK, deviationK := stat.MeanStdDev(gainsK, nil)
	matters := c.validatedK < (1-leastGainShare)*other.validatedK
	return matters && meanK > stat.StdErr(deviationK, float64(len(gainsK)))
}
