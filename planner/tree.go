package planner

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// tree is a branch-and-bound search. It takes the open node with the lowest bound, and dives
// from there along the nearer sides until it has a whole plan or can gain no more.
type tree struct {
	problem *wholeProblem
	tallies []*tally
	levels  *levels
	// rootLo and rootHi are the bounds before any split.
	rootLo, rootHi []float64

	settings Search
	// isEnough, if it is set, tells a plan at which the search may stop.
	isEnough func(x []float64) bool
	// work is what the search may still use.
	work int

	// credit is the work that the neighbourhoods may use before the tree goes on, and rng draws them.
	credit int
	rng    *rand.Rand

	open []*node
	// closedBound is the lowest bound of the nodes that have been closed.
	closedBound float64
	// gains remembers how much each kind of split has raised the bound.
	gains map[splitKind]*meanGain

	solution qp.Solution
	// best is the cheapest whole plan so far, or nil.
	best     []float64
	bestCost float64
}

const (
	// earlyWorkDivisor sets the part of the work that the tree has to itself. Most searches end in it.
	earlyWorkDivisor = 8
	// nearWorkFactor is the work that neighbourhoods get after that, for each unit that the tree uses.
	nearWorkFactor = 2
)

// node is the problem within some more bounds than its parent's.
type node struct {
	parent *node
	bounds []varBounds
	// bound is a cost that no plan in the node beats.
	bound float64
	kind  splitKind
	// split is how the node goes on. It is nil until the node has been solved.
	split *split
}

func newTree(w *wholeProblem, levels *levels, s Search) *tree {
	return &tree{
		problem:     w,
		levels:      levels,
		settings:    s,
		rng:         random.New(s.Seed, "neighbourhoods"),
		rootLo:      slices.Clone(w.qp.Lo),
		rootHi:      slices.Clone(w.qp.Hi),
		work:        s.work(w.qp.Size()),
		closedBound: math.Inf(1),
		gains:       map[splitKind]*meanGain{},
		bestCost:    math.Inf(1),
	}
}

// search ends when no plan can be better than the best by the tolerance, or the work is used up.
// It fails only if the problem cannot be solved even with fractions.
func (t *tree) search() error {
	root := &node{bound: math.Inf(-1)}
	if err := t.solve(root); err != nil {
		return err
	}
	t.addTallies()
	root = t.classify(root)
	if root != nil && t.settings.Near && t.best != nil {
		t.open = append(t.open, root)
		t.credit = t.work
		t.searchNearBest()
		return nil
	}
	t.dive(root)

	earlyUntil := t.work - t.work/earlyWorkDivisor
	for len(t.open) > 0 && t.work > 0 {
		before := t.work
		t.dive(t.takeLowest())
		if t.work < earlyUntil && t.best != nil {
			t.credit += nearWorkFactor * (before - t.work)
			t.searchNearBest()
		}
	}
	return nil
}

// addTallies adds the running counts, once the solution is that of the root.
func (t *tree) addTallies() {
	w := t.problem
	t.tallies = w.countSwitches(t.solution.X)
	t.rootLo = append(t.rootLo, w.qp.Lo[len(t.rootLo):]...)
	t.rootHi = append(t.rootHi, w.qp.Hi[len(t.rootHi):]...)
}

// takeLowest takes the latest of the open nodes that have the lowest bound.
func (t *tree) takeLowest() *node {
	lowest := 0
	for i, n := range t.open {
		if n.bound <= t.open[lowest].bound {
			lowest = i
		}
	}
	n := t.open[lowest]
	t.open = slices.Delete(t.open, lowest, lowest+1)
	return n
}

// hasHope tells whether a node is open that may hold a better plan.
func (t *tree) hasHope() bool {
	return slices.ContainsFunc(t.open, func(n *node) bool { return !t.isHopeless(n) })
}

