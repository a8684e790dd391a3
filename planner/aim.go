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

// aimedBounds appends the present bounds of every variable that has an aim.
func (p *Problem) aimedBounds(bounds []varBounds) []varBounds {
	for _, a := range p.model.aims {
		bounds = append(bounds, varBounds{v: a.v, lo: p.qp.Lo[a.v], hi: p.qp.Hi[a.v]})
	}
	return bounds
}

// rememberHardBounds notes the bounds that the aimed variables have without their aims. Most have none.
func (p *Problem) rememberHardBounds() {
	for _, a := range p.model.aims {
		b := varBounds{v: a.v, lo: p.qp.Lo[a.v], hi: p.qp.Hi[a.v]}
		if !math.IsInf(b.lo, -1) || !math.IsInf(b.hi, 1) {
			p.hardBounds = append(p.hardBounds, b)
		}
	}
}

// releaseAims leaves the aimed variables only their hard bounds.
func (p *Problem) releaseAims() {
	for _, a := range p.model.aims {
		p.qp.SetBounds(a.v, math.Inf(-1), math.Inf(1))
	}
	p.setBounds(p.hardBounds)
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
	spare := workspaces.Get().(*workspace)
	spare.bounds = p.aimedBounds(spare.bounds[:0])
	defer func() {
		spare.qp.Penalties = p.qp.Penalties
		p.qp.Cost = cost
		p.qp.Quad = quad
		p.qp.Penalties = penalties
		p.setBounds(spare.bounds)
		workspaces.Put(spare)
	}()

	// For these solves, the misses are the only costs.
	spare.qp.Cost = append(spare.qp.Cost[:0], make([]float64, p.qp.Len())...)
	p.qp.Cost = spare.qp.Cost
	p.qp.Quad = spare.qp.Cost
	p.qp.Penalties = spare.qp.Penalties[:0]
	p.releaseAims()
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

// hold is how aims are turned into hard bounds.
type hold struct {
	// missed has the aims that must be widened, each with the value that it must allow.
	missed []missedAim
	// miss is their total miss.
	miss float64
}

type missedAim struct {
	aim   int
	value float64
}

// holdFor widens the aims so that the point x meets them.
func (p *Problem) holdFor(x []float64) *hold {
	h := &hold{miss: p.missAt(x)}
	for i, a := range p.model.aims {
		if a.missAt(x) > 0 {
			h.missed = append(h.missed, missedAim{aim: i, value: x[a.v]})
		}
	}
	return h
}

// applyHold sets the bounds of the aimed variables. With nil, they are not held.
func (p *Problem) applyHold(h *hold) {
	p.releaseAims()
	if h == nil {
		return
	}

	missed := h.missed
	for i, a := range p.model.aims {
		if len(missed) > 0 && missed[0].aim == i {
			a.lo = min(a.lo, missed[0].value)
			a.hi = max(a.hi, missed[0].value)
			missed = missed[1:]
		}
		margin := aimMargin * a.unit
		p.model.Limit(Var(a.v), a.lo-margin, a.hi+margin)
	}
}

// holdLeastMiss holds the aims as closely as the fixed decisions allow. It fails
// if those decisions break a hard limit.
func (p *Problem) holdLeastMiss() error {
	x, _, err := p.leastMiss()
	if err != nil {
		return err
	}
	p.applyHold(p.holdFor(x))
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

// openMiss is the least total miss while no whole-number decision is fixed.
func (p *Problem) openMiss() float64 {
	if p.openHold == nil {
		return 0
	}
	return p.openHold.miss
}

// missesNoMoreThan tells whether the total miss at the point x is at most the given one, apart
// from the margins and the solver's tolerance.
func (p *Problem) missesNoMoreThan(x []float64, miss float64) bool {
	const marginsPerAim = 10
	return p.missAt(x) <= miss+marginsPerAim*aimMargin*float64(len(p.model.aims))
}
