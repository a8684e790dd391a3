package qp

import "slices"

// A problem grows by appending, which leaves garbage and spare room. So it is best built in the
// memory of an earlier one, and cloned if it is to last.

// Reset empties the problem, and keeps its memory.
func (p *Problem) Reset() {
	*p = Problem{
		Lo:        p.Lo[:0],
		Hi:        p.Hi[:0],
		Cost:      p.Cost[:0],
		Quad:      p.Quad[:0],
		Penalties: p.Penalties[:0],
		kind:      p.kind[:0],
		stage:     p.stage[:0],
		constant:  p.constant[:0],
		termsEnd:  p.termsEnd[:0],
		termVar:   p.termVar[:0],
		termCoef:  p.termCoef[:0],
		lags:      p.lags[:0],
		order:     p.order[:0],
	}
}

// Clone is a copy with memory of its own, and none to spare.
func (p *Problem) Clone() Problem {
	clone := Problem{
		Lo:        slices.Clone(p.Lo),
		Hi:        slices.Clone(p.Hi),
		Cost:      slices.Clone(p.Cost),
		Quad:      slices.Clone(p.Quad),
		Penalties: slices.Clone(p.Penalties),
		kind:      slices.Clone(p.kind),
		stage:     slices.Clone(p.stage),
		constant:  slices.Clone(p.constant),
		termsEnd:  slices.Clone(p.termsEnd),
		termVar:   slices.Clone(p.termVar),
		termCoef:  slices.Clone(p.termCoef),
		order:     slices.Clone(p.order),
	}
	for _, bank := range p.lags {
		clone.lags = append(clone.lags, bank.moved(0))
	}
	return clone
}
