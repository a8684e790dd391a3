package qp

import (
	"math"
	"slices"
)

// node is a variable that can move. While later nodes depend on it, it holds a
// slot: a row of the small dense matrix that the backward sweep carries.
type node struct {
	first, end int32 // its terms or, for a decision, its row of the factor
	slot       int32 // unused when no later node depends on it
	width      int32 // slots in use when the backward sweep reaches it
	decision   bool
}

const unused = -1

// tape is a Problem with its constants folded away, in the order of time.
type tape struct {
	nodes  []node
	vars   []Var   // the variable behind each node
	index  []int32 // the node behind each variable, or unused for a constant
	parent []int32 // per term: a node
	slot   []int32 // per term: that node's slot
	coef   []float64
	span   []float64 // per node: about how far it can move
	width  int       // most slots in use at once
	rows   int       // entries of the factor

	taken []bool
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// record builds the tape, and completes x from the decisions in it.
func (t *tape) record(p *Problem, x []float64) {
	t.nodes, t.vars, t.span = t.nodes[:0], t.vars[:0], t.span[:0]
	t.parent, t.coef = t.parent[:0], t.coef[:0]
	t.index = resize(t.index, p.Len())
	for _, v := range p.sorted() {
		n := node{first: int32(len(t.parent)), slot: unused, decision: p.kind[v] != defined}
		span := p.Hi[v] - p.Lo[v]
		if n.decision {
			if math.IsInf(span, 1) {
				span = max(1, math.Abs(x[v]))
			}
		} else {
			value, reach := p.offset[v], 0.0
			parents, coefs := p.terms(v)
			for k, u := range parents {
				value += coefs[k] * x[u]
				if i := t.index[u]; i != unused {
					t.parent, t.coef = append(t.parent, i), append(t.coef, coefs[k])
					reach += math.Abs(coefs[k]) * t.span[i]
				}
			}
			x[v] = value
			// Very narrow bounds say nothing about how far the start is from them.
			span = min(reach, max(span, reach/100))
		}
		if !(span > 0) {
			t.index[v], t.parent, t.coef = unused, t.parent[:n.first], t.coef[:n.first]
			continue
		}
		n.end = int32(len(t.parent))
		t.index[v] = int32(len(t.nodes))
		t.nodes, t.vars, t.span = append(t.nodes, n), append(t.vars, v), append(t.span, span)
	}
	t.assignSlots()
}

// assignSlots walks backward, giving each node the lowest free slot when its
// last dependant is reached.
func (t *tape) assignSlots() {
	t.slot = resize(t.slot, len(t.parent))
	t.taken, t.width, t.rows = t.taken[:0], 1, 0
	lowest := 0
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n := &t.nodes[i]
		if n.slot != unused {
			t.taken[n.slot] = false
			lowest = min(lowest, int(n.slot))
		}
		for len(t.taken) > 0 && !t.taken[len(t.taken)-1] {
			t.taken = t.taken[:len(t.taken)-1]
		}
		lowest = min(lowest, len(t.taken))
		n.width = int32(len(t.taken))
		if n.decision {
			n.first = int32(t.rows)
			if n.slot != unused {
				t.rows += int(n.width)
			}
			n.end = int32(t.rows)
			continue
		}
		for k := n.first; k < n.end; k++ {
			parent := &t.nodes[t.parent[k]]
			if parent.slot == unused {
				for lowest < len(t.taken) && t.taken[lowest] {
					lowest++
				}
				if lowest == len(t.taken) {
					t.taken = append(t.taken, false)
				}
				t.taken[lowest], parent.slot = true, int32(lowest)
			}
			t.slot[k] = parent.slot
		}
		t.width = max(t.width, len(t.taken))
	}
}

// pullBack turns a gradient over all nodes into the total derivative with
// respect to each node, in place.
func (t *tape) pullBack(gradient []float64) {
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n, g := &t.nodes[i], gradient[i]
		if n.decision || g == 0 {
			continue
		}
		coef := t.coef[n.first:n.end]
		for k, parent := range t.parent[n.first:n.end] {
			gradient[parent] += coef[k] * g
		}
	}
}
