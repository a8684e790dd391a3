package planner

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// A plan's cost is convex in the shares of a choice. So every solve, however rough, gives each
// option a cost that it cannot beat: the solve's own bound, plus the option's marginal cost there.

// optionTolerance is the solver's tolerance for a first look at an option. That rules most of them out.
const optionTolerance = 1e-3

// maxFailedTries in a row end the search for one choice. Further tries gain a house 0.002% of its cost.
const maxFailedTries = 2

// improveChoices tries some other options for each choice, and keeps the cheapest.
// Every choice must be fixed.
func (p *Problem) improveChoices(tries int) {
	var trial qp.Solution
	for i := range p.model.choices {
		p.improveChoice(&p.model.choices[i], tries, &trial)
	}
}

// improveChoice tries the option with the lowest bound each time, for as long as that could be a gain.
func (p *Problem) improveChoice(c *choice, tries int, trial *qp.Solution) {
	best := c.taken
	bestCost := p.cost()
	bounds := slices.Repeat([]float64{math.Inf(-1)}, len(c.shares))
	p.raiseOptionBounds(bounds, c, &p.solution)
	bounds[best] = math.Inf(1)

	failedTries := 0
	for range tries {
		worthwhile := bestCost - minSearchGap*math.Abs(bestCost)
		option := floats.MinIdx(bounds)
		if bounds[option] >= worthwhile || failedTries == maxFailedTries {
			break
		}

		p.take(c, option)
		cost := p.tryOption(c, bounds, worthwhile, trial)
		bounds[option] = math.Inf(1)
		failedTries++
		if cost < bestCost-minGain*math.Abs(bestCost) {
			best = option
			bestCost = cost
			p.solution, *trial = *trial, p.solution
			failedTries = 0
		}
	}
	p.take(c, best)
}

// tryOption gives the cost of the option that the choice has now, or +Inf if that cannot be under worthwhile.
func (p *Problem) tryOption(c *choice, bounds []float64, worthwhile float64, trial *qp.Solution) float64 {
	trial.CopyFrom(&p.solution)
	if err := p.solveBy((*qp.Solver).Estimate, trial, optionTolerance); err != nil {
		return math.Inf(1)
	}

	p.raiseOptionBounds(bounds, c, trial)
	if bounds[c.taken] >= worthwhile {
		return math.Inf(1)
	}
	if err := p.solveInto(trial, planTolerance); err != nil {
		return math.Inf(1)
	}
	return p.qp.Objective(trial.X)
}

// raiseOptionBounds takes in a solution for the option that the choice has now.
func (p *Problem) raiseOptionBounds(bounds []float64, c *choice, solution *qp.Solution) {
	solver := solvers.Get().(*qp.Solver)
	defer solvers.Put(solver)
	slopes := solver.Slopes(&p.qp, solution)
	bound := p.qp.BoundAlong(slopes, solution)

	// Raising any other share lowers the last, so costs are relative to the last option's.
	marginal := make([]float64, len(c.shares))
	for option, share := range c.decisions() {
		marginal[option] = slopes[share]
	}
	for option := range bounds {
		bounds[option] = max(bounds[option], bound+marginal[option]-marginal[c.taken])
	}
}