// bound is a cost that no plan beats.
func (t *tree) bound() float64 {
	bound := t.closedBound
	for _, n := range t.open {
		bound = min(bound, n.bound)
	}
	return bound
}

func (t *tree) dive(n *node) {
	for n != nil && !t.closeIfHopeless(n) {
		switch {
		case t.work <= 0:
			t.open = append(t.open, n)
			return
		case n.split == nil:
			n = t.evaluate(n)
		default:
			n = t.descend(n)
		}
	}
}

// descend gives the better side of a node's split, and leaves the other open. The further side
// is solved at once only if the nearer has lost something.
func (t *tree) descend(n *node) *node {
	further := &node{parent: n, bounds: n.split.further, bound: n.bound, kind: n.split.kind}
	nearer := t.evaluate(&node{parent: n, bounds: n.split.nearer, bound: n.bound, kind: n.split.kind})
	if nearer == nil {
		return further
	}

	if nearer.bound > n.bound+t.settings.toleranceAt(n.bound) {
		further = t.evaluate(further)
		if further == nil {
			return nearer
		}
		if further.bound < nearer.bound {
			nearer, further = further, nearer
		}
	}
	t.open = append(t.open, further)
	return nearer
}

// evaluate solves a node. It gives nil if that closes the node.
func (t *tree) evaluate(n *node) *node {
	err := t.solve(n)
	if errors.Is(err, qp.ErrInfeasible) {
		return nil
	}
	if err != nil {
		// Nothing is known of the node but its parent's bound.
		t.close(n)
		return nil
	}
	t.noteGain(n)
	return t.classify(n)
}

func (t *tree) close(n *node) {
	t.closedBound = min(t.closedBound, n.bound)
}

func (t *tree) isHopeless(n *node) bool {
	if t.best == nil {
		return false
	}
	if t.isEnough != nil && t.isEnough(t.best) {
		return true
	}
	return n.bound >= t.bestCost-t.settings.toleranceAt(t.bestCost)
}

func (t *tree) closeIfHopeless(n *node) bool {
	hopeless := t.isHopeless(n)
	if hopeless {
		t.close(n)
	}
	return hopeless
}

// classify finds the split of the node that has just been solved. It gives nil if it needs none.
func (t *tree) classify(n *node) *node {
	if t.closeIfHopeless(n) {
		return nil
	}
	best, found := t.chooseSplit()
	if !found {
		t.close(n)
		t.try(t.problem.roundedAt(t.solution.X))
		return nil
	}
	n.split = &best
	return n
}

// try solves with bounds that fix every decision, and keeps the plan if it is the best.
func (t *tree) try(fixed []varBounds) {
	if err := t.solve(&node{bounds: fixed}); err != nil {
		return
	}
	cost := t.problem.qp.Objective(t.solution.X)
	if cost < t.bestCost {
		t.best = slices.Clone(t.solution.X)
		t.bestCost = cost
	}
}

// solve finds a node's best plan with fractions, and raises its bound.
func (t *tree) solve(n *node) error {
	problem := &t.problem.qp
	copy(problem.Lo, t.rootLo)
	copy(problem.Hi, t.rootHi)
	for ancestor := n; ancestor != nil; ancestor = ancestor.parent {
		for _, b := range ancestor.bounds {
			t.problem.narrow(b)
		}
	}

	for _, b := range t.levels.ruledOut(problem) {
		t.problem.narrow(b)
	}
	// After a split, a cold start takes fewer iterations than a warm one.
	t.solution.Forget()

	err := t.problem.solveInto(&t.solution, planTolerance)
	t.work -= problem.Size() * (1 + t.solution.Iterations)
	if err != nil {
		return err
	}
	n.bound = max(n.bound, t.problem.provenBound(&t.solution))
	return nil
}

// narrow adds bounds to those that a variable has.
func (p *Problem) narrow(b varBounds) {
	p.qp.SetBounds(b.v, max(p.qp.Lo[b.v], b.lo), min(p.qp.Hi[b.v], b.hi))
}
