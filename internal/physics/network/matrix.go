package network

// matrix is a sparse square matrix with room for its own factors. Its entries are [planeMap]s, so
// that it serves for the admittances and for the Jacobian of Newton's method.
type matrix struct {
	*pattern
	diagonal []planeMap
	// upper has the entries of the pattern, and lower their mirror images.
	upper, lower []planeMap
}

func newMatrix(p *pattern) *matrix {
	return &matrix{
		pattern:  p,
		diagonal: make([]planeMap, len(p.start)-1),
		upper:    make([]planeMap, len(p.column)),
		lower:    make([]planeMap, len(p.column)),
	}
}

// set copies a matrix of the same pattern.
func (m *matrix) set(other *matrix) {
	copy(m.diagonal, other.diagonal)
	copy(m.upper, other.upper)
	copy(m.lower, other.lower)
}

func (m *matrix) at(row, column int) *planeMap {
	switch {
	case row < column:
		return &m.upper[m.entry(row, column)]
	case row > column:
		return &m.lower[m.entry(column, row)]
	}
	return &m.diagonal[row]
}

// factorise replaces the matrix by L, the inverse of D, and U, where it is L·D·U and the triangles L and U
// have ones on their diagonals. It exchanges no rows, which a network of cables and transformers does not need.
// It gives up at a pivot whose determinant is not positive. For admittances that is a singular matrix. For a
// Jacobian it means that a part of the network is beyond the nose of its PV curve.
func (m *matrix) factorise() bool {
	for row, pivot := range m.diagonal {
		isPositive := pivot.determinant() > 0
		if !isPositive {
			return false
		}
		inverse := pivot.inverse()
		m.diagonal[row] = inverse
		first, end := m.start[row], m.start[row+1]
		for i := first; i < end; i++ {
			m.upper[i] = inverse.after(m.upper[i])
		}
		for i := first; i < end; i++ {
			for j := first; j < end; j++ {
				m.at(m.column[i], m.column[j]).subtract(m.lower[i].after(m.upper[j]))
			}
			m.lower[i] = m.lower[i].after(inverse)
		}
	}
	return true
}

// solve replaces x by the inverse of a factorised matrix times x.
func (m *matrix) solve(x []complex128) {
	for row, inverse := range m.diagonal {
		for i := m.start[row]; i < m.start[row+1]; i++ {
			x[m.column[i]] -= m.lower[i].apply(x[row])
		}
		x[row] = inverse.apply(x[row])
	}
	for row := len(m.diagonal) - 1; row >= 0; row-- {
		for i := m.start[row]; i < m.start[row+1]; i++ {
			x[row] -= m.upper[i].apply(x[m.column[i]])
		}
	}
}

// complexFactors are the factors of a matrix with no mirrored parts. A flow spends most of its time in
// them, so they are flat lists, and need half the products of a [matrix].
type complexFactors struct {
	lower, upper  []factorEntry
	inversePivots []complex128
}

type factorEntry struct {
	row, column int32
	value       complex128
}

// complexFactors packs a factorised matrix, with the entries in the order in which a solve uses them.
func (m *matrix) complexFactors() complexFactors {
	f := complexFactors{
		lower:         make([]factorEntry, len(m.column)),
		upper:         make([]factorEntry, len(m.column)),
		inversePivots: make([]complex128, len(m.diagonal)),
	}
	for row, inverse := range m.diagonal {
		f.inversePivots[row] = inverse.direct
		for i := m.start[row]; i < m.start[row+1]; i++ {
			earlier, later := int32(row), int32(m.column[i])
			f.lower[i] = factorEntry{row: later, column: earlier, value: m.lower[i].direct}
			f.upper[len(f.upper)-1-i] = factorEntry{row: earlier, column: later, value: m.upper[i].direct}
		}
	}
	return f
}

// solve replaces x by the inverse of the matrix times x.
func (f *complexFactors) solve(x []complex128) {
	substitute(f.lower, x)
	for row, inverse := range f.inversePivots {
		x[row] = product(inverse, x[row])
	}
	substitute(f.upper, x)
}

func substitute(triangle []factorEntry, x []complex128) {
	for i := range triangle {
		entry := &triangle[i]
		x[entry.row] -= product(entry.value, x[entry.column])
	}
}
