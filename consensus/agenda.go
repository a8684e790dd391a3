package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Version 2 puts more rounds around either protocol:
//
//	Begin
//	Reach      only if export is above import: the total's range, without which there is no bound
//	           the protocol's own rounds
//	Survey     only on Rounds with a network: the AC flow of the best plan
//	Compare    the plans that members would make alone, so that the agreed one is never worse
//	Turn       only on Rounds, while the plan is not good enough: see refine.go
//
// Beyond a small community, and on a network, the turns come before Compare. A rival that meets the
// limits would displace a far cheaper plan that is a few watts off, and turns would not win that back.
//
// A lone member goes straight from Begin to Compare, because its own best plan is the community's.

const (
	reachRounds   = 2
	compareRounds = 2
	// wholeBoundRound is the round of ADMM after which a community that is still not certified asks for
	// a bound in whole numbers. Often the plan is right by then, and only the relaxed bound is loose.
	wholeBoundRound = 40
	// wideGap is the gap from which that bound is worth its time in a large community.
	wideGap = 0.01
	// largeWholeGap then ends its rounds, which wins that time back.
	largeWholeGap = 0.005
	// addedToRounds is taken off the rounds of ADMM, so that a plan with no need of refining still has maxRounds.
	addedToRounds = compareRounds + 1
)

// clearGain is the share of the cost by which a large community must beat its first plans to do without Compare,
// which is dear there. Those plans are the members' own but for the rounding.
const clearGain = 0.003

// rivals counts the steps of Compare. A peak-aware plan differs from one that is made alone only
// if the cost holds more than the two prices.
func (t *Terms) rivals() int {
	isLinear := slices.Max(t.Quadratic) == 0 && len(t.Peaks) == 0
	if isLinear && t.Local == 0 && len(t.Requests) == 0 && t.Network == nil {
		return 1
	}
	return compareRounds
}

func (t *Terms) mostAddedRounds() int {
	added := reachRounds + compareRounds
	if t.isRefined() {
		added += maxRefiningRounds
	}
	if t.Network != nil {
		added += mostSurveys
	}
	return added
}

// agenda is the coordinator's side of version 2.
type agenda struct {
	*pass
	protocol stepper
	// held is the protocol's signal, while other rounds come before it.
	held Signal
	// first is the sum of the answers to Begin, and lowest that of the first step of Reach.
	first, lowest Report

	strict *strictCost
	// refiner is set while the plan is being refined.
	refiner *refiner
	// surveys counts the rounds of the stage Survey.
	surveys int
}

func newAgenda(p *pass) *agenda {
	a := &agenda{pass: p, strict: newStrictCost(p.cost.terms)}
	if p.cost.terms.Protocol == Turns {
		a.protocol = newTurns(p)
	} else {
		a.protocol = &rounds{pass: p, lastRound: maxRounds - addedToRounds}
	}
	return a
}

func (a *agenda) step(sum Report) (total Report, next Signal) {
	switch {
	case a.refiner != nil:
		return a.stepRefiner(sum)
	case a.signal.Stage == Begin:
		return a.closeBegin(sum)
	case a.signal.Stage == Reach:
		return a.closeReach(sum)
	case a.signal.Stage == Compare:
		return a.closeCompare(sum)
	case a.signal.Stage == Survey:
		return a.closeSurvey(sum)
	case a.signal.refining != nil:
		return a.closeWholeBound(sum)
	}
	return a.stepProtocol(sum)
}

func (a *agenda) closeBegin(sum Report) (total Report, next Signal) {
	a.first = sum
	terms := a.cost.terms
	switch {
	case terms.isLone():
		return sum, Signal{Stage: Compare}
	case !terms.isConvex():
		return sum, Signal{Stage: Reach}
	}
	return a.stepProtocol(sum)
}

func (a *agenda) closeReach(sum Report) (total Report, next Signal) {
	if a.signal.Step == 0 {
		a.lowest = sum
		return a.first, Signal{Stage: Reach, Step: 1}
	}

	// With a member missing, the total could leave the range.
	if a.lowest.Count >= a.first.Count && sum.Count >= a.first.Count {
		for slot, highestW := range sum.Watts {
			lowestW := min(a.lowest.Watts[slot], highestW)
			a.cost.reach = append(a.cost.reach, band{floor: units.KW(lowestW), ceiling: units.KW(highestW)})
		}
	}

	// The protocol could not close Begin without the range, and does so now.
	closing := a.signal
	a.signal = Signal{Stage: Begin}
	total, next = a.stepProtocol(a.first)
	a.signal = closing
	return total, next
}

