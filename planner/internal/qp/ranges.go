package qp

// Ranges encloses the variables of a growing problem, by interval arithmetic. The
// zero value is ready for use. Each interval is worked out once, so it does not
// follow later changes of the bounds.
type Ranges struct {
	known []interval // indexed by Var
}

type interval struct {
	lo, hi float64
}

// Of gives an interval that holds every feasible value of v.
func (r *Ranges) Of(p *Problem, v Var) (lo, hi float64) {
	for next := Var(len(r.known)); next <= v; next++ {
		r.known = append(r.known, r.enclose(p, next))
	}
	return r.known[v].lo, r.known[v].hi
}

// enclose finds the interval of v, once those of all earlier variables are known.
func (r *Ranges) enclose(p *Problem, v Var) interval {
	if p.kind[v] != defined {
		return interval{lo: p.Lo[v], hi: p.Hi[v]}
	}

	lo := p.constant[v]
	hi := p.constant[v]
	parents, coefs := p.terms(v)
	for k, parent := range parents {
		// Merged terms can cancel, and 0 times an infinite bound is not a number.
		if coefs[k] == 0 {
			continue
		}
		atLo := coefs[k] * r.known[parent].lo
		atHi := coefs[k] * r.known[parent].hi
		lo += min(atLo, atHi)
		hi += max(atLo, atHi)
	}
	return interval{lo: max(p.Lo[v], lo), hi: min(p.Hi[v], hi)}
}
