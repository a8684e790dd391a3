package qp

// pivotFloor is the least share of its own weight that a decision keeps as its
// pivot. The exact pivot is never under that weight, so only rounding is cut.
const pivotFloor = 0.5

// factor solves the Newton system: minimise Σ ½·weight·d² − rhs·d over steps d
// that keep every defined variable equal to its definition.
type factor struct {
	front   []float64 // lower triangle of the Hessian among the slots
	column  []float64
	rows    []float64 // per decision: its feedback on the slots
	inverse []float64 // per decision: 1/pivot
}

func (f *factor) compute(t *tape, weight []float64) {
	stride := t.width
	f.front, f.column = resize(f.front, stride*stride), resize(f.column, stride)
	f.rows, f.inverse = resize(f.rows, t.rows), resize(f.inverse, len(t.nodes))
	front := f.front
	clear(front)
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n := &t.nodes[i]
		diagonal, column := weight[i], f.column[:0]
		if n.slot != unused {
			column = f.column[:n.width]
			diagonal += takeColumn(front, stride, int(n.slot), column)
		}
		if n.decision {
			f.inverse[i] = 1 / max(diagonal, pivotFloor*weight[i])
			eliminate(front, stride, column, f.rows[n.first:n.end], f.inverse[i])
		} else {
			substitute(front, stride, column, diagonal, t.slot[n.first:n.end], t.coef[n.first:n.end])
		}
	}
}

// takeColumn moves a slot's off-diagonal entries out of the front, and returns
// its diagonal entry.
func takeColumn(front []float64, stride, slot int, column []float64) float64 {
	at := slot * stride
	left := front[at : at+min(slot, len(column))]
	for j, v := range left {
		column[j], left[j] = v, 0
	}
	at += slot
	diagonal := front[at]
	front[at] = 0
	if slot < len(column) {
		column[slot] = 0
		for j := slot + 1; j < len(column); j++ {
			at += stride
			column[j], front[at] = front[at], 0
		}
	}
	return diagonal
}

// eliminate takes the Schur complement of a decision.
func eliminate(front []float64, stride int, column, row []float64, inverse float64) {
	for j, h := range column {
		gain := h * inverse
		row[j] = gain
		if gain == 0 {
			continue
		}
		source := column[:j+1]
		target := front[j*stride:][:len(source)]
		for k, v := range source {
			target[k] -= gain * v
		}
	}
}

// substitute hands a defined variable's curvature to the variables in its terms.
func substitute(front []float64, stride int, column []float64, diagonal float64, slots []int32, coef []float64) {
	coef = coef[:len(slots)]
	for k, s := range slots {
		slot, a := int(s), coef[k]
		at := slot * stride
		if len(column) > 0 {
			source := column[:min(slot, len(column))]
			target := front[at:][:len(source)]
			for j, v := range source {
				target[j] += a * v
			}
			if slot < len(column) {
				below := at + slot
				front[below] += 2 * a * column[slot]
				for _, v := range column[slot+1:] {
					below += stride
					front[below] += a * v
				}
			}
		}
		scaled := diagonal * a
		for l, other := range slots[:k+1] {
			front[max(slot, int(other))*stride+min(slot, int(other))] += scaled * coef[l]
		}
	}
}

// solve overwrites the right-hand side with the step.
func (f *factor) solve(t *tape, step []float64) {
	carried, nodes := f.column, t.nodes
	step = step[:len(nodes)]
	clear(carried)
	for i := len(nodes) - 1; i >= 0; i-- {
		n, g := &nodes[i], step[i]
		if n.slot != unused {
			g += carried[n.slot]
			carried[n.slot] = 0
		}
		if n.decision {
			step[i] = g * f.inverse[i]
			row := f.rows[n.first:n.end]
			target := carried[:len(row)]
			for j, gain := range row {
				target[j] -= gain * g
			}
			continue
		}
		slots := t.slot[n.first:n.end]
		coef := t.coef[n.first:n.end][:len(slots)]
		for k, s := range slots {
			carried[s] += coef[k] * g
		}
	}
	for i := range nodes {
		n, d := &nodes[i], 0.0
		if n.decision {
			d = step[i]
			row := f.rows[n.first:n.end]
			source := carried[:len(row)]
			for j, gain := range row {
				d -= gain * source[j]
			}
		} else {
			slots := t.slot[n.first:n.end]
			coef := t.coef[n.first:n.end][:len(slots)]
			for k, s := range slots {
				d += coef[k] * carried[s]
			}
		}
		step[i] = d
		if n.slot != unused {
			carried[n.slot] = d
		}
	}
}
