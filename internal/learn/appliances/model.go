package appliances

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/learn"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/support/work"
)

// home is the mains, and the meters of some appliances behind it, at equal steps.
type home struct {
	step        time.Duration
	mainsW      []float64
	appliancesW [][]float64
}

// part is the steps [first, end).
func (h home) part(first, end int) home {
	part := home{step: h.step, mainsW: h.mainsW[first:end]}
	for _, powerW := range h.appliancesW {
		part.appliancesW = append(part.appliancesW, powerW[first:end])
	}
	return part
}

// restW is what no appliance's meter accounts for. It has a gap wherever a meter has one.
func (h home) restW() []float64 {
	restW := slices.Clone(h.mainsW)
	for _, powerW := range h.appliancesW {
		floats.Sub(restW, powerW)
	}
	return restW
}

func (h home) appliances() []appliance {
	var all []appliance
	for _, powerW := range h.appliancesW {
		all = append(all, newAppliance(powerW, h.step))
	}
	return all
}

func (h home) scores(estimatesW [][]float64) []score {
	var scores []score
	for i, measuredW := range h.appliancesW {
		scores = append(scores, scoreOf(measuredW, estimatesW[i], h.step))
	}
	return scores
}

// detail is how fine the chains are.
type detail struct {
	Stages     int `json:"stages"`
	RestLevels int `json:"rest_levels"`
	// A power state below FaintW counts as off. On the mains it may look just like the rest's own ups and downs.
	FaintW float64 `json:"faint_w"`
	// ReadingWeight scales the cost of a misfit. Below 1 it allows for misfits that last, so that the next reading is
	// no fresh evidence.
	ReadingWeight float64 `json:"reading_weight"`
}

// details are the usual one, and those that differ from it in one way. The last suits long steps.
var details = []detail{
	{Stages: 3, RestLevels: 16, FaintW: 50, ReadingWeight: 0.5},
	{Stages: 1, RestLevels: 16, FaintW: 50, ReadingWeight: 0.5},
	{Stages: 6, RestLevels: 16, FaintW: 50, ReadingWeight: 0.5},
	{Stages: 3, RestLevels: 8, FaintW: 50, ReadingWeight: 0.5},
	{Stages: 3, RestLevels: 16, FaintW: 0, ReadingWeight: 0.5},
	{Stages: 3, RestLevels: 16, FaintW: 50, ReadingWeight: 1},
	{Stages: 3, RestLevels: 8, FaintW: 50, ReadingWeight: 1},
}

// maxValidationSteps is two weeks of minutes. It bounds the time that the choice takes in a long history.
const maxValidationSteps = 14 * 24 * 60

// trial is how well a detail did on steps that it was not fitted on.
type trial struct {
	detail
	// MeanErrorW is the sum of the appliances' mean absolute errors.
	MeanErrorW float64 `json:"mean_absolute_error_w"`
}

// stepsToTryDetails is the time that tryDetails takes, as a number of steps that one core decodes.
func stepsToTryDetails(h home) float64 {
	const (
		validationShare = 1.0 / 3
		// A trial also fits its model, and some have more states than the one that is usually chosen.
		slowness = 3
	)
	steps := min(validationShare*float64(len(h.mainsW)), maxValidationSteps)
	return slowness * steps * math.Ceil(float64(len(details))/float64(runtime.GOMAXPROCS(0)))
}

// tryDetails fits each on the first two thirds of a home, and scores it on what follows. The best comes first.
func tryDetails(ctx context.Context, h home) ([]trial, error) {
	history := learn.History{Values: [][]float64{h.restW()}}
	cut := history.FirstTestRow()
	fitting := h.part(0, cut)
	validation := h.part(cut, len(h.mainsW))
	all := fitting.appliances()
	restW := fitting.restW()

	// After a long gap, the validation starts with the first step that can be scored.
	first := slices.IndexFunc(validation.restW(), func(w float64) bool { return !math.IsNaN(w) })
	validation = validation.part(first, min(first+maxValidationSteps, len(validation.mainsW)))

	trials := make([]trial, len(details))
	decoded := work.NewCounter(ctx, "trying models", len(details)*len(validation.mainsW))
	err := parallel.Each(ctx, len(details), func(i int) error {
		trials[i].detail = details[i]
		m := newModel(all, restW, details[i])
		m.decoded = decoded
		estimatesW := m.disaggregate(validation.mainsW)
		for _, s := range validation.scores(estimatesW) {
			trials[i].MeanErrorW += s.MeanErrorW
		}
		return nil
	})
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.MeanErrorW, b.MeanErrorW) })
	return trials, err
}

// model is a factorial hidden Markov model: a chain for each appliance, and last one for the rest.
type model struct {
	chains        []chain
	readingWeight float64
	// decoded counts the steps, for the progress report. It may be nil.
	decoded *work.Counter
}

func newModel(all []appliance, restW []float64, d detail) model {
	var chains []chain
	for _, a := range all {
		chains = append(chains, a.chain(d))
	}
	chains = append(chains, restChain(restW, d.RestLevels))
	return model{chains: chains, readingWeight: d.ReadingWeight}
}

// disaggregate estimates each appliance's power from the mains. It has a gap where they have one.
func (m model) disaggregate(mainsW []float64) [][]float64 {
	estimatesW := make([][]float64, len(m.chains)-1)
	for i := range estimatesW {
		estimatesW[i] = make([]float64, len(mainsW))
	}
	current := decode(m, mainsW)
	for step := len(mainsW) - 1; step >= 0; step-- {
		for current.first > step {
			current = current.before
		}
		for i, w := range m.shareOut(mainsW[step], current.states)[:len(estimatesW)] {
			estimatesW[i][step] = w
		}
	}
	return estimatesW
}

// shareOut gives each chain its level, and a share of what the levels leave of the mains, by its variance. So an edge,
// which may have any power, takes nearly all of that. No chain leaves the range that it was seen in.
func (m model) shareOut(mainsW float64, states []int) []float64 {
	leftW := mainsW
	variance := float64(noiseVariance)
	for i, state := range states {
		leftW -= m.chains[i].levels[state].MeanW
		variance += m.chains[i].variances[state]
	}
	sharesW := make([]float64, len(m.chains))
	for i, state := range states {
		l := m.chains[i].levels[state]
		w := l.MeanW + leftW*m.chains[i].variances[state]/variance
		sharesW[i] = max(l.MinW, min(w, l.MaxW))
	}
	return sharesW
}
