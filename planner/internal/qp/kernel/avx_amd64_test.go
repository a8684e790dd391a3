//go:build !purego

package kernel

import (
	"math/rand/v2"
	"reflect"
	"testing"
)

// wantSameBits runs some work on the same random numbers, with vector instructions and without.
func wantSameBits(t *testing.T, work func(r *rand.Rand) []any) {
	if !useAVX {
		t.Skip("this processor lacks AVX2")
	}
	defer func() { useAVX = true }()

	for seed := range uint64(300) {
		useAVX = true
		got := work(rand.New(rand.NewPCG(seed, 2)))
		useAVX = false
		want := work(rand.New(rand.NewPCG(seed, 2)))

		for i := range want {
			if !reflect.DeepEqual(got[i], want[i]) {
				t.Fatalf("seed %d: result %d is\n%v, and in Go\n%v", seed, i, got[i], want[i])
			}
		}
	}
}

func TestSweepsGiveThePortableBits(t *testing.T) {
	wantSameBits(t, func(r *rand.Rand) []any {
		s := newRandomSweep(r, 1+r.IntN(2*MaxShortWidth))
		steps := randomValues(r, s.nodes, -0.5)
		slopes := randomValues(r, s.nodes, -0.5)
		s.Factorise(randomValues(r, s.nodes, 0.1))
		s.Solve(steps)
		s.PullBack(slopes)
		return []any{steps, slopes, s.steps, s.Vectors}
	})
}

func TestConstraintsGiveThePortableBits(t *testing.T) {
	const nodes = 8 // so few that lanes often share one
	wantSameBits(t, func(r *rand.Rand) []any {
		positive := func() Vector { return Vector(randomValues(r, Lanes, 0.01)) }
		randomBounds := func() Bounds {
			b := Bounds{Slack: positive(), Dual: positive(), Limit: positive(), Regularisation: positive()}
			for lane := range Lanes {
				b.Side[lane] = float64(r.IntN(3) - 1)
				b.Node[lane] = r.Int64N(nodes)
			}
			return b
		}

		var c Constraints
		for range r.IntN(4) {
			c.Bounds = append(c.Bounds, randomBounds())
		}
		for range r.IntN(4) {
			c.Penalties = append(c.Penalties, Penalties{
				Bounds: randomBounds(), Excess: positive(), ExcessDual: positive(),
				Linear: positive(), Quadratic: positive(),
			})
		}

		weight := randomValues(r, nodes, 0)
		rhs := randomValues(r, nodes, -0.5)
		AddProducts(rhs, weight, randomValues(r, nodes, 0))
		c.Weigh(randomValues(r, nodes, -0.5), weight, rhs)
		predicted := c.Follow(randomValues(r, nodes, -0.5))
		c.Correct(r.Float64(), rhs)
		corrected := c.Follow(randomValues(r, nodes, -0.5))
		gap := c.Advance(r.Float64(), r.Float64())
		return []any{weight, rhs, predicted, corrected, gap, c}
	})
}
