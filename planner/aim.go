package planner

import (
	"math"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

const (
	// aimMargin widens every aim, in its units, so that a plan on the edge of the
	// possible stays solvable.
	aimMargin = 1e-5
	// roughMissTolerance is the solver's tolerance for a first look at the aims.
	// Most buildings can meet them all, and a rough solve shows it.
	roughMissTolerance = 1e-3
	// exactMissTolerance is for a miss that every later plan will be held to. The
	// plans could spend any error in it on saving money.
	exactMissTolerance = qp.Precise / 100
)

// aim is a pair of soft bounds on a variable.
type aim struct {
	v      qp.Var
	lo, hi float64
	unit   float64 // the miss that counts as 1
}

// missAt is how far the point x is outside the aim.
func (a aim) missAt(x []float64) float64 {
	return max(0, a.lo-x[a.v], x[a.v]-a.hi)
}

// Aim keeps a variable within soft bounds. Where not all aims can be met, the
// plan misses them by the least total, each miss counted in multiples of unit.
// So an aim with a small unit goes before one with a large unit.
func (m *Model) Aim(v Var, lo, hi, unit float64) {
	if math.IsInf(lo, -1) && math.IsInf(hi, 1) {
		return
	}
	m.aims = append(m.aims, aim{v: qp.Var(v), lo: lo, hi: hi, unit: unit})
}

// varBounds is a copy of one variable's bounds.
type varBounds struct {
	v      qp.Var
	lo, hi float64
}

// aimedBounds copies the present bounds of every variable that has an aim.
func (p *Problem) aimedBounds() []varBounds {
	bounds := make([]varBounds, len(p.model.aims))
	for i, a := range p.model.aims {
		bounds[i] = varBounds{v: a.v, lo: p.qp.Lo[a.v], hi: p.qp.Hi[a.v]}
	}
	return bounds
}

func (p *Problem) setBounds(bounds []varBounds) {
	for _, b := range bounds {
		p.qp.SetBounds(b.v, b.lo, b.hi)
	}
}

// penaliseAims makes each miss cost rate per unit.
func (p *Problem) penaliseAims(rate float64) {
	for _, a := range p.model.aims {
		p.qp.Penalise(a.v, a.lo, a.hi, rate/a.unit, 0)
	}
}

// leastMiss finds the point x that misses the aims least, whatever it costs, and
// its total miss. It leaves the problem and its last plan as they were.
func (p *Problem) leastMiss() (x []float64, miss float64, err error) {
	cost := p.qp.Cost
	quad := p.qp.Quad
	penalties := p.qp.Penalties
	bounds := p.aimedBounds()
	spare := workspaces.Get().(*workspace)
	defer func() {
		spare.qp.Penalties = p.qp.Penalties
		workspaces.Put(spare)
		p.qp.Cost = cost
		p.qp.Quad = quad
		p.qp.Penalties = penalties
		p.setBounds(bounds)
	}()

	// For these solves, the misses are the only costs.
	spare.qp.Cost = append(spare.qp.Cost[:0], make([]float64, p.qp.Len())...)
	p.qp.Cost = spare.qp.Cost
	p.qp.Quad = spare.qp.Cost
	p.qp.Penalties = spare.qp.Penalties[:0]
	p.setBounds(p.hardBounds)
	p.penaliseAims(1)

	var rough qp.Solution
	err = p.solveInto(&rough, roughMissTolerance)
	if err == nil && p.qp.Objective(rough.X) == 0 {
		return rough.X, 0, nil
	}

	var exact qp.Solution
	if err := p.solveInto(&exact, exactMissTolerance); err != nil {
		return nil, 0, err
	}
	return exact.X, p.qp.Objective(exact.X), nil
}

// holdAims turns the aims into hard bounds, widened so that the point x meets them.
func (p *Problem) holdAims(x []float64) {
	p.setBounds(p.hardBounds)
	for _, a := range p.model.aims {
		margin := aimMargin * a.unit
		lo := min(a.lo, x[a.v]) - margin
		hi := max(a.hi, x[a.v]) + margin
		p.model.Limit(Var(a.v), lo, hi)
	}
}

// holdLeastMiss holds the aims as closely as the fixed decisions allow. It fails
// if those decisions break a hard limit.
func (p *Problem) holdLeastMiss() error {
	x, _, err := p.leastMiss()
	if err != nil {
		return err
	}
	p.holdAims(x)
	return nil
}

// missAt is the total by which the point x misses the aims.
func (p *Problem) missAt(x []float64) float64 {
	miss := 0.0
	for _, a := range p.model.aims {
		miss += a.missAt(x) / a.unit
	}
	return miss
}

// missesNoMoreThan tells whether the total miss at the point x is at most the given one, apart
// from the margins and the solver's tolerance.
func (p *Problem) missesNoMoreThan(x []float64, miss float64) bool {
	const marginsPerAim = 10
	return p.missAt(x) <= miss+marginsPerAim*aimMargin*float64(len(p.model.aims))
}
