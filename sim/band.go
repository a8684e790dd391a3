package sim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/parallel"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// The operator sets the band in which nobody is fined, because a member would gain by overstating its
// uncertainty. A simulation's operator needs nobody's word for it: it knows the world's errors.

// planOf sums the members' baselines.
func planOf(promises []tracking.Promise) []int64 {
	planW := make([]int64, len(promises[0].BaselineW))
	for _, promise := range promises {
		for slot, watts := range promise.BaselineW {
			planW[slot] += watts
		}
	}
	return planW
}

// bandOf is a day's band in each slot. The members' errors are taken to be independent.
func bandOf(s *scenario.Scenario, promises []tracking.Promise) []int64 {
	share := int64(inUnits(s.Settlement.BandShare, chain.ShareUnits))
	sigmas := int64(inUnits(s.Settlement.BandSigmas, chain.ShareUnits))
	planW := planOf(promises)
	peakW := max(slices.Max(planW), -slices.Min(planW))
	// One watt for each member leaves room for rounding.
	leastW := max(peakW*share/chain.ShareUnits, int64(len(promises)))

	bandW := make([]int64, len(planW))
	for slot := range bandW {
		var variance int64
		for _, promise := range promises {
			variance += promise.SpreadW[slot] * promise.SpreadW[slot]
		}
		spreadW := int64(math.Sqrt(float64(variance)))
		bandW[slot] = min(max(leastW, spreadW*sigmas/chain.ShareUnits), math.MaxInt32)
	}
	return bandW
}

// TypicalBandKW is one band for all slots, for an operator that does not know the members' devices
// from day to day. It is the root mean square of the first day's, with each member planning alone.
func TypicalBandKW(ctx context.Context, s *scenario.Scenario, forecastError float64) (float64, error) {
	const firstDay = 0
	f, err := newFleet(s, results.Individual, Options{}, physics.NewWorld(s.Setting(), forecastError))
	if err != nil {
		return 0, err
	}

	planAlone := f.planIndividually(firstDay)
	promises := make([]tracking.Promise, len(s.Members))
	err = parallel.Each(ctx, len(promises), func(member int) error {
		plan, _, err := planAlone(member)
		if err != nil {
			return err
		}
		promises[member], err = f.promise(member, firstDay, plan)
		return err
	})
	if err != nil {
		return 0, err
	}

	var bandKW []float64
	for _, watts := range bandOf(s, promises) {
		bandKW = append(bandKW, units.KW(watts))
	}
	rootMeanSquareKW := floats.Norm(bandKW, 2) / math.Sqrt(float64(len(bandKW)))
	return units.KW(units.Watts(rootMeanSquareKW)), nil
}
