package consensus

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

// In a small community one whole-number decision can be worth more than all the error of the
// rounds. So a plan that is not certified is refined in turns, in each of which one member
// searches all its decisions, given the others' total. A sweep gives each member a turn.
// Every total on the way can be carried out, and the best is kept. The sweeps come in cycles,
// each of which is another way out of a plan that no single member can better: see cycle.go.
//
// A sweep takes a round for each member, so the more there are, the less is refined:
//
//	small    cycle after cycle, until they have long gained nothing
//	medium   the first cycle, and more only while a request is missed
//	large    only until the requests are met, which rounding can leave a few watts off

const (
	// smallCommunity is the most members that count as small. Among more, their rounding begins to even out.
	smallCommunity = 12
	// refinedGap is the distance to the bound, as a share of the cost, that needs no refining.
	refinedGap = 0.004
	// toleranceShare is the part of the cost that a member's search need not look for.
	toleranceShare = 5e-4

	// maxRefiningRounds ends refining in any case.
	maxRefiningRounds = 600
	// Rounds with no gain end it sooner: few where a gain is unlikely, and many while a request is
	// missed or the gap is over narrowGap, as much may then be left.
	fewIdleRounds   = 30
	usualIdleRounds = 150
	manyIdleRounds  = 300
	narrowGap       = 0.008
)

func (t *Terms) isSmall() bool {
	return t.Members <= smallCommunity
}

func (t *Terms) isLarge() bool {
	return t.Members >= largeCommunity
}

// isLone tells whether the community is one member, who needs no price to find its best plan. A
// network's limits need the rounds even then.
func (t *Terms) isLone() bool {
	return t.Version >= 2 && t.Members == 1 && t.Network == nil
}

// comparesFirst tells whether Compare comes before refining: see agenda.go.
func (t *Terms) comparesFirst() bool {
	return t.isSmall() && t.Network == nil
}

func (t *Terms) isRefined() bool {
	return t.Protocol == Rounds && !t.isLone()
}

// refiningSignal is the part of a signal that only refining has.
type refiningSignal struct {
	// resume tells members to go back to their kept plans.
	resume bool
	// tolerance is the gain, in money, that is too small to search for.
	tolerance float64
	// isDeep asks for a much longer search.
	isDeep bool
	// cost is what the turn minimises, and neighbours is nil unless it is soft.
	cost       *strictCost
	neighbours []planner.Neighbour
}

// tolerance is the gain, in money, that is too small to search for.
func (p *pass) tolerance() float64 {
	// What the members overlook adds up, so beyond a small community they share it out.
	part := min(1, smallCommunity/float64(p.cost.terms.Members))
	return mul(mul(toleranceShare, part), p.gapScale(p.best))
}

// wholeBoundSignal asks for a bound in which members search their whole-number decisions.
func (p *pass) wholeBoundSignal(price []float32) Signal {
	return Signal{Stage: Certify, Bound: true, Price: price, refining: &refiningSignal{tolerance: p.tolerance()}}
}

// refiner is the coordinator's side of refining.
type refiner struct {
	*pass
	strict *strictCost
	// total is the sum of the members' present plans.
	total Report
	// isRigid tells, for each place in the roster, that the member has nothing to move.
	isRigid []bool
	// mustResume tells that the members have not yet been told to go back to the best plans.
	mustResume bool
	ended      bool

	// rounds counts those of refining, and lastGainRound is the last that gained the tolerance,
	// over the score of the one before it.
	rounds, lastGainRound int
	lastGainScore         float64

	cycle cycle
	// waiting lists the places that have not had their turn in the sweep.
	waiting  []int
	anyMoved bool
}

func newRefiner(p *pass, strict *strictCost) *refiner {
	members := p.cost.terms.Members
	r := &refiner{pass: p, strict: strict, isRigid: make([]bool, members), lastGainScore: strict.score(p.best)}
	// Each turn of a silent member would take the whole of the others' patience.
	r.ended = p.best.Feasible != int64(members) || p.boundPrice == nil
	r.resume()
	r.beginSweep()
	return r
}

func (r *refiner) step(sum Report) (total Report, next Signal) {
	keep := r.signal.Stage == Turn && r.closeTurn(sum)
	r.countRound()
	next = r.nextSignal()
	next.Keep = keep
	return r.best, next
}

