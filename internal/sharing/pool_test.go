package sharing

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func share(rule Rule, keys, exports, imports []float64) []Flow {
	pool := NewPool(rule, keys)
	for i := range keys {
		pool.Flows[i] = Flow{ImportKW: imports[i], ExportKW: exports[i]}
	}
	pool.Share()
	return pool.Flows
}

func leftToBuy(flows []Flow) (kW []float64) {
	for _, flow := range flows {
		kW = append(kW, flow.needKW())
	}
	return kW
}

func TestTheFlemishProtocolsExample(t *testing.T) {
	keys := []float64{0, 0.1, 0.225, 0.225, 0.225, 0.225}
	exports := []float64{70, 10, 20, 0, 0, 0}
	imports := []float64{0, 30, 22, 30, 18, 20}
	for rule, want := range map[Rule][]float64{
		ProRata:  {0, 5, 3.67, 5, 3, 3.33},
		Fixed:    {0, 21, 4, 7.5, 0, 0},
		Relative: {0, 20.42, 3.75, 5.94, 0, 0},
		Repeated: {0, 18.51, 0.35, 1.14, 0, 0},
	} {
		testkit.AllNear(t, string(rule), leftToBuy(share(rule, keys, exports, imports)), want, 0.005)
	}
}

func TestKeysThatAddUpToLessLeaveTheRestToTheGrid(t *testing.T) {
	keys := []float64{0.2, 0.3}
	for rule, want := range map[Rule]float64{Fixed: 3, Relative: 5, Repeated: 10} {
		flows := share(rule, keys, []float64{10, 0}, []float64{0, 20})
		testkit.Near(t, string(rule), flows[1].ReceivedKW, want, 1e-9)
		testkit.Near(t, string(rule)+", given", flows[0].GivenKW, want, 1e-9)
	}
}

func TestNoKeyGivesAMemberItsOwnExport(t *testing.T) {
	for _, rule := range []Rule{Fixed, Relative, Repeated} {
		flows := share(rule, []float64{0.9, 0.05, 0.05}, []float64{1, 1, 0}, []float64{5, 0, 0})
		testkit.Near(t, string(rule)+", given by the only importer", flows[0].GivenKW, 0, 1e-9)
		testkit.Near(t, string(rule), flows[0].ReceivedKW, flows[1].GivenKW, 1e-9)
	}
}

// drawSlot has many zeros, as real slots do.
func drawSlot(rng *rand.Rand) (keys, exports, imports []float64) {
	members := 1 + rng.IntN(8)
	draw := func() []float64 {
		values := make([]float64, members)
		for i := range values {
			values[i] = max(0, 3*rng.Float64()-1)
		}
		return values
	}
	keys = draw()
	floats.Scale(1/max(floats.Sum(keys), 2*rng.Float64()), keys)
	return keys, draw(), draw()
}

func TestWhatIsReceivedWasGiven(t *testing.T) {
	const tolerance = 1e-7
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		keys, exports, imports := drawSlot(rng)
		sharedBefore := 0.0
		// Each of these rules shares at least as much as the one before.
		for _, rule := range []Rule{Fixed, Relative, Repeated, ProRata} {
			var received, given float64
			for _, flow := range share(rule, keys, exports, imports) {
				isWithin := flow.ReceivedKW <= flow.ImportKW+tolerance && flow.GivenKW <= flow.ExportKW+tolerance
				if !isWithin || flow.ReceivedKW < 0 || flow.GivenKW < 0 {
					t.Fatalf("%s, keys %v, exports %v, imports %v: %+v", rule, keys, exports, imports, flow)
				}
				received += flow.ReceivedKW
				given += flow.GivenKW
			}
			testkit.Near(t, string(rule), received, given, tolerance)
			if received < sharedBefore-tolerance {
				t.Fatalf("%s shares %v, after %v", rule, received, sharedBefore)
			}
			sharedBefore = received
		}
	}
}

func TestRepeatedEndsWhenNobodyCanTakeMore(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 5000 {
		keys, exports, imports := drawSlot(rng)
		flows := share(Repeated, keys, exports, imports)
		for taker := range flows {
			for giver := range flows {
				canTrade := min(flows[taker].needKW(), flows[giver].spareKW()) > 1e-6
				if taker != giver && keys[taker] > 0 && canTrade {
					t.Fatalf("keys %v: %+v", keys, flows)
				}
			}
		}
	}
}

func TestOneRoundAgreesWithGoingThroughAllPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 2000 {
		keys, exports, imports := drawSlot(rng)
		fixed := share(Fixed, keys, exports, imports)
		relative := share(Relative, keys, exports, imports)
		sum := floats.Sum(keys)
		for taker, key := range keys {
			var byFixed, byRelative float64
			for giver, export := range exports {
				if giver != taker && key > 0 {
					byFixed += export * key
					byRelative += export * (key + keys[giver]*key/(sum-keys[giver]))
				}
			}
			testkit.Near(t, "fixed", fixed[taker].ReceivedKW, min(byFixed, imports[taker]), 1e-7)
			testkit.Near(t, "relative", relative[taker].ReceivedKW, min(byRelative, imports[taker]), 1e-7)
		}
	}
}

func TestABillHasFiveParts(t *testing.T) {
	prices := Prices{Import: 0.3, Export: 0.05, Shared: 0.15, Fee: 0.02}
	charges := prices.Charge(Flow{ImportKW: 10, ReceivedKW: 4, ExportKW: 8, GivenKW: 2}, 0.5)
	testkit.Near(t, "bill", charges.Total(), 3*0.3+2*0.17-3*0.05-1*0.15, 1e-12)
}
