package planner

import (
	"cmp"
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

const (
	open = -1
	// worthwhile is the least gain, relative to the objective, that counts as one.
	worthwhile = 1e-6
)

// choice is a set of shares of which one must be 1: the start of a job.
type choice struct {
	shares []Var // the last is what the others leave
	first  int   // the slot of the first, counted from the horizon's start
	device int
	taken  int
}

func (p *Problem) take(c *choice, option int) {
	c.taken = option
	for i, v := range c.shares[:len(c.shares)-1] {
		p.qp.Lo[v], p.qp.Hi[v] = 0, 0
		if i == option {
			p.qp.Lo[v] = 1
		}
		if i == option || option == open {
			p.qp.Hi[v] = 1
		}
	}
}

// FixChoices fixes each open choice for which luck returns a number in [0, 1).
// An option is as likely as its share in the last plan raised to sharpness, so
// at 1 a large community keeps its expected profile.
func (p *Problem) FixChoices(sharpness float64, luck func(choice int) float64) {
	for i := range p.model.choices {
		c := &p.model.choices[i]
		if c.taken != open {
			continue
		}
		drawn := luck(i)
		if drawn < 0 {
			continue
		}
		sums, total := make([]float64, len(c.shares)), 0.0
		for option, v := range c.shares {
			total += math.Pow(max(0, p.solution.X[v]), sharpness)
			sums[option] = total
		}
		p.take(c, max(0, slices.IndexFunc(sums, func(sum float64) bool { return sum > drawn*total })))
	}
}

// solveFixed solves with the choices that are taken. An aim on the building's
// power can rule those out; they then move to where the aims are missed least.
func (p *Problem) solveFixed(tolerance float64) error {
	err := p.solveInto(&p.solution, tolerance)
	if err == nil || len(p.solution.X) == 0 || !slices.ContainsFunc(p.model.choices, func(c choice) bool { return c.taken != open }) {
		return err
	}
	_, lowest, err := p.leastMiss()
	for i := 0; i < len(p.model.choices) && err == nil; i++ {
		if c := &p.model.choices[i]; c.taken != open {
			lowest = p.moveToLeastMiss(c, lowest)
		}
	}
	if err != nil || p.holdLeastMiss() != nil {
		if err := p.retreat(); err != nil {
			return err
		}
	}
	return p.solveInto(&p.solution, tolerance)
}

// moveToLeastMiss tries the nearest options first, and gives the miss that is left.
func (p *Problem) moveToLeastMiss(c *choice, lowest float64) float64 {
	from, best := c.taken, c.taken
	for k := 1; k < 2*len(c.shares) && lowest > p.leastMissed+worthwhile*(1+lowest); k++ {
		option := from + (k+1)/2*(1-k%2*2)
		if option < 0 || option >= len(c.shares) {
			continue
		}
		p.take(c, option)
		if _, missed, err := p.leastMiss(); err == nil && missed < lowest-worthwhile*(1+lowest) {
			best, lowest = option, missed
		}
	}
	p.take(c, best)
	return lowest
}

// moveChoices tries other options for each fixed choice, and keeps the best.
func (p *Problem) moveChoices(tries int) {
	var trial qp.Solution
	for i := range p.model.choices {
		c := &p.model.choices[i]
		best, lowest := c.taken, p.value()
		for _, option := range p.promising(c, tries) {
			p.take(c, option)
			trial.CopyFrom(&p.solution)
			if p.solveInto(&trial, roundTolerance) != nil {
				continue
			}
			if value := p.qp.Objective(trial.X); value < lowest-worthwhile*math.Abs(lowest) {
				best, lowest = option, value
				p.solution, trial = trial, p.solution
			}
		}
		p.take(c, best)
	}
}

// promising lists the options that gain most at today's marginal prices. By
// convexity, an option that gains nothing at those prices cannot gain at all.
func (p *Problem) promising(c *choice, most int) []int {
	solver := solvers.Get().(*qp.Solver)
	defer solvers.Put(solver)
	slopes := solver.Slopes(&p.qp, &p.solution)
	cost := make([]float64, len(c.shares))
	for option, v := range c.shares[:len(c.shares)-1] {
		cost[option] = slopes[v]
	}
	var options []int
	for option := range cost {
		if cost[option] < cost[c.taken] {
			options = append(options, option)
		}
	}
	slices.SortStableFunc(options, func(a, b int) int { return cmp.Compare(cost[a], cost[b]) })
	return options[:min(most, len(options))]
}

// HasOpenChoices tells whether FixChoices has anything left to fix.
func (p *Problem) HasOpenChoices() bool {
	return slices.ContainsFunc(p.model.choices, func(c choice) bool { return c.taken == open })
}
