package qp

// pivotFloor is the least share of its own weight that a decision keeps as its
// pivot. The exact pivot is never under that weight, so only rounding is cut.
const pivotFloor = 0.5

// factor solves the Newton system: minimise Σ ½·weight·d² − rhs·d over steps d
// that keep every defined variable equal to its definition.
type factor struct {
	// The Hessian among the slots is front + frontᵀ, so a symmetric update needs
	// to touch only rows.
	front   []float64
	column  []float64
	rows    []float64 // per decision: its feedback on the slots
	inverse []float64 // per decision: 1/pivot

	every  []int32 // 0, 1, 2, ...
	halves []float64
}

func (f *factor) compute(t *tape, weight []float64) {
	stride := (t.width + lanes - 1) / lanes * lanes
	f.front, f.column, f.halves = resize(f.front, stride*stride), resize(f.column, stride), resize(f.halves, stride)
	f.rows, f.inverse = resize(f.rows, t.rows), resize(f.inverse, len(t.nodes))
	for len(f.every) < stride {
		f.every = append(f.every, int32(len(f.every)))
	}
	front, column := f.front, f.column
	clear(front)
	for i := len(t.nodes) - 1; i >= 0; i-- {
		n, diagonal := &t.nodes[i], weight[i]
		if n.slot != unused {
			diagonal += takeColumn(front, column, int(n.slot))
		} else {
			clear(column)
		}
		if n.decision {
			// Take the Schur complement.
			inverse := 1 / max(diagonal, pivotFloor*weight[i])
			row := f.rows[n.first:n.end]
			halves := f.halves[:len(row)]
			for j, h := range column[:len(row)] {
				row[j] = h * inverse
				halves[j] = -0.5 * row[j]
			}
			f.inverse[i] = inverse
			addToRows(front, column, f.every[:len(row)], halves)
			continue
		}
		// Hand the curvature to the variables in the terms.
		slots, coef := t.slot[n.first:n.end], t.coef[n.first:n.end]
		for k, s := range slots {
			column[s] += 0.5 * diagonal * coef[k]
		}
		addToRows(front, column, slots, coef)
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
