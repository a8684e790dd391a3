package qp

import "math/rand/v2"

// randomProblem is a problem that is built around a point, which satisfies it.
type randomProblem struct {
	Problem
	point []float64
	rand  *rand.Rand
}

func newRandomProblem(seed uint64, quadratic bool) *randomProblem {
	p := &randomProblem{rand: rand.New(rand.NewPCG(seed, 1))}
	for stage := range 2 + p.rand.IntN(8) {
		for range 1 + p.rand.IntN(3) {
			p.addDecision(stage)
		}
		for range p.rand.IntN(4) {
			p.addDefined(stage)
		}
	}

	for v := range Var(p.Len()) {
		p.addCosts(v, quadratic)
	}
	return p
}

func (p *randomProblem) addDecision(stage int) {
	lo := p.rand.NormFloat64()
	hi := lo + 3*p.rand.Float64()
	p.Decide(stage, lo, hi)
	p.point = append(p.point, lo+(hi-lo)*p.rand.Float64())
}

// addDefined adds a variable that is fixed, bounded below, bounded on both sides or free.
func (p *randomProblem) addDefined(stage int) {
	r := p.rand
	constant := r.NormFloat64()

	value := constant
	var terms []Term
	for range 1 + r.IntN(3) {
		term := Term{Var: Var(r.IntN(p.Len())), Coef: r.NormFloat64()}
		terms = append(terms, term)
		value += term.Coef * p.point[term.Var]
	}
	v := p.Define(stage, constant, terms...)
	p.point = append(p.point, value)

	switch r.IntN(8) {
	case 0:
		p.SetBounds(v, value, value)
	case 1, 2, 3:
		p.Lo[v] = value - r.Float64()
	case 4, 5:
		p.SetBounds(v, value-r.Float64(), value+r.Float64())
	}
}

func (p *randomProblem) addCosts(v Var, quadratic bool) {
	r := p.rand
	p.Cost[v] = r.NormFloat64()

	sides := []Side{AtMost, AtLeast}
	penalty := Penalty{Var: v, Side: sides[r.IntN(2)], At: p.point[v], Linear: r.Float64()}
	if quadratic && r.IntN(2) == 0 {
		p.Quad[v] = r.Float64()
		penalty.Quadratic = r.Float64()
	}
	if r.IntN(4) == 0 {
		p.Penalties = append(p.Penalties, penalty)
	}
}

// makeInfeasible asks a sum to be above a value, and twice that sum to be at most twice the value.
func (p *randomProblem) makeInfeasible() {
	last := Var(p.Len() - 1)
	value := p.point[0] + p.point[last]

	sum := p.Define(0, 0, Term{Var: 0, Coef: 1}, Term{Var: last, Coef: 1})
	p.Lo[sum] = value + 0.01
	twice := p.Define(0, 0, Term{Var: 0, Coef: 2}, Term{Var: last, Coef: 2})
	p.Hi[twice] = 2 * value
}
