package qp

// # The elimination
//
// The Newton system (see newton.go) asks for the steps d that minimise
//
//	Σ ½·W·d² − R·d over the nodes
//
// while the step of each defined node is Σ a·d over its terms.
//
// The sweep removes the nodes one by one, from the last to the first. The cost
// of those that are gone is then a quadratic in the steps u of the earlier nodes
// that they depended on. Its Hessian H is the front, with one row for each such
// node. Let h be the next node's column of H, and D its diagonal entry plus its W.
//
// A defined node has d = aᵀ·u, and is substituted:
//
//	H ← H + a·hᵀ + h·aᵀ + D·a·aᵀ
//
// A decision takes its best step for any u, which leaves the Schur complement:
//
//	d = R/D − kᵀ·u  with the gains k = h/D        H ← H − k·hᵀ
//
// D is then called the pivot. compute does all this for H, once an iteration.
// solve does the same for R, and then goes forward to find each d from its u.

// minPivotShare is the least share of its own weight that a decision keeps as
// its pivot. The exact pivot is never under that weight, so only rounding is cut.
const minPivotShare = 0.5

// factor is the Newton system after the elimination.
type factor struct {
	// gains holds each decision's k, one decision after another.
	gains []float64
	// inversePivot holds each decision's 1/D, indexed by node.
	inversePivot []float64

	// front is a square matrix F, row by row, with H = F + Fᵀ. So a symmetric
	// update of H needs to add only to rows of F.
	front []float64
	// column has one value for each row of the front.
	column []float64

	// These are working space for the arguments of addToRows.
	allRows   []int32 // 0, 1, 2, ...
	halfGains []float64
}

// prepare sizes the memory for a tape, and empties the front.
func (f *factor) prepare(t *tape) {
	stride := (t.frontRows + lanes - 1) / lanes * lanes

	f.gains = resize(f.gains, t.gainCount)
	f.inversePivot = resize(f.inversePivot, len(t.nodes))
	f.front = resize(f.front, stride*stride)
	f.column = resize(f.column, stride)
	f.halfGains = resize(f.halfGains, stride)
	for len(f.allRows) < stride {
		f.allRows = append(f.allRows, int32(len(f.allRows)))
	}

	clear(f.front)
}

// compute finds the gains and pivots for the nodes' weights W.
func (f *factor) compute(t *tape, weight []float64) {
	f.prepare(t)
	front := f.front
	column := f.column

	for i := len(t.nodes) - 1; i >= 0; i-- {
		n := &t.nodes[i]
		diagonal := weight[i]
		if n.row != none {
			diagonal += takeColumn(front, column, int(n.row))
		} else {
			clear(column)
		}

		// Eliminate a decision: F ← F − ½·k·hᵀ.
		if n.isDecision {
			inversePivot := 1 / max(diagonal, minPivotShare*weight[i])
			gains := f.gains[n.first:n.end]
			halfGains := f.halfGains[:len(gains)]
			for j, h := range column[:len(gains)] {
				gains[j] = h * inversePivot
				halfGains[j] = -0.5 * gains[j]
			}
			f.inversePivot[i] = inversePivot
			addToRows(front, column, f.allRows[:len(gains)], halfGains)
			continue
		}

		// Substitute a defined node: F ← F + a·(h + ½·D·a)ᵀ.
		rows := t.termRow[n.first:n.end]
		coefs := t.termCoef[n.first:n.end]
		for k, row := range rows {
			column[row] += 0.5 * diagonal * coefs[k]
		}
		addToRows(front, column, rows, coefs)
	}
}

// solve overwrites the right-hand side R in step with the steps d.
func (f *factor) solve(t *tape, step []float64) {
	clear(f.column)
	f.solveBackward(t, step)
	f.solveForward(t, step)
}

// solveBackward passes each node's R on to the nodes before it, and leaves R/D
// in each decision's step.
//
// Here and in solveForward, slices that a loop walks together are first cut to
// one length. That lets the compiler drop the bounds checks inside the loop.
func (f *factor) solveBackward(t *tape, step []float64) {
	carried := f.column // for each row, the R that later nodes have passed to it
	nodes := t.nodes
	step = step[:len(nodes)]

	for i := len(nodes) - 1; i >= 0; i-- {
		n := &nodes[i]
		rhs := step[i]
		if n.row != none {
			rhs += carried[n.row]
			carried[n.row] = 0
		}

		if n.isDecision {
			step[i] = rhs * f.inversePivot[i]
			gains := f.gains[n.first:n.end]
			inUse := carried[:len(gains)]
			for j, gain := range gains {
				inUse[j] -= gain * rhs
			}
			continue
		}

		rows := t.termRow[n.first:n.end]
		coefs := t.termCoef[n.first:n.end][:len(rows)]
		for k, row := range rows {
			carried[row] += coefs[k] * rhs
		}
	}
}

// solveForward finds each node's step from the steps of the nodes before it.
func (f *factor) solveForward(t *tape, step []float64) {
	carried := f.column // for each row, the step of the node that holds it
	nodes := t.nodes
	step = step[:len(nodes)]

	for i := range nodes {
		n := &nodes[i]
		d := 0.0
		if n.isDecision {
			d = step[i]
			gains := f.gains[n.first:n.end]
			inUse := carried[:len(gains)]
			for j, gain := range gains {
				d -= gain * inUse[j]
			}
		} else {
			rows := t.termRow[n.first:n.end]
			coefs := t.termCoef[n.first:n.end][:len(rows)]
			for k, row := range rows {
				d += coefs[k] * carried[row]
			}
		}

		step[i] = d
		if n.row != none {
			carried[n.row] = d
		}
	}
}
