package consensus

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/physics/network"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// drawStreet can always meet its limits by charging evenly, and never by charging in one hour.
func drawStreet(seed uint64) *street {
	rng := rand.New(rand.NewPCG(seed, 0))
	homes := 3 + rng.IntN(6)
	n := network.Street(homes, network.StreetSpec{Feeders: 1 + rng.IntN(3), SpacingM: 40 + 100*rng.Float64()})
	if seed%3 == 0 {
		ring := n.Branches[len(n.Branches)-1]
		ring.From = n.Loads[0].Bus
		n.Branches = append(n.Branches, ring)
	}

	var imports, batteriesKWh []float64
	var evenW [][]int64
	for range 4 {
		imports = append(imports, 0.1+0.3*rng.Float64())
	}
	for range homes {
		kWh := 5 + 25*rng.Float64()
		batteriesKWh = append(batteriesKWh, kWh)
		evenW = append(evenW, []int64{units.Watts(kWh * 0.4)})
	}

	s := newStreet(n, network.Limits{MinPU: 0.5, MaxPU: 1.5, LoadingPercent: 1000}, imports, batteriesKWh)
	even := s.extremes(evenW, 0)
	if seed%2 == 0 {
		s.area.Limits.MinPU = even.MinPU
	} else {
		s.area.Limits.LoadingPercent = max(even.LinePercent, even.TransformerPercent)
	}
	if seed%5 == 0 {
		s.terms.Peaks = []PeakCharge{{End: 5, PerKW: 0.02}}
	}
	return s
}

func TestDrawnStreetsMeetTheirLimitsNearTheBound(t *testing.T) {
	const streets = 40
	meanGap := 0.0
	for seed := range uint64(streets) {
		s := drawStreet(seed)
		day := s.playAll()

		what := fmt.Sprint("seed ", seed)
		s.wantLimitsMet(t, what, day.plansW)
		testkit.Near(t, what+": the gap", day.Slack()/day.Cost(), 0, 0.02)
		meanGap += day.Slack() / day.Cost() / streets
	}
	testkit.Near(t, "the mean gap", meanGap, 0, 0.003)
}

// ceilingsW is the most that each member's fences allow it.
func (s *street) ceilingsW(envelope *Envelope, plansW [][]int64) [][]int64 {
	var all [][]int64
	for i, building := range s.buildings {
		ceilingsW := slices.Repeat([]int64{math.MaxInt32}, len(plansW[i]))
		for _, fence := range envelope.Fences(building.Name, plansW[i], 0, 1) {
			if !math.IsInf(fence.Ceiling, 1) {
				wholeW := int64(math.Floor(units.WattsPerKW*fence.Ceiling + 1e-6))
				ceilingsW[fence.Slot] = min(ceilingsW[fence.Slot], wholeW)
			}
		}
		all = append(all, ceilingsW)
	}
	return all
}

func TestAllMembersCanGoUpToTheirFencesAtOnce(t *testing.T) {
	for seed := range uint64(12) {
		s := drawStreet(seed)
		day := s.playAll()

		s.wantLimitsMet(t, fmt.Sprint("own shares, seed ", seed), s.ceilingsW(s.terms.Network.OwnShare(), day.plansW))
		ceilingsW := s.ceilingsW(day.Envelope(), day.plansW)
		s.wantLimitsMet(t, fmt.Sprint("around the plan, seed ", seed), ceilingsW)

		// The dear hour is all but idle, and has room to share.
		if ceilingsW[0][4] < 1000 {
			t.Errorf("seed %d: a member may draw only %d W on an idle network", seed, ceilingsW[0][4])
		}
	}
}

// Whatever a collector records, each member must reach Done.
func TestAnySumsEndANetworksDay(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 1))
		watts := func(count int) (drawn []int64) {
			for range count {
				drawn = append(drawn, (rng.Int64N(2001)-1000)<<rng.IntN(30))
			}
			return drawn
		}

		terms := twoHomes(0.95).terms
		terms.Protocol = Protocol(1 + seed%2)
		coordinator := NewCoordinator(terms)
		for range terms.MostRounds() {
			count := rng.Int64N(3)
			sum := Report{Count: count, Feasible: count, Bounded: count, Moved: 1, Watts: watts(3)}
			sum.Limits = watts(rng.IntN(4))
			for point := range rng.Int64N(4) {
				sum.Buses = append(sum.Buses, BusReport{Point: point, Flexibility: rng.Int64N(9999), Watts: watts(3)})
			}
			coordinator.AdvanceEncoded(sum.Encode())
		}
		if coordinator.Signal().Stage != Done {
			t.Errorf("seed %d: planning has not ended", seed)
		}
		coordinator.Envelope().Fences("home0", watts(3), 0, 1)
	}
}
