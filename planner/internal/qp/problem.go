package qp

import (
	"math"
	"slices"
)

// Var names a variable of a Problem.
type Var int32

// Term is one summand of a defined variable.
type Term struct {
	Var  Var
	Coef float64
}

// kind tells how a variable gets its value.
type kind uint8

const (
	// A defined variable is an affine function of earlier variables.
	defined kind = iota
	// A decision is chosen by the solver, between its bounds.
	decision
	// A share is a decision whose upper bound follows from other constraints, so
	// the solver spends no work on that bound.
	share
	// A reading is an output of some lags: see lags.go. Like a defined variable, it follows from the decisions.
	reading
)

func (k kind) isDecision() bool {
	return k == decision || k == share
}

// Problem is a convex programme; the package comment states it. The zero value
// is an empty problem. The exported fields may change between solves.
type Problem struct {
	// Lo and Hi are the bounds, indexed by Var. They may be infinite.
	Lo, Hi []float64
	// Cost and Quad make a variable x cost Cost·x + ½·Quad·x². They are indexed by Var.
	Cost, Quad []float64
	Penalties  []Penalty

	// These have one entry for each variable.
	kind     []kind
	stage    []int32
	constant []float64 // of a defined variable; for a share, its start value
	termsEnd []int32   // where its terms end in termVar and termCoef

	// These hold the terms of all defined variables, one variable after another.
	termVar  []Var
	termCoef []float64

	lags []lagBank

	// order caches the result of inTimeOrder.
	order []Var
}

// Len is the number of variables.
func (p *Problem) Len() int {
	return len(p.kind)
}

// Decide adds a decision. The stage is its place in time.
func (p *Problem) Decide(stage int, lo, hi float64) Var {
	return p.add(decision, stage, 0, lo, hi)
}

// Share adds one of n decisions from 0 to 1. The caller must add constraints
// that make the n sum to at most 1.
func (p *Problem) Share(stage, n int) Var {
	return p.add(share, stage, 1/float64(n), 0, 1)
}

// Define adds the unbounded variable constant + Σ terms. It belongs to the
// given stage, or to the latest stage among its terms if that is later.
func (p *Problem) Define(stage int, constant float64, terms ...Term) Var {
	first := len(p.termVar)
	for _, term := range terms {
		// Terms in the same variable are merged into one.
		earlier := slices.Index(p.termVar[first:], term.Var)
		if earlier >= 0 {
			p.termCoef[first+earlier] += term.Coef
			continue
		}

		if term.Coef != 0 {
			stage = max(stage, p.Stage(term.Var))
			p.termVar = append(p.termVar, term.Var)
			p.termCoef = append(p.termCoef, term.Coef)
		}
	}
	return p.add(defined, stage, constant, math.Inf(-1), math.Inf(1))
}

// Redefine changes a defined variable's constant, and the coefficients of its terms in their order.
func (p *Problem) Redefine(v Var, constant float64, coefs ...float64) {
	_, own := p.terms(v)
	copy(own, coefs)
	p.constant[v] = constant
}

// add appends a variable. Its terms are those appended since the variable before it.
func (p *Problem) add(k kind, stage int, constant, lo, hi float64) Var {
	p.kind = append(p.kind, k)
	p.stage = append(p.stage, int32(max(stage, 0)))
	p.constant = append(p.constant, constant)
	p.termsEnd = append(p.termsEnd, int32(len(p.termVar)))

	p.Lo = append(p.Lo, lo)
	p.Hi = append(p.Hi, hi)
	p.Cost = append(p.Cost, 0)
	p.Quad = append(p.Quad, 0)
	return Var(p.Len() - 1)
}

// SetBounds replaces the bounds of a variable.
func (p *Problem) SetBounds(v Var, lo, hi float64) {
	p.Lo[v] = lo
	p.Hi[v] = hi
}

// Stage is a variable's place in time.
func (p *Problem) Stage(v Var) int {
	return int(p.stage[v])
}

// IsDecision tells a decision from a defined variable.
func (p *Problem) IsDecision(v Var) bool {
	return p.kind[v].isDecision()
}

// terms gives the variables that v is defined from, and their coefficients. A
// decision or a reading has none.
func (p *Problem) terms(v Var) (parents []Var, coefs []float64) {
	var first int32
	if v > 0 {
		first = p.termsEnd[v-1]
	}
	end := p.termsEnd[v]
	return p.termVar[first:end], p.termCoef[first:end]
}

// inTimeOrder lists the variables by stage, and within a stage as they were
// added. So every variable comes after those that it is defined from.
func (p *Problem) inTimeOrder() []Var {
	if len(p.order) == p.Len() {
		return p.order
	}

	// This is a counting sort. next[s] becomes the place of stage s's next variable.
	lastStage := slices.Max(p.stage)
	next := make([]int32, lastStage+2)
	for _, stage := range p.stage {
		next[stage+1]++
	}
	for stage := range lastStage {
		next[stage+1] += next[stage]
	}

	p.order = resize(p.order, p.Len())
	for v, stage := range p.stage {
		p.order[next[stage]] = Var(v)
		next[stage]++
	}
	return p.order
}

// stages is one more than the last variable's stage.
func (p *Problem) stages() int {
	if p.Len() == 0 {
		return 0
	}
	return p.Stage(p.inTimeOrder()[p.Len()-1]) + 1
}

// Objective is the cost of the point x, penalties included.
func (p *Problem) Objective(x []float64) float64 {
	total := 0.0
	for v, value := range x {
		total += (p.Cost[v] + p.Quad[v]*value/2) * value
	}
	for _, penalty := range p.Penalties {
		excess := penalty.excess(x[penalty.Var])
		total += (penalty.Linear + penalty.Quadratic*excess/2) * excess
	}
	return total
}

// Append copies another problem into p. The other's variable v becomes v + offset.
func (p *Problem) Append(other *Problem) (offset Var) {
	offset = Var(p.Len())
	termOffset := int32(len(p.termVar))

	p.Lo = append(p.Lo, other.Lo...)
	p.Hi = append(p.Hi, other.Hi...)
	p.Cost = append(p.Cost, other.Cost...)
	p.Quad = append(p.Quad, other.Quad...)
	p.kind = append(p.kind, other.kind...)
	p.stage = append(p.stage, other.stage...)
	p.constant = append(p.constant, other.constant...)
	p.termCoef = append(p.termCoef, other.termCoef...)

	for _, end := range other.termsEnd {
		p.termsEnd = append(p.termsEnd, end+termOffset)
	}
	for _, v := range other.termVar {
		p.termVar = append(p.termVar, v+offset)
	}
	for _, penalty := range other.Penalties {
		penalty.Var += offset
		p.Penalties = append(p.Penalties, penalty)
	}
	for _, bank := range other.lags {
		p.lags = append(p.lags, bank.moved(offset))
	}
	return offset
}
