package planner

import (
	"math"
	"slices"
)

// Fractions can meet an aim that rounded decisions miss. Other whole decisions may meet it too,
// or none may: a heater that is on or off cannot hold every temperature. A search finds out which.

const (
	// leastMissEffort is high, as the search runs only once, and ends as soon as the aims are met.
	leastMissEffort = 400
	// hastyMissFactor keeps it higher than that of other searches in a hurried problem too.
	hastyMissFactor = 20
	// leastMissGap is the share of a miss that is not worth a search.
	leastMissGap = 0.01
	// missPriceFactor prices a unit of miss at so many times all that the plan could cost. The
	// cost only guides the search to a plan that is worth having.
	missPriceFactor = 100
)

// meetAims replaces a settled plan that misses the aims by more than it must. The first time, it
// searches for the whole decisions that miss them least, and holds all later plans to that.
func (p *Problem) meetAims() error {
	if p.leastMissPoint == nil && !p.missesNoMoreThan(p.solution.X, p.openMiss()) {
		p.searchLeastMiss()
	}
	if p.missesNoMoreThan(p.solution.X, p.openMiss()) {
		return nil
	}

	p.reopenSwitches()
	return p.follow(p.leastMissPoint)
}

// searchLeastMiss starts from the last plan, which is whole.
func (p *Problem) searchLeastMiss() {
	settled := p.saveFixings()
	defer p.restoreFixings(settled)

	p.Reopen()
	p.releaseAims()
	penalties := len(p.qp.Penalties)
	p.penaliseAims(missPriceFactor * p.costScale())
	w := p.whole()
	p.qp.Penalties = p.qp.Penalties[:penalties]

	search := Search{Effort: leastMissEffort, Gap: leastMissGap}
	if p.hastyEffort > 0 {
		search.Effort = min(leastMissEffort, hastyMissFactor*p.hastyEffort)
	}
	t := newTree(w, newLevels(w, p), search)
	t.isEnough = func(x []float64) bool { return p.missesNoMoreThan(x, p.openMiss()) }
	t.try(w.roundedAt(p.solution.X))

	p.leastMissPoint = slices.Clone(p.solution.X)
	if err := t.search(); err == nil && t.best != nil {
		p.leastMissPoint = t.best
	}
	p.openHold = p.holdFor(p.leastMissPoint)
	p.applyHold(p.openHold)
}

// costScale is about the most by which plans can differ in the last Objective.
func (p *Problem) costScale() float64 {
	perKW := 0.0
	for _, cost := range p.qp.Cost {
		perKW += math.Abs(cost)
	}
	for _, penalty := range p.qp.Penalties {
		perKW += penalty.Linear
	}
	if perKW == 0 {
		return 1 // any price will do
	}
	return perKW * max(p.FlexibilityKW(), minFlexibilityKW)
}
