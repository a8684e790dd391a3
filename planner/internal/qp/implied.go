package qp

import (
	"math"
	"slices"
)

// impliedPasses is how often bounds are handed forward and back. Later passes seldom add much.
const impliedPasses = 2

// Implied gives bounds that every feasible point keeps, by interval arithmetic on each definition
// in both directions. So a store's last level can limit its first discharge. If some lower bound
// is clearly over its upper bound, the problem is infeasible.
func (p *Problem) Implied() (lo, hi []float64) {
	// The states of lags have no bounds of their own.
	states := p.Size() - p.Len()
	b := impliedBounds{
		lo: slices.Concat(p.Lo, slices.Repeat([]float64{math.Inf(-1)}, states)),
		hi: slices.Concat(p.Hi, slices.Repeat([]float64{math.Inf(1)}, states)),
	}

	definitions := p.definitions()
	for range impliedPasses {
		for i := range definitions {
			b.narrow(&definitions[i])
		}
		for i := len(definitions) - 1; i >= 0; i-- {
			b.narrow(&definitions[i])
		}
	}
	return b.lo[:p.Len()], b.hi[:p.Len()]
}

type impliedBounds struct {
	lo, hi []float64
}

// narrow narrows a defined variable by its terms, and each term by the rest.
func (b impliedBounds) narrow(d *definition) {
	v, parents, coefs := d.v, d.parents, d.coefs
	sum := interval{lo: d.constant, hi: d.constant}
	for k, parent := range parents {
		term := b.times(parent, coefs[k])
		sum.lo += term.lo
		sum.hi += term.hi
	}
	if math.IsInf(sum.lo, 0) || math.IsInf(sum.hi, 0) {
		return
	}
	b.lo[v] = max(b.lo[v], sum.lo)
	b.hi[v] = min(b.hi[v], sum.hi)

	// The added room is for the rounding of the sums, which a small coefficient would magnify.
	rounding := constantTolerance * (math.Abs(sum.lo) + math.Abs(sum.hi))
	roomUp := max(0, b.hi[v]-sum.lo) + rounding
	roomDown := max(0, sum.hi-b.lo[v]) + rounding
	for k, parent := range parents {
		lo := b.lo[parent]
		hi := b.hi[parent]
		switch {
		case coefs[k] > 0:
			b.lo[parent] = max(lo, hi-roomDown/coefs[k])
			b.hi[parent] = min(hi, lo+roomUp/coefs[k])
		case coefs[k] < 0:
			b.lo[parent] = max(lo, hi+roomUp/coefs[k])
			b.hi[parent] = min(hi, lo-roomDown/coefs[k])
		}
	}
}

func (b impliedBounds) times(v Var, coef float64) interval {
	if coef == 0 {
		return interval{}
	}
	return interval{lo: min(coef*b.lo[v], coef*b.hi[v]), hi: max(coef*b.lo[v], coef*b.hi[v])}
}
