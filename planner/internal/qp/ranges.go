package qp

// Ranges encloses the variables of a growing problem, by interval arithmetic.
type Ranges struct{ lo, hi []float64 }

// Of gives an interval that holds every feasible value of v.
func (r *Ranges) Of(p *Problem, v Var) (lo, hi float64) {
	for next := Var(len(r.lo)); next <= v; next++ {
		lo, hi = p.Lo[next], p.Hi[next]
		if p.kind[next] == defined {
			least, most := p.offset[next], p.offset[next]
			parents, coefs := p.terms(next)
			for k, u := range parents {
				if coefs[k] != 0 {
					a, b := coefs[k]*r.lo[u], coefs[k]*r.hi[u]
					least, most = least+min(a, b), most+max(a, b)
				}
			}
			lo, hi = max(lo, least), min(hi, most)
		}
		r.lo, r.hi = append(r.lo, lo), append(r.hi, hi)
	}
	return r.lo[v], r.hi[v]
}
