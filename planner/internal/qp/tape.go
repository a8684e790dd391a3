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

// tape is a Problem in the order of time, with its constants folded away. A
// constant is a decision with no room between its bounds, or a variable that is
// defined from constants alone.
//
// This file finds the variables that can move. tape_route.go decides how each gets its
// terms, and tape_write.go turns that into the steps of a sweep.
type tape struct {
	sweep kernel.Sweep

	// These have one entry for each node. A node is a variable that can move, and that the solver must follow.
	vars []Var     // the variable behind it
	span []float64 // about how far it can move
	// decisions are the nodes that are free.
	decisions []int32

	// entries has one entry for each variable of the problem.
	entries []entry
	// moving lists the variables that are no constants, in the order of time. links has their terms.
	moving []Var
	links  []link
	// idle lists those of them that are no nodes: nothing limits or prices them, or waits for their step.
	idle []Var

	registers registerPool
	// opening is, for each stage, the first of the variables that take a register at its start.
	opening []Var
	// widths is the length of each stage's vectors.
	widths []int32
	// lagValues and lagSpans are working space for the states of lags.
	lagValues, lagSpans []float64
}

// entry is what the tape knows of one variable.
type entry struct {
	span float64 // 0 for a constant
	node int32

	firstLink, endLink int32
	isPenalised        bool

	usage
	placement
}

// link is a term of a defined variable, in a variable that can move.
type link struct {
	parent Var
	route  route
	coef   float64
}

// record builds the tape. x must hold the decisions' values, and record fills in
// those of the defined variables.
func (t *tape) record(p *Problem, x []float64) {
	t.entries = resize(t.entries, p.Len())
	clear(t.entries)
	for _, penalty := range p.Penalties {
		t.entries[penalty.Var].isPenalised = true
	}
	for i := range p.lags {
		t.recordLags(p, &p.lags[i], x)
	}

	t.moving = t.moving[:0]
	t.links = t.links[:0]
	for _, v := range p.inTimeOrder() {
		e := &t.entries[v]
		e.node = none
		switch p.kind[v] {
		case defined:
			e.span = boundedSpan(p, v, t.recordTerms(p, v, x))
		case decision, share:
			e.span = decisionSpan(p, v, x)
		}

		if e.span > 0 {
			t.moving = append(t.moving, v)
		} else {
			e.span = 0 // it may have been negative, or not a number
		}
	}

	t.chooseRoutes(p)
	t.writeSteps(p)
	t.writeVectors(p)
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
	return max(room, reach/maxSpanShrinkage)
}

// recordTerms sets x[v] for a defined variable, and links it to those of its terms
// that can move. It returns how far they can move it.
func (t *tape) recordTerms(p *Problem, v Var, x []float64) (reach float64) {
	value := p.constant[v]
	links := t.links
	parents, coefs := p.terms(v)
	for k, parent := range parents {
		coef := coefs[k]
		value += coef * x[parent]

		parentSpan := t.entries[parent].span
		if parentSpan > 0 && coef != 0 {
			links = append(links, link{parent: parent, coef: coef})
			reach += math.Abs(coef) * parentSpan
		}
	}
	x[v] = value

	t.entries[v].firstLink = int32(len(t.links))
	t.entries[v].endLink = int32(len(links))
	t.links = links
	return reach
}

// recordLags sets the values and the spans of a bank's readings.
func (t *tape) recordLags(p *Problem, bank *lagBank, x []float64) {
	t.lagValues = resize(t.lagValues, len(bank.decays))
	t.lagSpans = resize(t.lagSpans, len(bank.decays))
	values := t.lagValues[:len(bank.decays)]
	spans := t.lagSpans[:len(bank.decays)]
	clear(values)
	clear(spans)

	readings := bank.readings
	for i, input := range bank.inputs {
		added := input.Coef * x[input.Var]
		addedSpan := math.Abs(input.Coef) * max(0, decisionSpan(p, input.Var, x))
		for k, decay := range bank.decays {
			values[k] = decay*values[k] + added
			spans[k] = math.Abs(decay)*spans[k] + addedSpan
		}

		for ; len(readings) > 0 && int(readings[0].input) == i; readings = readings[1:] {
			v := readings[0].v
			value := p.constant[v]
			reach := 0.0
			for k, weight := range bank.outputs[readings[0].output][:len(values)] {
				value += weight * values[k]
				reach += math.Abs(weight) * spans[k]
			}
			x[v] = value
			t.entries[v].span = boundedSpan(p, v, reach)
		}
	}
}

func (t *tape) linksOf(e *entry) []link {
	return t.links[e.firstLink:e.endLink]
}

// evaluateIdle sets the idle variables of x from the others.
func (t *tape) evaluateIdle(p *Problem, x []float64) {
	for _, v := range t.idle {
		value := p.constant[v]
		parents, coefs := p.terms(v)
		for k, parent := range parents {
			value += coefs[k] * x[parent]
		}
		x[v] = value
	}
}
