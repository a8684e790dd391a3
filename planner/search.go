package planner

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/planner/internal/qp"
)

// workPerEffort is the work that each unit of effort allows a search. Work is variables times
// the solver's iterations, and not time, so every machine finds the same plan.
const workPerEffort = 25_000

// leastIterations is the solver's iterations that any effort allows, however large the building: about one dive.
const leastIterations = 200

// hastyGap is the gain, as a share of the cost, that Settle makes no search for once it is hurried.
const hastyGap = 0.01

// minSearchGap is the gain, as a share of the cost, that no search is made for.
const minSearchGap = 2e-4

// noiseShare is the solver's error in a bound, with a margin, as a share of all that the prices could
// make a building's flexibility cost. Without it, a plan that costs 0 could never be proved the best.
const noiseShare = 2e-6

// Search says how [Problem.Search] looks for a plan.
type Search struct {
	// Effort limits the work. A unit is about one solve of a house at quarter-hours.
	Effort int
	// A gain is too small to look for if it is under Tolerance, in money, or under the share
	// Gap of the cost.
	Tolerance, Gap float64
	// From, if not nil, is a plan whose whole-number decisions are tried first.
	From Schedule
	// Quick leaves a building to rounding unless it has what rounding is bad at: a switch that
	// had to be fixed, or a demand charge.
	Quick bool
	// Near spends all the effort near From. That suits a building whose searches do not finish.
	Near bool
	// Seed varies where a search that cannot finish looks for better plans.
	Seed int64
	// Neighbours is nil, or has a value for each slot.
	Neighbours []Neighbour
}

// Neighbour stands for others who can make room for the building in a slot. They move by s kW,
// up to ReachKW either way. The Objective then prices e + s, except that ExportFee and Fences stay
// on e, and the slot costs this more per hour:
//
//	−Price·s + ½·Stiffness·s²
type Neighbour struct {
	Price, Stiffness, ReachKW float64
}

// Found is what a search has proved.
type Found struct {
	// Bound is a value of the objective that no plan beats. It is −Inf if the model has a Product,
	// and the plan misses an aim.
	Bound float64
	// Complete tells that no plan is better than the one found by more than the tolerance,
	// as long as the model has no Product.
	Complete bool
}

// Search finds the best plan that the devices can carry out, by branch and bound over all
// whole-number decisions. If the effort runs out, it is the best that was found.
func (p *Problem) Search(o Objective, s Search) (Found, error) {
	found, err := p.searchWhole(o, s)
	if err == nil && len(p.model.leeways) > 0 {
		found.Bound, err = p.boundWithLeeway(o, s)
	}
	if err == nil && len(p.model.products) > 0 {
		p.setObjective(o)
		p.followTangents(planTolerance, len(p.net))
		if p.missesWhenCarriedOut() {
			found.Bound = math.Inf(-1)
		}
	}
	return found, err
}

// searchWhole is Search with each product left in its envelope.
func (p *Problem) searchWhole(o Objective, s Search) (Found, error) {
	p.Reopen()
	s.Tolerance = max(s.Tolerance, p.noise(o))
	if s.From != nil {
		t, err := p.branch(o, s, p.decisionsOf(s.From))
		if err == nil && t.best != nil {
			p.adopt(t.best)
			return Found{Bound: t.bound(), Complete: !t.hasHope()}, nil
		}
	}
	found, err := p.roundAndBranch(o, s)
	return found, p.wrap(err)
}

// roundAndBranch starts from a rounded plan. Most are so near the relaxed one that they need no search.
func (p *Problem) roundAndBranch(o Objective, s Search) (Found, error) {
	// Rounding tries this many other options for each decision.
	const roundingEffort = 4
	// The relaxed plan also gives the bound, so its error must be a small part of the gap that is allowed.
	const tolerancePerGap = 0.03

	if err := p.relaxForRounding(o, tolerancePerGap*s.Gap); err != nil {
		return Found{}, err
	}
	bound := p.provenBound(&p.solution)
	if err := p.round(roundingEffort); err != nil {
		return Found{}, err
	}
	roundedCost := p.cost()
	sawAllCosts := s.Neighbours == nil && o.isConvex()
	if sawAllCosts && roundedCost-bound <= s.toleranceAt(roundedCost) {
		return Found{Bound: bound, Complete: true}, nil
	}

	rounded := p.saveFixings()
	if !p.reopenBadlyRounded() && s.Quick && sawAllCosts {
		return Found{Bound: bound}, nil
	}
	p.Reopen()
	t, err := p.branch(o, s, p.solution.X)
	p.restoreFixings(rounded)
	if err != nil {
		return Found{}, err
	}
	gains := roundedCost-t.bestCost > minGain*math.Abs(roundedCost)
	if t.best != nil && (gains || !sawAllCosts) {
		p.adopt(t.best)
	}
	return Found{Bound: t.bound(), Complete: !t.hasHope()}, nil
}

