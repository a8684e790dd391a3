package qp

import "math"

// A search asks how variables hang together, to find its cuts.

// Expand writes a variable as a constant plus terms. It goes back through the definitions of the
// variable's own stage, and stops at decisions, readings and other variables that have two bounds.
func (p *Problem) Expand(v Var) (constant float64, terms []Term) {
	if p.kind[v] != defined {
		return 0, []Term{{Var: v, Coef: 1}}
	}

	constant = p.constant[v]
	parents, coefs := p.terms(v)
	for k, parent := range parents {
		isBounded := !math.IsInf(p.Hi[parent]-p.Lo[parent], 0)
		if isBounded || p.stage[parent] != p.stage[v] {
			terms = append(terms, Term{Var: parent, Coef: coefs[k]})
			continue
		}

		innerConstant, innerTerms := p.Expand(parent)
		constant += coefs[k] * innerConstant
		for _, term := range innerTerms {
			terms = append(terms, Term{Var: term.Var, Coef: coefs[k] * term.Coef})
		}
	}
	return constant, terms
}

// UsedOnlyInTheirStage lists the decisions on which no variable of a later stage depends.
func (p *Problem) UsedOnlyInTheirStage() []Var {
	reachesOn := make([]bool, p.Len())
	for _, bank := range p.lags {
		for _, input := range bank.inputs {
			reachesOn[input.Var] = true
		}
	}

	var local []Var
	for v := Var(p.Len() - 1); v >= 0; v-- {
		parents, _ := p.terms(v)
		for _, parent := range parents {
			if reachesOn[v] || p.stage[v] > p.stage[parent] {
				reachesOn[parent] = true
			}
		}
		if p.IsDecision(v) && !reachesOn[v] {
			local = append(local, v)
		}
	}
	return local
}
