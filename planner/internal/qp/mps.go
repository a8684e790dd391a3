package qp

import (
	"bufio"
	"fmt"
	"io"
	"math"
)

// WriteMPS writes p in free MPS format, with a QUADOBJ section if it is
// quadratic. A defined variable becomes a column and an equality row; a penalty
// becomes a column and an inequality row. label names the columns, uniquely and
// without spaces. whole tells which of them are integers.
func (p *Problem) WriteMPS(w io.Writer, label func(Var) string, whole func(Var) bool) error {
	type entry struct {
		row  string
		coef float64
	}
	out := bufio.NewWriter(w)
	line := func(format string, args ...any) { _, _ = fmt.Fprintf(out, format+"\n", args...) } // Flush reports errors
	columns := make([][]entry, p.Len())
	var sides []entry

	line("NAME gridmoot\nROWS\n N cost")
	for v := range Var(p.Len()) {
		if p.kind[v] != defined {
			continue
		}
		row := "is_" + label(v)
		line(" E %s", row)
		columns[v], sides = append(columns[v], entry{row, 1}), append(sides, entry{row, p.offset[v]})
		parents, coefs := p.terms(v)
		for k, u := range parents {
			columns[u] = append(columns[u], entry{row, -coefs[k]})
		}
	}
	for k, q := range p.Penalties {
		row, side := fmt.Sprint("threshold", k), float64(q.Side)
		line(" G %s", row)
		columns[q.Var], sides = append(columns[q.Var], entry{row, side}), append(sides, entry{row, side * q.At})
	}

	line("COLUMNS")
	for v := range Var(p.Len()) {
		if whole(v) {
			line("    MARKER 'MARKER' 'INTORG'")
		}
		line("    %s cost %v", label(v), p.Cost[v])
		for _, e := range columns[v] {
			line("    %s %s %v", label(v), e.row, e.coef)
		}
		if whole(v) {
			line("    MARKER 'MARKER' 'INTEND'")
		}
	}
	for k, q := range p.Penalties {
		line("    excess%d cost %v threshold%d 1", k, q.Linear, k)
	}

	line("RHS")
	for _, e := range sides {
		if e.coef != 0 {
			line("    rhs %s %v", e.row, e.coef)
		}
	}

	line("BOUNDS")
	for v := range Var(p.Len()) {
		lo, hi := p.Lo[v], p.Hi[v]
		switch {
		case math.IsInf(lo, 0) && math.IsInf(hi, 0):
			line(" FR bound %s", label(v))
		case math.IsInf(lo, 0):
			line(" MI bound %s", label(v))
		default:
			line(" LO bound %s %v", label(v), lo)
		}
		if !math.IsInf(hi, 0) {
			line(" UP bound %s %v", label(v), hi)
		}
	}

	header := "QUADOBJ\n"
	square := func(name string, weight float64) {
		if weight != 0 {
			line("%s    %s %s %v", header, name, name, weight)
			header = ""
		}
	}
	for v := range Var(p.Len()) {
		square(label(v), p.Quad[v])
	}
	for k, q := range p.Penalties {
		square(fmt.Sprint("excess", k), q.Quadratic)
	}
	line("ENDATA")
	return out.Flush()
}
