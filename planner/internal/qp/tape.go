package qp

import "math"

// none stands for a missing node or row.
const none = -1

// maxSpanShrinkage limits how far a defined variable's bounds can shrink its
// span. Very narrow bounds say nothing about how far the start is from them.
const maxSpanShrinkage = 100

// node is a variable that can move. While later nodes depend on it, it holds a
// row of the front: the small dense matrix that the backward sweep carries.
type node struct {
	// first and end delimit a defined node's terms in the tape, or a decision's
	// gains in the factor.
	first, end int32
	row        int32 // none if no later node depends on it
	isDecision bool
}

// tape is a Problem in the order of time, with its constants folded away. A
// constant is a decision with no room between its bounds, or a variable that is
// defined from constants alone.
type tape struct {
	// These have one entry for each node.
	nodes []node
	vars  []Var     // the variable behind it
	span  []float64 // about how far it can move

	// nodeOf is the node of each variable, or none for a constant.
	nodeOf []int32

	// These have one entry for each term of a defined node.
	termNode []int32
	termRow  []int32 // the row of termNode
	termCoef []float64

	frontRows int // the most rows that are in use at once
	gainCount int // the number of gains in the factor

	rows rowPool
}

// record builds the tape. x must hold the decisions' values, and record fills in
// those of the defined variables.
func (t *tape) record(p *Problem, x []float64) {
	t.nodes = t.nodes[:0]
	t.vars = t.vars[:0]
	t.span = t.span[:0]
	t.termNode = t.termNode[:0]
	t.termCoef = t.termCoef[:0]
	t.nodeOf = resize(t.nodeOf, p.Len())

	for _, v := range p.inTimeOrder() {
		n := node{first: int32(len(t.termNode)), row: none, isDecision: p.IsDecision(v)}

		span := p.Hi[v] - p.Lo[v]
		if !n.isDecision {
			reach := t.recordTerms(p, v, x)
			span = min(reach, max(span, reach/maxSpanShrinkage))
		} else if math.IsInf(span, 1) {
			span = max(1, math.Abs(x[v]))
		}

		canMove := span > 0
		if !canMove {
			t.nodeOf[v] = none
			t.termNode = t.termNode[:n.first]
			t.termCoef = t.termCoef[:n.first]
			continue
		}

		n.end = int32(len(t.termNode))
		t.nodeOf[v] = int32(len(t.nodes))
		t.nodes = append(t.nodes, n)
		t.vars = append(t.vars, v)
		t.span = append(t.span, span)
	}

	t.assignRows()
}

// recordTerms sets x[v] for a defined variable, and appends those of its terms
// that can move. It returns how far they can move it.
func (t *tape) recordTerms(p *Problem, v Var, x []float64) (reach float64) {
	value := p.constant[v]
	parents, coefs := p.terms(v)
	for k, parent := range parents {
		value += coefs[k] * x[parent]

		parentNode := t.nodeOf[parent]
		if parentNode != none {
			t.termNode = append(t.termNode, parentNode)
			t.termCoef = append(t.termCoef, coefs[k])
			reach += math.Abs(coefs[k]) * t.span[parentNode]
		}
	}
	x[v] = value
	return reach
}

// assignRows walks backward, as the sweep will. A node takes a row when the walk
// reaches the last node that depends on it, and frees it when the walk reaches
// the node itself.
func (t *tape) assignRows() {
	t.termRow = resize(t.termRow, len(t.termNode))
	t.frontRows = 1
	t.gainCount = 0
	t.rows.reset()

	for i := len(t.nodes) - 1; i >= 0; i-- {
		n := &t.nodes[i]
		if n.row != none {
			t.rows.free(n.row)
		}

		// A decision that others depend on has one gain for each row in use.
		if n.isDecision {
			n.first = int32(t.gainCount)
			if n.row != none {
				t.gainCount += t.rows.end()
			}
			n.end = int32(t.gainCount)
			continue
		}

		for k := n.first; k < n.end; k++ {
			parent := &t.nodes[t.termNode[k]]
			if parent.row == none {
				parent.row = t.rows.take()
			}
			t.termRow[k] = parent.row
		}
		t.frontRows = max(t.frontRows, t.rows.end())
	}
}

// pullBack applies the chain rule, in place. Given each node's own slope, it
// adds the slopes of all the nodes that depend on it.
func (t *tape) pullBack(slope []float64) {
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n := &t.nodes[i]
		own := slope[i]
		if n.isDecision || own == 0 {
			continue
		}

		coefs := t.termCoef[n.first:n.end]
		for k, parent := range t.termNode[n.first:n.end] {
			slope[parent] += coefs[k] * own
		}
	}
}

// rowPool hands out the rows of the front. It always gives the lowest free row,
// which keeps the front small.
type rowPool struct {
	taken      []bool // ends with a row that is taken
	searchFrom int    // no row under this one is free
}

func (p *rowPool) reset() {
	p.taken = p.taken[:0]
	p.searchFrom = 0
}

// end is one more than the highest row in use.
func (p *rowPool) end() int {
	return len(p.taken)
}

func (p *rowPool) take() int32 {
	row := p.searchFrom
	for row < len(p.taken) && p.taken[row] {
		row++
	}
	if row == len(p.taken) {
		p.taken = append(p.taken, false)
	}

	p.taken[row] = true
	p.searchFrom = row
	return int32(row)
}

func (p *rowPool) free(row int32) {
	p.taken[row] = false
	for len(p.taken) > 0 && !p.taken[len(p.taken)-1] {
		p.taken = p.taken[:len(p.taken)-1]
	}
	p.searchFrom = min(p.searchFrom, int(row), len(p.taken))
}