func (a *agenda) stepProtocol(sum Report) (total Report, next Signal) {
	total, next = a.protocol.step(sum)
	switch {
	case next.Stage == Done:
		keep := next.Keep
		next = a.surveyOrGoOn()
		next.Keep = keep
	case a.wholeBoundIsDue():
		a.held = next
		a.held.Keep = false
		bound := a.wholeBoundSignal(a.boundPrice)
		bound.Keep = next.Keep
		return total, bound
	}
	return total, next
}

func (a *agenda) afterProtocol() Signal {
	if a.cost.terms.isRefined() && !a.cost.terms.comparesFirst() {
		return a.beginRefining()
	}
	return a.comparisonOrDone()
}

func (a *agenda) beginRefining() Signal {
	a.refiner = newRefiner(a.pass, a.strict)
	return a.followRefiner(a.refiner.nextSignal())
}

func (a *agenda) stepRefiner(sum Report) (total Report, next Signal) {
	total, next = a.refiner.step(sum)
	return total, a.followRefiner(next)
}

// followRefiner passes a signal on, unless it ends refining and Compare is still to come.
func (a *agenda) followRefiner(signal Signal) Signal {
	if signal.Stage != Done || a.cost.terms.comparesFirst() {
		return signal
	}
	a.refiner = nil
	next := a.comparisonOrDone()
	next.Keep = signal.Keep
	return next
}

func (a *agenda) comparisonOrDone() Signal {
	if a.needsComparison() {
		return Signal{Stage: Compare}
	}
	return Signal{Stage: Done}
}

func (a *agenda) wholeBoundIsDue() bool {
	terms := a.cost.terms
	isWorthIt := !terms.isLarge() || !a.isCertified(wideGap)
	return terms.isRefined() && a.round == wholeBoundRound && a.boundPrice != nil && isWorthIt
}

func (a *agenda) closeWholeBound(sum Report) (total Report, next Signal) {
	target := fineTargets.final
	if a.cost.terms.isLarge() {
		target = largeWholeGap
	}
	switch {
	case !a.isCertified(target):
		return sum, a.held
	case a.watch != nil:
		a.withheld = &a.held
		return sum, a.surveyOrGoOn()
	}
	return sum, a.comparisonOrDone()
}

func (a *agenda) needsComparison() bool {
	if !a.cost.terms.isLarge() || !a.cost.terms.isConvex() || !a.meetsRequests() {
		return true
	}
	gain := a.cost.objective(a.first) - a.bestObjective
	return gain < mul(clearGain, math.Abs(a.bestObjective))
}

func (a *agenda) closeCompare(sum Report) (total Report, next Signal) {
	// Having more members does not count here, or one that held out until now would make all plan alone.
	isFirstPlan := a.best.Feasible == 0 && sum.Feasible > 0
	cheaper := sum.Feasible == a.best.Feasible && a.strict.score(sum) < a.strict.score(a.best)
	keep := isFirstPlan || cheaper
	if keep {
		a.keep(sum)
	}

	// A lone member's own search bounds the whole cost.
	if a.cost.terms.isLone() && sum.Bounded == 1 {
		a.noteBound(mul(float64(sum.Bound), moneyUnit))
	}

	switch {
	case a.signal.Step+1 < a.cost.terms.rivals():
		next = Signal{Stage: Compare, Step: a.signal.Step + 1}
	case a.cost.terms.isRefined() && a.cost.terms.comparesFirst():
		next = a.beginRefining()
	default:
		next = Signal{Stage: Done}
	}
	next.Keep = keep
	return a.best, next
}

// isCertified tells whether the best plan is within a share of the bound, and meets the requests
// unless no plan can.
func (p *pass) isCertified(share float64) bool {
	slack := p.bestObjective - p.bound
	if p.meetsRequests() {
		return slack <= max(mul(share, p.gapScale(p.best)), p.negligibleMoney())
	}
	return p.noPlanMeetsRequests() && slack <= mul(share, p.bestObjective)
}

// negligibleMoney is less than profiles in whole watts can resolve. Without it, a day that costs
// nothing could never be certified.
func (p *pass) negligibleMoney() float64 {
	const negligibleKW = 1e-4
	terms := p.cost.terms
	horizonHours := mul(terms.Hours, float64(terms.Slots()))
	return mul(p.cost.priceScale(p.best), mul(negligibleKW, horizonHours))
}

func (p *pass) meetsRequests() bool {
	return p.cost.allFines(p.best) == 0
}

// noPlanMeetsRequests reads that from the bound. A plan that met them would cost the bound or more.
// At twice the best plan's money, that is taken to be the fines.
func (p *pass) noPlanMeetsRequests() bool {
	return p.bound-p.cost.money(p.best) > p.gapScale(p.best)
}