func (s Search) work(variables int) int {
	if s.Effort == 0 {
		return 0
	}
	return max(s.Effort*workPerEffort, leastIterations*variables)
}

func (s Search) toleranceAt(cost float64) float64 {
	return max(s.Tolerance, max(s.Gap, minSearchGap)*math.Abs(cost))
}

// noise is the least gain that can be told from the solver's error.
func (p *Problem) noise(o Objective) float64 {
	perKWh := floats.Norm(o.Price, 1) + floats.Norm(o.Surcharge, 1)
	if perKWh == 0 {
		perKWh = 1 // any price will do
	}
	return noiseShare * perKWh * p.model.Hours() * p.FlexibilityKW()
}

// branch searches the decisions that are open. It first tries those of the point guess, which
// need hold only the switches' powers, the choices' shares and the net power.
func (p *Problem) branch(o Objective, s Search, guess []float64) (*tree, error) {
	// These are on the building's own power, whatever room its neighbours make.
	p.setObjective(Objective{ExportFee: o.ExportFee, Fences: o.Fences})
	w := p.whole()
	for slot, neighbour := range s.Neighbours {
		w.addNeighbour(slot, neighbour)
	}
	w.defineTotal()
	o.ExportFee = 0
	o.Fences = nil
	w.priceTotal(o)
	w.tightenKinks()

	levels := newLevels(w, p)
	if s.Neighbours == nil {
		levels.ceilings = append(levels.ceilings, w.peakCeilings()...)
	}
	t := newTree(w, levels, s)
	t.try(w.roundedAt(p.withSides(w, o, guess)))
	return t, t.search()
}

// whole is a copy of the problem as it stands, with a 0/1 variable for each switch.
func (p *Problem) whole() *wholeProblem {
	w := newWholeProblem(p.model.Horizon)
	w.addDecisions(&p.model, w.addBuilding(p))
	return w
}

func (w *wholeProblem) addNeighbour(slot int, n Neighbour) {
	if n.ReachKW == 0 {
		return
	}

	// With a decision for each way, a cut can tell the room that they make from their demand.
	for _, way := range []float64{-1, 1} {
		move := w.qp.Decide(slot, 0, n.ReachKW)
		w.qp.Cost[move] = -way * w.model.Hours() * n.Price
		w.qp.Quad[move] = w.model.Hours() * n.Stiffness
		w.netTerms[slot] = append(w.netTerms[slot], qp.Term{Var: move, Coef: way})
	}
}

// withSides extends a point of the problem by the switches between import and export.
func (p *Problem) withSides(w *wholeProblem, o Objective, x []float64) []float64 {
	extended := make([]float64, w.qp.Len())
	copy(extended, x)
	for _, s := range w.switches {
		if s.device == gridSide {
			slot := w.qp.Stage(s.power)
			extended[s.power] = valueAt(o.Threshold, slot) - x[p.net[slot]]
		}
	}
	return extended
}

// reopenBadlyRounded frees the switches and, under a demand charge, the choices. It tells whether
// any of them was fixed.
func (p *Problem) reopenBadlyRounded() bool {
	settled := p.saveFixings()
	p.reopenSwitches()
	if len(p.model.ceilings) > 0 {
		p.Reopen()
	}
	return !p.hasBoundsOf(settled)
}

// Hurry limits the searches that the problem makes by itself, in Settle and to meet its aims, to
// about the given [Search.Effort]. That suits one of many buildings.
func (p *Problem) Hurry(effort int) {
	p.hastyEffort = effort
}

// improveBySearch looks for a cheaper plan than the last, where rounding is likely to have missed one.
func (p *Problem) improveBySearch(o Objective, effort int) error {
	settled := p.saveFixings()
	if !p.reopenBadlyRounded() {
		return nil
	}

	search := Search{Effort: effort, Tolerance: p.noise(o)}
	if p.hastyEffort > 0 {
		search.Effort = min(effort, p.hastyEffort)
		search.Gap = hastyGap
	}
	t, err := p.branch(o, search, p.solution.X)
	p.setObjective(o)
	if err != nil || t.best == nil {
		p.restoreFixings(settled)
		return nil //nolint:nilerr // the last plan stands
	}
	return p.follow(t.best)
}
