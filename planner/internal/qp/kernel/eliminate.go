package kernel

import (
	"math"
	"slices"
)

// # The elimination
//
// Going backward through a sweep, the least cost of the steps that have been passed is
// ½·uᵀ·H·u − rᵀ·u in the registers u. H is called the front. With g = H·b and the pivot
// D = W + bᵀ·g, a step changes it like this:
//
//	Decide   c = −g/D     H ← H + g·cᵀ
//	Read                  H ← H + W·c·cᵀ
//	Relay                 H ← H + g·cᵀ + c·(g + D·c)ᵀ
//	Decay                 H ← diag(c)·H·diag(c)
//
// That is the Riccati recursion, one node at a time. Factorise does it once an iteration. Solve
// then goes backward for r, with ρ = R + bᵀ·r and r ← r + c·ρ, and forward for the steps. A
// decision's best step is d = ρ/D + cᵀ·u, so in Solve it is a Relay with a head start.
//
// The processor would mostly wait, as each decision needs the update of the one before it. So every
// sweep works on values that are one update late, and corrects its result for that update. Factorise
// puts off g·cᵀ until the next pivot's division is under way, and Solve corrects by Step.coupling.

// MinPivotShare is the least share of its own weight that a decision keeps as
// its pivot. The exact pivot is never under that weight, so only rounding is cut.
const MinPivotShare = 0.5

// MaxShortWidth is the most registers that the processor can hold in its own through a whole
// segment. A wider segment is run in Go, with vector instructions only for the arithmetic.
const MaxShortWidth = 24

func (g segment) isShort() bool {
	return useAVX && g.width <= MaxShortWidth
}

// Factorise finds the gains and pivots for the nodes' weights W.
func (s *Sweep) Factorise(weight []float64) {
	clear(s.front)
	for _, g := range slices.Backward(s.segments) {
		if g.isShort() {
			factoriseAVX(s, s.steps[g.first:g.end], g.width, weight)
		} else {
			s.factorise(s.steps[g.first:g.end], g.width, weight)
		}
	}
}

// Solve overwrites each node's R with its step d.
func (s *Sweep) Solve(values []float64) {
	clear(s.carried)
	for _, g := range slices.Backward(s.segments) {
		if g.isShort() {
			solveBackwardAVX(s, s.steps[g.first:g.end], g.width, values)
		} else {
			s.solveBackward(s.steps[g.first:g.end], g.width, values)
		}
	}

	clear(s.carried)
	for _, g := range s.segments {
		if g.isShort() {
			solveForwardAVX(s, s.steps[g.first:g.end], g.width, values)
		} else {
			s.solveForward(s.steps[g.first:g.end], g.width, values)
		}
	}
}

// PullBack applies the chain rule, in place. Given each node's own slope, it adds to each
// decision's the slopes of all the nodes that follow from it. It needs no Factorise.
func (s *Sweep) PullBack(slopes []float64) {
	clear(s.carried)
	for _, g := range slices.Backward(s.segments) {
		if g.isShort() {
			pullBackAVX(s, s.steps[g.first:g.end], g.width, slopes)
		} else {
			s.pullBack(s.steps[g.first:g.end], g.width, slopes)
		}
	}
}

func (s *Sweep) factorise(steps []Step, width int, weight []float64) {
	g := s.carried[:width]
	lateG := s.lateG[:width]
	lateC := s.lateC[:width]
	clear(lateG)
	clear(lateC)

	for i := len(steps) - 1; i >= 0; i-- {
		step := &steps[i]
		c := s.c(step, width)

		switch step.kind {
		case Decide:
			pivot := s.pivot(step, g, weight[step.node])
			step.inversePivot = 1 / max(pivot, MinPivotShare*weight[step.node])
			scale(c, g, -step.inversePivot)
			s.putOff(g, c)
		case Read:
			scale(g, c, weight[step.node])
			addOuter(s.front, s.stride, c, g)
		case Relay:
			pivot := s.pivot(step, g, weight[step.node])
			s.putOff(g, c)
			AddScaled(g, c, pivot)
			addOuter(s.front, s.stride, c, g)
		case Decay:
			decayFront(s.front, s.stride, c)
			multiply(lateG, c)
			multiply(lateC, c)
		}
	}
	addOuter(s.front, s.stride, lateG, lateC)
}

// pivot writes H·b into g, and returns D. The front is symmetric, so its rows serve as its columns.
func (s *Sweep) pivot(step *Step, g []float64, weight float64) float64 {
	b := s.b(step, len(g))
	step.coupling = addDot(0, b, s.lateC)

	clear(g)
	for row, coef := range b {
		if coef != 0 {
			AddScaled(g, s.front[row*s.stride:][:len(g)], coef)
		}
	}
	AddScaled(g, s.lateC, addDot(0, b, s.lateG))
	return addDot(weight, b, g)
}

// putOff makes the update that is late, and puts off g·cᵀ in its place.
func (s *Sweep) putOff(g, c []float64) {
	addOuter(s.front, s.stride, s.lateG[:len(g)], s.lateC[:len(g)])
	copy(s.lateG, g)
	copy(s.lateC, c)
}

// solveBackward leaves ρ/D in each decision's value, and 0 in each Relay's.
func (s *Sweep) solveBackward(steps []Step, width int, values []float64) {
	r := s.carried[:width]
	late := s.lateC[:width] // what r lacks of the last c·ρ
	clear(late)
	lastRho := 0.0

	for i := len(steps) - 1; i >= 0; i-- {
		step := &steps[i]
		c := s.c(step, width)

		switch step.kind {
		case Decide, Relay:
			rho := addDot(values[step.node], s.b(step, width), r)
			rho = math.FMA(step.coupling, lastRho, rho)
			values[step.node] = rho * step.inversePivot

			AddScaled(r, late, 1)
			scale(late, c, rho)
			lastRho = rho
		case Read:
			AddScaled(r, c, values[step.node])
		case Decay:
			multiply(r, c)
			multiply(late, c)
		}
	}
	AddScaled(r, late, 1)
}

func (s *Sweep) solveForward(steps []Step, width int, values []float64) {
	u := s.carried[:width]
	before := s.lateC[:width] // u without the last b·d
	copy(before, u)
	lastD, lastCoupling := 0.0, 0.0

	for i := range steps {
		step := &steps[i]
		c := s.c(step, width)

		switch step.kind {
		case Decide, Relay:
			d := addDot(values[step.node], c, before)
			d = math.FMA(lastCoupling, lastD, d)
			values[step.node] = d

			copy(before, u)
			AddScaled(u, s.b(step, width), d)
			lastD, lastCoupling = d, step.coupling
		case Read:
			values[step.node] = addDot(0, c, u)
		case Decay:
			multiply(u, c)
			multiply(before, c)
		}
	}
}

func (s *Sweep) pullBack(steps []Step, width int, slopes []float64) {
	r := s.carried[:width]
	for i := len(steps) - 1; i >= 0; i-- {
		step := &steps[i]
		c := s.c(step, width)

		switch step.kind {
		case Decide:
			slopes[step.node] = addDot(slopes[step.node], s.b(step, width), r)
		case Relay:
			AddScaled(r, c, addDot(slopes[step.node], s.b(step, width), r))
		case Read:
			AddScaled(r, c, slopes[step.node])
		case Decay:
			multiply(r, c)
		}
	}
}
