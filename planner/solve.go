package planner

import (
	"errors"
	"math"
	"sync"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// The solver's tolerances are shares of the objective's size.
const (
	// planTolerance is for a plan that may be carried out.
	planTolerance = 1e-6
	// relaxedTolerance is enough for a plan that only leads to the next one.
	relaxedTolerance = 3e-5
	// fallbackBoundTolerance is for a lower bound whose first solve has failed. A
	// bound holds at any tolerance, and only gets looser.
	fallbackBoundTolerance = 100 * planTolerance

	// retryLoosening multiplies the tolerance after a numerical failure. One such
	// step leads from planTolerance to relaxedTolerance.
	retryLoosening = 30
	// coarseLoosening multiplies the tolerances of a problem after Coarsen.
	coarseLoosening = 10
)

// solvers lends out working memory, so that a fleet needs one set per core.
var solvers = sync.Pool{New: func() any { return new(qp.Solver) }}

// Coarsen makes Relax and LowerBound quicker and less exact. That suits one of
// many buildings, whose errors even out.
func (p *Problem) Coarsen() {
	p.coarseness = coarseLoosening
}

// Relax finds the best plan in which the whole-number decisions that are still
// open may take fractions. That plan is not for carrying out, and may pass a limit
// by a ten-thousandth of its range. Relax does not allocate once it has run.
func (p *Problem) Relax(o Objective) error {
	return p.relaxBy((*qp.Solver).Estimate, o)
}

// Approach is Relax for one of many rounds. It goes most of the way from the last plan to the best
// one, so it is quick while the Objective still changes much, and exact once it has come to rest.
func (p *Problem) Approach(o Objective) error {
	return p.relaxBy((*qp.Solver).Approach, o)
}

func (p *Problem) relaxBy(solve method, o Objective) error {
	p.setObjective(o)
	p.settled = false
	return p.wrap(p.solveWithChoices(solve, p.coarseness*relaxedTolerance))
}

// LowerBound is a cost that no plan of the building beats when it pays price
// for its net energy and exportFee on top for its exports. The last plan and the
// fixed decisions stay as they are. It is −Inf for a model with a Product, unless
// some plan is found that misses no aim.
func (p *Problem) LowerBound(price []float64, exportFee float64) (float64, error) {
	if !p.canBound() {
		return math.Inf(-1), nil
	}

	fixed := p.saveFixings()
	defer p.restoreFixings(fixed)
	p.Reopen()
	p.setBounds(p.model.leeways)
	p.setObjective(Objective{Price: price, ExportFee: exportFee})

	solver := solvers.Get().(*qp.Solver)
	defer solvers.Put(solver)

	var cheapest qp.Solution
	cheapest.CopyFrom(&p.solution)
	err := solver.Estimate(&p.qp, p.coarseness*planTolerance, &cheapest)
	if err != nil {
		err = solver.Estimate(&p.qp, fallbackBoundTolerance, &cheapest)
	}
	if err != nil {
		return 0, p.wrap(err)
	}
	return solver.LowerBound(&p.qp, &cheapest), nil
}

// provenBound is a cost that no plan within the present bounds beats, from a solution within them.
func (p *Problem) provenBound(solution *qp.Solution) float64 {
	solver := solvers.Get().(*qp.Solver)
	defer solvers.Put(solver)
	return solver.LowerBound(&p.qp, solution)
}

// solve replaces the last plan by the best one within the present bounds.
func (p *Problem) solve() error {
	return p.solveInto(&p.solution, planTolerance)
}

// solveInto solves within the present bounds, starting from the given solution.
func (p *Problem) solveInto(solution *qp.Solution, tolerance float64) error {
	return p.solveBy((*qp.Solver).Solve, solution, tolerance)
}

// method is qp.Solver.Solve or, for a solution that is not carried out, Estimate or Approach.
type method func(*qp.Solver, *qp.Problem, float64, *qp.Solution) error

func (p *Problem) solveBy(solve method, solution *qp.Solution, tolerance float64) error {
	solver := solvers.Get().(*qp.Solver)
	defer solvers.Put(solver)

	err := solve(solver, &p.qp, tolerance, solution)

	// Many decisions on one tight balance can use up the precision of the numbers
	// just before the tolerance is reached. A looser one is then tried.
	for errors.Is(err, qp.ErrNumerical) && tolerance < relaxedTolerance {
		tolerance *= retryLoosening
		err = solve(solver, &p.qp, tolerance, solution)
	}
	return err
}

// cost is the last plan's value under the last Objective, own costs included.
func (p *Problem) cost() float64 {
	return p.qp.Objective(p.solution.X)
}
