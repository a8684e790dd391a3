package qp

import (
	"bufio"
	"fmt"
	"io"
	"math"
)

// WriteMPS writes p in free MPS format, with a QUADOBJ section if it is
// quadratic. A defined variable or a lag's state becomes a column and an equality row; a
// penalty becomes a column and an inequality row. label names the variables, uniquely and
// without spaces. isInteger tells which of them are integers.
func (p *Problem) WriteMPS(w io.Writer, label func(Var) string, isInteger func(Var) bool) error {
	m := mpsWriter{
		out:       bufio.NewWriter(w),
		problem:   p,
		label:     label,
		isInteger: isInteger,
		columns:   make([][]mpsEntry, p.Size()),
	}

	m.line("NAME gridmoot")
	m.writeRows()
	m.writeColumns()
	m.writeRightHandSides()
	m.writeBounds()
	m.writeSquares()
	m.line("ENDATA")
	return m.out.Flush()
}

// mpsWriter writes the sections of one MPS file.
type mpsWriter struct {
	out       *bufio.Writer
	problem   *Problem
	label     func(Var) string
	isInteger func(Var) bool

	// MPS lists the matrix by columns, so writeRows gathers these for later sections.
	columns        [][]mpsEntry // indexed by Var
	rightHandSides []mpsEntry
}

// mpsEntry is a number in a named row.
type mpsEntry struct {
	row   string
	value float64
}

// line writes one line. The buffer keeps the first error, and Flush returns it.
func (m *mpsWriter) line(format string, args ...any) {
	_, _ = fmt.Fprintf(m.out, format+"\n", args...)
}

// name is that of a variable's column, or of a state's.
func (m *mpsWriter) name(v Var) string {
	state := int(v) - m.problem.Len()
	if state >= 0 {
		return fmt.Sprint("lag", state)
	}
	return m.label(v)
}

func (m *mpsWriter) addEntry(column Var, row string, value float64) {
	m.columns[column] = append(m.columns[column], mpsEntry{row: row, value: value})
}

func (m *mpsWriter) writeRows() {
	p := m.problem
	m.line("ROWS")
	m.line(" N cost")

	// A definition is the row x − Σ a·parent = b.
	for _, d := range p.definitions() {
		row := "is_" + m.name(d.v)
		m.line(" E %s", row)

		m.addEntry(d.v, row, 1)
		for k, parent := range d.parents {
			m.addEntry(parent, row, -d.coefs[k])
		}
		m.rightHandSides = append(m.rightHandSides, mpsEntry{row: row, value: d.constant})
	}

	// A penalty is the row σ·x + excess ≥ σ·t.
	for k, penalty := range p.Penalties {
		row := fmt.Sprint("threshold", k)
		m.line(" G %s", row)

		side := float64(penalty.Side)
		m.addEntry(penalty.Var, row, side)
		m.rightHandSides = append(m.rightHandSides, mpsEntry{row: row, value: side * penalty.At})
	}
}

func (m *mpsWriter) writeColumns() {
	p := m.problem
	m.line("COLUMNS")

	for v := range Var(p.Len()) {
		if m.isInteger(v) {
			m.line("    MARKER 'MARKER' 'INTORG'")
		}
		m.line("    %s cost %v", m.label(v), p.Cost[v])
		for _, entry := range m.columns[v] {
			m.line("    %s %s %v", m.label(v), entry.row, entry.value)
		}
		if m.isInteger(v) {
			m.line("    MARKER 'MARKER' 'INTEND'")
		}
	}

	for state := Var(p.Len()); int(state) < p.Size(); state++ {
		for _, entry := range m.columns[state] {
			m.line("    %s %s %v", m.name(state), entry.row, entry.value)
		}
	}
	for k, penalty := range p.Penalties {
		m.line("    excess%d cost %v threshold%d 1", k, penalty.Linear, k)
	}
}

func (m *mpsWriter) writeRightHandSides() {
	m.line("RHS")
	for _, entry := range m.rightHandSides {
		if entry.value != 0 {
			m.line("    rhs %s %v", entry.row, entry.value)
		}
	}
}

// writeBounds leaves out the excesses, which have MPS's default bounds of 0 and infinity.
func (m *mpsWriter) writeBounds() {
	p := m.problem
	m.line("BOUNDS")

	for v := range Var(p.Len()) {
		hasLo := !math.IsInf(p.Lo[v], 0)
		hasHi := !math.IsInf(p.Hi[v], 0)

		switch {
		case hasLo:
			m.line(" LO bound %s %v", m.label(v), p.Lo[v])
		case hasHi:
			m.line(" MI bound %s", m.label(v)) // from minus infinity
		default:
			m.line(" FR bound %s", m.label(v)) // free
		}
		if hasHi {
			m.line(" UP bound %s %v", m.label(v), p.Hi[v])
		}
	}
	for state := Var(p.Len()); int(state) < p.Size(); state++ {
		m.line(" FR bound %s", m.name(state))
	}
}

// writeSquares writes nothing for a linear problem, so that linear solvers can read it.
func (m *mpsWriter) writeSquares() {
	started := false
	writeSquare := func(column string, weight float64) {
		if weight == 0 {
			return
		}
		if !started {
			m.line("QUADOBJ")
			started = true
		}
		m.line("    %s %s %v", column, column, weight)
	}

	for v, weight := range m.problem.Quad {
		writeSquare(m.label(Var(v)), weight)
	}
	for k, penalty := range m.problem.Penalties {
		writeSquare(fmt.Sprint("excess", k), penalty.Quadratic)
	}
}
