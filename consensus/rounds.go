package consensus

import (
	"math"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// The Rounds protocol solves a problem with whole-number decisions by a method that
// is made for convex ones. So it goes through stages:
//
//	Begin    each member plans as if all were alike
//	Relax    decisions may take fractions, until the total is near the lower bound
//	Fix      members fix their jobs, a part at a time, and the rest make up for it
//	Settle   members give plans that their devices can carry out
//	Search   as Settle, while a few members in each round try other decisions
//	Settle   again from freezeRound on, so that the total comes to rest
//
// Every round moves the price by one step of ADMM, which price.go states. From Settle
// on, the best total is kept. Planning ends when that is near enough to the bound.

// How long the stages last, in rounds.
const (
	// maxRounds ends planning in any case. Each round is a transaction on the chain.
	maxRounds = 60
	// maxRelaxRounds leaves over half of the rounds for whole-number decisions.
	maxRelaxRounds = 26
	// fixSteps is the number of parts in which jobs are fixed. Fixing all at once
	// would leave nobody free to make up for the rounding.
	fixSteps = 4
	// roundsPerFixStep gives the price time to answer each part.
	roundsPerFixStep = 2
	// settleRounds lets the price answer the whole-number plans before any search.
	settleRounds = 3
	// freezeRound starts the last rounds, in which members are held ever more firmly.
	freezeRound = maxRounds - 14
)

// A bound costs each member several solves, so it is asked for sparingly.
const (
	// firstBoundRound waits until the price is good enough to give a useful bound.
	firstBoundRound = 7
	// boundEvery is the least number of rounds from one bound to the next.
	boundEvery = 4
	// lateBoundRounds is how long bounds are still taken in each stage after Fix. The
	// price there answers whole-number plans, so it soon stops improving the bound.
	lateBoundRounds = 2 * boundEvery
)

// A large community that converges slowly settles for less, and fixes its jobs twice
// as fast. Its members' rounding evens out, and each of its rounds is dear.
const (
	largeCommunity = 48
	// slowRound is the round from which a community that is still relaxing is slow.
	slowRound = 14
	// coarseFixPace is how many rounds each of its rounds in Fix counts for.
	coarseFixPace = 2
)

// gapTargets are distances to the lower bound, as shares of the cost.
type gapTargets struct {
	// relaxed ends the Relax stage. It is the smaller, as rounding adds to the gap.
	relaxed float64
	// final ends planning.
	final float64
}

var (
	fineTargets   = gapTargets{relaxed: 0.0005, final: 0.001}
	coarseTargets = gapTargets{relaxed: 0.0024, final: 0.003}
)

// rounds is the coordinator's side of the Rounds protocol.
type rounds struct {
	*pass
	prices *admm
	// sides is nil unless export is above import in some slot.
	sides *sides

	// round counts the rounds of these stages alone, up to lastRound.
	round, lastRound int

	// stageProgress is the rounds that the stage has had, some at coarseFixPace.
	stageProgress  int
	lastBoundRound int
	// coarse is set, for good, once the community has proved large and slow.
	coarse bool
	// converged says that the relaxed plan met its target. The bound is then about
	// as high as it can get.
	converged bool
}

func (r *rounds) step(sum Report) (total Report, next Signal) {
	defer func() { r.round++ }()
	stage := r.signal.Stage
	r.updatePrices(sum)
	keep := r.keepIfBest(sum)

	if r.largeAndSlow() {
		r.coarse = true
	}
	if r.coarse && stage == Fix {
		r.stageProgress += coarseFixPace
	} else {
		r.stageProgress++
	}

	r.withheld = nil
	if r.round+1 >= r.lastRound {
		return sum, Signal{Stage: Done, Keep: keep}
	}
	isGoodEnough := r.bestIsGoodEnough(sum)
	following := r.nextSignal(sum)
	if isGoodEnough {
		r.withheld = &following
		return sum, Signal{Stage: Done, Keep: keep}
	}
	following.Keep = keep
	return sum, following
}

func (r *rounds) nextSignal(sum Report) Signal {
	nextStage := r.nextStage(sum)
	if nextStage != r.signal.Stage {
		r.leaveStage()
	}
	askBound := r.wantsBound(nextStage, sum)
	if askBound {
		r.lastBoundRound = r.round + 1
	}
	return Signal{
		Stage:     nextStage,
		Step:      r.stageProgress,
		Bound:     askBound,
		Price:     r.prices.price,
		stiffness: r.prices.stiffness,
	}
}

func (r *rounds) updatePrices(sum Report) {
	if r.signal.Stage == Begin {
		r.prices = newADMM(r.cost, sum)
		if !r.cost.terms.isConvex() {
			r.sides = newSides(r.cost, r.cost.reach)
			r.prices = newADMM(r.sides.guide(), sum)
		}
		r.prices.watch = r.watch
		return
	}

	if r.sides != nil {
		r.sides.update(r.signal, sum)
		r.prices.cost = r.sides.guide()
	}
	r.watch.widenMargins(mul(mul(marginsPerGap, r.targets().final), r.gapScale(sum)))
	r.prices.update(sum, r.round)
}

// keepIfBest remembers a total if it is the best so far. One with more feasible
// members always wins, or a member's silence would look like a saving.
func (r *rounds) keepIfBest(sum Report) bool {
	if r.signal.Stage < Settle {
		return false
	}
	objective := r.cost.objective(sum)
	moreMembers := sum.Feasible > r.best.Feasible
	cheaper := sum.Feasible == r.best.Feasible && objective < r.bestObjective
	if !moreMembers && !cheaper {
		return false
	}
	r.keep(sum)
	return true
}

func (r *rounds) largeAndSlow() bool {
	slow := r.signal.Stage == Relax && r.round >= slowRound
	return r.cost.terms.isLarge() && slow
}

func (r *rounds) targets() gapTargets {
	if r.coarse {
		return coarseTargets
	}
	return fineTargets
}

func (r *rounds) bestIsGoodEnough(sum Report) bool {
	coversEverybody := r.best.Feasible >= sum.Count
	if r.watch != nil && sum.Count < r.watch.surveyed {
		// The member that has just gone missing would keep a plan that the network was never checked with.
		coversEverybody = false
	}
	fines := r.cost.allFines(r.lessLightOverload(r.best))
	leftToTurns := r.cost.allFines(r.best) - fines
	nearBound := r.bestObjective-leftToTurns-r.bound <= mul(r.targets().final, r.gapScale(sum))
	meetsRequests := fines == 0
	return coversEverybody && nearBound && meetsRequests
}

func (r *rounds) relaxedIsGoodEnough(sum Report) bool {
	sum = r.lessLightOverload(sum)

	// The relaxed total can also lie under the bound, while it is not yet balanced.
	relaxed := r.cost.objective(sum)
	if r.sides != nil {
		relaxed = r.sides.relaxedObjective(sum)
	}
	distance := math.Abs(relaxed - r.bound)
	return distance <= mul(r.targets().relaxed, r.gapScale(sum))
}

// gapScale is the money that a gap is a share of. That is the cost, unless imports
// and exports nearly cancel: no plan could be certified against a cost near 0.
func (p *pass) gapScale(sum Report) float64 {
	// The scale is at least a hundredth of the money that changes hands.
	const turnoverPerScale = 100

	turnoverPerHour := 0.0
	for slot, watts := range sum.Watts {
		turnoverPerHour += math.Abs(p.cost.tariff(slot, units.KW(watts)))
	}
	turnover := mul(turnoverPerHour, p.cost.terms.Hours) + p.cost.peakCharges(sum.Watts)
	return max(math.Abs(p.cost.money(sum)), turnover/turnoverPerScale)
}

func (r *rounds) nextStage(sum Report) Stage {
	frozen := r.round >= freezeRound
	switch r.signal.Stage {
	case Begin:
		return Relax
	case Relax:
		if r.stageProgress < maxRelaxRounds && !r.relaxedIsGoodEnough(sum) {
			return Relax
		}
		if sum.Feasible == sum.Count && r.sides == nil {
			// Nobody has anything to fix.
			return Settle
		}
		return Fix
	case Fix:
		if r.stageProgress >= fixSteps*roundsPerFixStep {
			return Settle
		}
	case Settle:
		if r.stageProgress >= settleRounds && !frozen {
			return Search
		}
	case Search:
		if frozen {
			return Settle
		}
	}
	return r.signal.Stage
}

func (r *rounds) leaveStage() {
	if r.signal.Stage == Relax {
		r.converged = r.stageProgress < maxRelaxRounds
	}
	r.stageProgress = 0
}

// wantsBound tells whether a bound in the next round is due, and could help.
func (r *rounds) wantsBound(nextStage Stage, sum Report) bool {
	nextRound := r.round + 1
	due := nextRound >= firstBoundRound && nextRound-r.lastBoundRound >= boundEvery
	if !due || r.converged {
		return false
	}
	priceStillImproves := nextStage <= Fix || r.stageProgress < lateBoundRounds
	// The price of a missed limit goes on climbing to the end, and the bound with it.
	missesRequest := r.cost.allFines(sum) > 0
	return priceStillImproves || missesRequest
}