func (r *refiner) countRound() {
	r.rounds++
	score := r.strict.score(r.best)
	// Where fines make up the score, every watt would otherwise count as a gain.
	leastGain := max(r.tolerance(), mul(toleranceShare, score))
	if score < r.lastGainScore-leastGain {
		r.lastGainRound = r.rounds
		r.lastGainScore = score
	}
	if r.rounds >= maxRefiningRounds {
		r.ended = true
	}
}

// closeTurn takes in a member's change, and tells whether the total is the best so far.
func (r *refiner) closeTurn(change Report) bool {
	// A member whose answer is lost may have moved, so the total is no longer known.
	if change.Count != 1 {
		r.ended = true
		return false
	}

	r.isRigid[r.signal.Step] = change.Flexibility == 0
	if change.Moved > 0 {
		r.anyMoved = true
	}
	r.total = r.afterTurn(r.total, change)
	if r.strict.score(r.total) >= r.strict.score(r.best) {
		return false
	}

	var best Report
	best.Add(r.total)
	r.keep(best)
	return true
}

// resume goes on from the best plans.
func (r *refiner) resume() {
	r.total = Report{}
	r.total.Add(r.best)
	r.mustResume = true
}

func (r *refiner) nextSignal() Signal {
	for !r.ended && !r.isGoodEnough() {
		switch {
		case len(r.waiting) > 0:
			return r.turnSignal()
		case r.cycle.wantsBound && r.cycle.sweep == boundSweep:
			r.cycle.wantsBound = false
			return r.wholeBoundSignal(r.cycle.recordedPrice())
		}
		r.endSweep()
	}
	return Signal{Stage: Done}
}

func (r *refiner) isGoodEnough() bool {
	if r.cost.terms.isLarge() {
		return !r.mayYetMeetRequests() || r.idleRounds() >= fewIdleRounds
	}
	return r.isCertified(refinedGap)
}

func (r *refiner) mayYetMeetRequests() bool {
	return !r.meetsRequests() && !r.noPlanMeetsRequests()
}

func (r *refiner) idleRounds() int {
	return r.rounds - r.lastGainRound
}

func (r *refiner) turnSignal() Signal {
	refining := &refiningSignal{resume: r.mustResume, tolerance: r.tolerance(), cost: r.strict}
	refining.isDeep = r.cycle.isDeep
	r.mustResume = false
	switch {
	case r.cycle.isSoft():
		refining.neighbours = r.neighbours()
	case r.cycle.flipped != nil && r.cycle.sweep == 0:
		refining.cost = r.cycle.flipped
	}

	place := r.waiting[0]
	r.waiting = r.waiting[1:]
	signal := r.turnOf(place, r.total)
	signal.refining = refining
	return signal
}

// beginSweep draws the order of the turns.
func (r *refiner) beginSweep() {
	order := random.New(0, "refine", r.cycle.number, r.cycle.sweep).Perm(len(r.isRigid))
	r.waiting = slices.DeleteFunc(order, func(place int) bool { return r.isRigid[place] })
	r.anyMoved = false
}

func (r *refiner) endSweep() {
	switch {
	case r.cycle.isSoft():
		r.stiffen()
		r.cycle.sweep++
	case r.anyMoved && r.cycle.hasFirmSweepsLeft():
		r.cycle.sweep++
	case !r.cost.terms.isSmall() && !r.mayYetMeetRequests():
		r.ended = true
	case r.isIdle() && r.cycle.isDeep:
		r.ended = true
	case r.isIdle():
		r.beginDeepCycle()
	default:
		r.beginCycle()
	}
	r.beginSweep()
}

// isIdle tells whether another cycle is unlikely to gain.
func (r *refiner) isIdle() bool {
	allAreRigid := !slices.Contains(r.isRigid, false)
	return allAreRigid || r.idleRounds() >= r.patience()
}

// patience is the number of rounds with no gain that end refining.
func (r *refiner) patience() int {
	switch {
	case !r.meetsRequests() && r.noPlanMeetsRequests():
		return fewIdleRounds
	case r.isCertified(narrowGap):
		return usualIdleRounds
	}
	return manyIdleRounds
}
