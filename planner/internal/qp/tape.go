package qp

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp/kernel"
)

// none stands for a missing node, register or variable.
const none = -1

// maxSpanShrinkage limits how far a defined variable's bounds can shrink its
// span. Very narrow bounds say nothing about how far the start is from them.
const maxSpanShrinkage = 100

// constantTolerance is how far a constant may miss a bound, relative to its
// magnitude. It allows for the rounding of the sums that give the constant.
const constantTolerance = 1e-9

// tape is a Problem in the order of time, with its constants folded away. A
// constant is a decision with no room between its bounds, or a variable that is
// defined from constants alone.
//
// This file finds the variables that can move, with tape_values.go. tape_route.go decides how each gets its
// terms, and tape_write.go turns that into the steps of a sweep.
type tape struct {
	sweep kernel.Sweep

	// These have one entry for each node. A node is a variable that can move, and that the solver must follow.
	vars []Var     // the variable behind it
	span []float64 // about how far it can move
	// decisions are the nodes that are free.
	decisions []int32

	// entries are the variables that are no constants, in the order of time. links has their terms.
	entries []entry
	links   []link
	// idle lists those of them that are no nodes: nothing limits or prices them, or waits for their step.
	idle []Var

	// These have one value for each variable of the problem.
	spanOf  []float64 // 0 for a constant
	entryOf []int32   // only for the others
	matters []bool    // it has a bound, a cost or a penalty

	registers registerPool
	// opening is, for each stage, the first of the entries that take a register at its start.
	opening []int32
	// widths is the length of each stage's vectors.
	widths []int32
	// lagValues and lagSpans are working space for the states of lags.
	lagValues, lagSpans []float64
}

// entry is what the tape knows of a variable that can move.
type entry struct {
	v     Var
	stage int32
	kind  kind

	firstLink, endLink int32

	usage
	placement
}

// link is a term of a defined variable, in another entry.
type link struct {
	parent int32
	route  route
	coef   float64
}

// record builds the tape. x must hold the decisions' values, and record fills in those of the
// defined variables. It returns ErrInfeasible if a constant is outside its bounds, or a
// variable has crossed ones: no step can mend either.
func (t *tape) record(p *Problem, x []float64) error {
	t.spanOf = resize(t.spanOf, p.Len())
	t.entryOf = resize(t.entryOf, p.Len())
	t.findWhatMatters(p)
	for i := range p.lags {
		t.recordLags(p, &p.lags[i], x)
	}

	if err := t.recordEntries(p, x); err != nil {
		return err
	}
	t.chooseRoutes(p.stages())
	t.writeSteps(p)
	t.writeVectors(p.lags)
	return nil
}

// findWhatMatters goes through the variables as they lie in memory. That is much quicker than
// in the order of time, when a problem has left the processor's cache since its last solve.
func (t *tape) findWhatMatters(p *Problem) {
	t.matters = resize(t.matters, p.Len())
	for v := range t.matters {
		isBounded := p.Lo[v] >= -math.MaxFloat64 || p.Hi[v] <= math.MaxFloat64
		t.matters[v] = p.Cost[v] != 0 || p.Quad[v] != 0 || isBounded
	}
	for i := range p.Penalties {
		t.matters[p.Penalties[i].Var] = true
	}
}

func (t *tape) recordEntries(p *Problem, x []float64) error {
	entries := resize(t.entries, p.Len())
	clear(entries)
	t.links = resize(t.links, len(p.termVar))
	count := int32(0)
	endLink := int32(0)

	for _, v := range p.inTimeOrder() {
		e := &entries[count]
		e.firstLink = endLink
		e.endLink = endLink

		span := t.spanOf[v] // recordLags has set a reading's
		switch p.kind[v] {
		case defined:
			span = boundedSpan(p, v, t.recordTerms(p, v, e, x))
		case decision, share:
			span = decisionSpan(p, v, x)
		}

		canMove := span > 0
		beyondHelp := !canMove || p.Lo[v] > p.Hi[v]
		if beyondHelp && clearlyOutside(x[v], p.Lo[v], p.Hi[v]) {
			return ErrInfeasible
		}
		if !canMove {
			t.spanOf[v] = 0
			continue
		}

		e.v = v
		e.stage = p.stage[v]
		e.kind = p.kind[v]
		t.spanOf[v] = span
		t.entryOf[v] = count
		endLink = e.endLink
		count++
	}
	t.entries = entries[:count]
	return nil
}

// clearlyOutside tells whether x misses its bounds by more than rounding explains.
func clearlyOutside(x, lo, hi float64) bool {
	tolerance := constantTolerance * (1 + math.Abs(x))
	return x < lo-tolerance || x > hi+tolerance
}

func decisionSpan(p *Problem, v Var, x []float64) float64 {
	span := p.Hi[v] - p.Lo[v]
	if math.IsInf(span, 1) {
		return max(1, math.Abs(x[v]))
	}
	return span
}

// boundedSpan is the span of a defined variable, which its terms can move by reach.
func boundedSpan(p *Problem, v Var, reach float64) float64 {
	room := p.Hi[v] - p.Lo[v]
	if room >= reach {
		return reach
	}
	if room*maxSpanShrinkage > reach {
		return room
	}
	return reach / maxSpanShrinkage
}

// recordTerms sets x[v] for a defined variable, and links it to those of its terms
// that can move. It returns how far they can move it.
func (t *tape) recordTerms(p *Problem, v Var, e *entry, x []float64) (reach float64) {
	value := p.constant[v]
	parents, coefs := p.terms(v)
	for k, coef := range coefs {
		parent := parents[k]
		value += coef * x[parent]

		moved := math.Abs(coef) * t.spanOf[parent]
		if moved > 0 {
			t.links[e.endLink] = link{parent: t.entryOf[parent], coef: coef}
			e.endLink++
			reach += moved
		}
	}
	x[v] = value
	return reach
}

func (t *tape) linksOf(e *entry) []link {
	return t.links[e.firstLink:e.endLink]
}

// nodeOf is none for a variable that is no node.
func (t *tape) nodeOf(v Var) int32 {
	if t.spanOf[v] == 0 {
		return none
	}
	return t.entries[t.entryOf[v]].node
}
