package planner

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// The product of two variables is not convex. Relaxed solves and bounds use its envelope. A plan that
// is to be carried out then replaces the envelope by the tangent at the last solution, solves, and
// repeats that until the tangent is right. This finds a local optimum, and the bound tells how good it is.

const (
	// envelopeUnitShare makes leaving an envelope weigh five times as much as missing an aim by as
	// far. A plan that cannot meet its aims then gains nothing from an effect that does not exist.
	envelopeUnitShare = 0.2
	// productTolerance is the error of a tangent that counts as none, as a share of the product's range.
	productTolerance = 1e-5
	// freeTangents is the number of solves in which the decisions may move freely. Tangents can leap
	// between two corners for ever, so each later solve has half the reach of the one before.
	freeTangents = 3
	// maxTangents ends with a reach of 2⁻⁹, and a tangent's error is about its square.
	maxTangents = freeTangents + 9
)

// product is value = decision·factor. Its envelope is McCormick's, the smallest convex set that holds
// the product of two bounded numbers. With both scaled to lie between 0 and 1, as a and b, their product
// is a share that keeps to
//
//	max(0, a + b − 1) ≤ share ≤ min(a, b)
type product struct {
	value, decision, factor, share qp.Var
	// The envelope covers these ranges.
	decisionLo, decisionWidth float64
	factorLo, factorWidth     float64
}

// Product adds the variable decision·factor. The device must aim to keep factor between the finite lo
// and hi, with the given unit. Bounds then hold for the plans that meet that aim.
func (m *Model) Product(slot int, decision, factor Var, lo, hi, unit float64) Var {
	decisionLo, decisionHi := m.Range(decision)
	if hi <= lo {
		return m.Define(slot, 0, decision.Times(lo))
	}
	if decisionHi <= decisionLo {
		return m.Define(slot, 0, factor.Times(decisionLo))
	}

	decisionWidth := decisionHi - decisionLo
	factorWidth := hi - lo
	a := m.Define(slot, -decisionLo/decisionWidth, decision.Times(1/decisionWidth))
	b := m.Define(slot, -lo/factorWidth, factor.Times(1/factorWidth))
	share := m.Decide(slot, 0, 1)
	m.Limit(m.Define(slot, 0, a.Times(1), share.Times(-1)), 0, math.Inf(1))

	// The factor's range is an aim, so the sides that rest on it must be able to give way too.
	sideUnit := envelopeUnitShare * unit / factorWidth
	m.Aim(m.Define(slot, 0, b.Times(1), share.Times(-1)), 0, math.Inf(1), sideUnit)
	m.Aim(m.Define(slot, 1, share.Times(1), a.Times(-1), b.Times(-1)), 0, math.Inf(1), sideUnit)

	// The coefficients are set below.
	value := m.Define(slot, 0, decision.Times(1), factor.Times(1), share.Times(1))
	p := product{
		value: qp.Var(value), decision: qp.Var(decision), factor: qp.Var(factor), share: qp.Var(share),
		decisionLo: decisionLo, decisionWidth: decisionWidth, factorLo: lo, factorWidth: factorWidth,
	}
	p.useEnvelope(m.qp)
	m.products = append(m.products, p)
	m.Relaxes()
	return value
}

func (p product) useEnvelope(q *qp.Problem) {
	q.Redefine(p.value, -p.decisionLo*p.factorLo, p.factorLo, p.decisionLo, p.decisionWidth*p.factorWidth)
}

func (p product) useTangentAt(q *qp.Problem, x []float64) {
	q.Redefine(p.value, -x[p.decision]*x[p.factor], x[p.factor], x[p.decision], 0)
}

// productsHold tells whether every product has its true value in the last plan.
func (p *Problem) productsHold() bool {
	x := p.solution.X
	for _, product := range p.model.products {
		mistake := x[product.value] - x[product.decision]*x[product.factor]
		if math.Abs(mistake) > productTolerance*product.decisionWidth*product.factorWidth {
			return false
		}
	}
	return true
}

// followTangents turns a settled plan into one whose products hold, with whole decisions in the given
// number of first slots. If a solve fails, the plan before it stands, and the devices' steps make the best
// of that. Only the plan changes: the problem is the relaxed one again afterwards.
func (p *Problem) followTangents(tolerance float64, slots int) {
	if len(p.model.products) == 0 {
		return
	}

	settled := p.saveFixings()
	defer func() {
		for _, product := range p.model.products {
			product.useEnvelope(&p.qp)
		}
		p.restoreFixings(settled)
	}()

	for solves := range maxTangents {
		// Outside its range a factor can do more than the envelope knows, so a miss always gets a second look.
		needsLook := solves == 0 && p.mustMiss()
		if p.productsHold() && !needsLook {
			return
		}

		var before qp.Solution
		before.CopyFrom(&p.solution)

		p.restoreFixings(settled)
		reach := math.Pow(0.5, float64(max(0, solves+1-freeTangents)))
		if err := p.solveOnTangents(reach, tolerance, slots); err != nil {
			p.solution = before
			return
		}
	}
}

// solveOnTangents lets each product's decision move by the share reach of its range.
func (p *Problem) solveOnTangents(reach, tolerance float64, slots int) error {
	x := p.solution.X
	for _, product := range p.model.products {
		product.useTangentAt(&p.qp, x)
		step := reach * product.decisionWidth
		p.model.Limit(Var(product.decision), x[product.decision]-step, x[product.decision]+step)
	}

	// The aims are held to the envelope's least miss, and that of the tangents can be larger or smaller.
	meetsAims := !p.mustMiss() && p.solveInto(&p.solution, tolerance) == nil
	if !meetsAims {
		if err := p.holdLeastMiss(); err != nil {
			return err
		}
		if err := p.solveInto(&p.solution, tolerance); err != nil {
			return err
		}
	}
	return p.roundSwitches(roundToNearest, slots)
}

// mustMiss tells whether the problem has been held to a miss of its aims.
func (p *Problem) mustMiss() bool {
	return p.openMiss() > aimMargin
}
