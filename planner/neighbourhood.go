package planner

// A tree that is too large to finish spends its work on the bound, and finds few plans. So the
// search also looks near its best plan. It frees the decisions in two stretches of the horizon,
// between which energy can then move, and searches those in a small tree of their own.

const (
	// stretchesPerHorizon makes a stretch three hours of a day.
	stretchesPerHorizon = 8
	// neighbourhoodIterations is the solver's iterations for one neighbourhood: about 30 solves.
	neighbourhoodIterations = 600
)

// searchNearBest searches neighbourhoods until their credit is used up.
func (t *tree) searchNearBest() {
	for t.credit > 0 && t.work > 0 && t.hasHope() {
		near := *t
		near.open = nil
		near.work = neighbourhoodIterations * t.problem.qp.Size()
		allowed := near.work

		root := &node{bounds: t.drawNeighbourhood(), bound: t.bound()}
		if err := near.solve(root); err == nil {
			near.dive(near.classify(root))
		}
		for len(near.open) > 0 && near.work > 0 {
			near.dive(near.takeLowest())
		}

		t.best = near.best
		t.bestCost = near.bestCost
		t.credit -= allowed - near.work
		t.work -= allowed - near.work
	}
}

// drawNeighbourhood gives the bounds that fix the best plan's decisions, but for those in two
// stretches. A job that starts in one of them is free to start anywhere.
func (t *tree) drawNeighbourhood() []varBounds {
	w := t.problem
	slots := len(w.netTerms)
	length := max(1, slots/stretchesPerHorizon)
	firsts := []int{t.rng.IntN(slots), t.rng.IntN(slots)}
	isFree := func(slot int) bool {
		for _, first := range firsts {
			if (slot-first+slots)%slots < length {
				return true
			}
		}
		return false
	}

	var fixed []varBounds
	for _, s := range w.switches {
		if !isFree(w.qp.Stage(s.power)) {
			fixed = append(fixed, s.fixedAs(t.best)...)
		}
	}
	for _, c := range w.choices {
		if !isFree(c.first + c.likeliest(t.best)) {
			fixed = append(fixed, c.fixedAs(t.best)...)
		}
	}
	return fixed
}
