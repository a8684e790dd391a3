package consensus

import (
	"math"
	"slices"
)

// The course of a day's rounds.
const (
	mostRounds             = 60
	mostRelaxed            = 26
	fixSteps               = 4 // each fixes that share of the jobs
	fixRounds              = 2 // to a step
	settleRounds           = 3 // before any search
	searchPeriod           = 4 // one member in so many searches in a round
	firstBound, boundEvery = 7, 4
	// From coolRound on the price is nearly right, and members are freed to move.
	coolRound = 20
	// From freezeRound on the pull grows, which closes what the total still misses.
	freezeRound = mostRounds - 14
	// A plan this near to the bound, as a share of its cost, needs no more rounds.
	relaxedEnough, goodEnough = 0.0005, 0.001
	// A crowd that has not come that near by slowRound settles for less, and fixes
	// its jobs twice as fast: their rounding evens out, and its rounds are dear.
	crowd, slowRound, crowdEnough = 48, 14, 0.003
	// overRelaxation lengthens each step of ADMM.
	overRelaxation = 1.5
)

// rounds is ADMM for the sharing problem, each member weighted by its flexibility.
type rounds struct {
	*Coordinator
	grid       []float64 // the power that the price is right for
	miss, move []float64 // the total's distance from it, and its last change
	scale      float64   // of prices
	inStage    int       // rounds closed in the current stage
	lastBound  int
	hurried    bool
	converged  bool // the relaxed plan came near enough to the bound
}

func (r *rounds) next(sum Report) (Report, Signal) {
	stage, round, cost := r.signal.Stage, r.round(), r.terms.cost(sum)
	next := Signal{Stage: stage}
	if stage == Begin {
		r.begin(sum, &next)
	} else {
		r.reprice(sum, &next)
	}
	if stage >= Settle && (sum.Whole > r.best.Whole || sum.Whole == r.best.Whole && cost < r.cost) {
		r.best, r.cost, next.Keep = sum, cost, true
	}
	relaxed, good := relaxedEnough, goodEnough
	if r.hurried = r.hurried || stage == Relax && round >= slowRound && r.terms.Members >= crowd; r.hurried {
		relaxed, good = crowdEnough*0.8, crowdEnough
	}
	if r.inStage++; r.hurried && stage == Fix {
		r.inStage++
	}
	enter := func(s Stage) { next.Stage, r.inStage = s, 0 }
	switch size := r.size(sum); {
	case round+1 >= mostRounds, r.best.Whole >= sum.Count && r.cost-r.bound <= mul(good, size) && r.terms.fines(r.best.Watts) == 0:
		return sum, Signal{Stage: Done, Keep: next.Keep}
	case stage == Begin:
		enter(Relax)
	case stage == Relax && (r.inStage >= mostRelaxed || math.Abs(cost-r.bound) <= mul(relaxed, size)):
		r.converged = r.inStage < mostRelaxed
		if enter(Fix); sum.Whole == sum.Count {
			enter(Settle)
		}
	case stage == Fix && r.inStage >= fixSteps*fixRounds, stage == Search && round >= freezeRound:
		enter(Settle)
	case stage == Settle && r.inStage >= settleRounds && round < freezeRound:
		enter(Search)
	}
	next.Step = r.inStage
	// A bound costs a member several solves, so none is taken that cannot help.
	useful := round+1 >= firstBound && !r.converged && (next.Stage <= Fix || r.inStage < 2*boundEvery)
	// The price of a limit goes on climbing to the end.
	useful = useful || round+1 >= firstBound && r.terms.fines(sum.Watts) > 0 && !r.converged
	if next.Bound = useful && round+1-r.lastBound >= boundEvery; next.Bound {
		r.lastBound = round + 1
	}
	return sum, next
}

// size is what a gap is measured against: the cost, unless that is small beside
// the money that changes hands.
func (r *rounds) size(sum Report) float64 {
	turnover := 0.0
	for slot, w := range sum.Watts {
		turnover += math.Abs(r.terms.slotCost(slot, kilo(w)))
	}
	return max(math.Abs(r.terms.money(sum)), mul(turnover, r.terms.Hours)/100)
}

func (r *rounds) begin(sum Report, next *Signal) {
	t, n := r.terms, r.terms.Slots()
	r.grid, r.miss, r.move, next.Price = make([]float64, n), make([]float64, n), make([]float64, n), make([]float32, n)
	for slot, w := range sum.Watts {
		r.grid[slot] = kilo(w)
		next.Price[slot] = float32(t.marginal(slot, kilo(w)))
		r.scale += (max(math.Abs(t.marginal(slot, kilo(max(w, 1)))), -t.Export[slot]) + t.Local) / float64(n)
	}
	if r.scale < 1e-20 {
		r.scale = 1
	}
	next.stiffness = slices.Repeat([]float64{r.scale}, n)
}

func (r *rounds) reprice(sum Report, next *Signal) {
	flexibility := kilo(max(1, sum.Flexibility))
	next.Price, next.stiffness = make([]float32, len(r.grid)), make([]float64, len(r.grid))
	for slot, w := range sum.Watts {
		price, before := float64(r.signal.Price[slot]), r.grid[slot]
		pull := r.signal.stiffness[slot] / flexibility
		asked := mul(overRelaxation, kilo(w)) + mul(1-overRelaxation, before)
		r.grid[slot] = r.terms.nearest(slot, asked+price/pull, pull)
		next.Price[slot] = float32(price + mul(pull, asked-r.grid[slot]))
		miss, move := kilo(w)-r.grid[slot], r.grid[slot]-before
		next.stiffness[slot] = r.adapt(slot, miss, move, mul(1e-5, flexibility))
		r.miss[slot], r.move[slot] = miss, move
	}
}

// adapt gives a slot's next stiffness. On the kink between import and export, a
// miss that lasts means that the price creeps, so its steps grow. Elsewhere, a
// move that lasts means that members creep, so their pull shrinks.
func (r *rounds) adapt(slot int, miss, move, noise float64) float64 {
	lasts := func(now, before float64) bool {
		return mul(now, before) > 0 && math.Abs(now) > max(noise, mul(0.7, math.Abs(before)))
	}
	floor, ceiling := r.terms.aimed(slot)
	stiffness, onKink, scale := r.signal.stiffness[slot], r.grid[slot] == 0 || r.grid[slot] == floor || r.grid[slot] == ceiling, r.scale
	// At a limit the price can climb far above the tariff, and the steps must grow with it.
	if r.grid[slot] <= floor || r.grid[slot] >= ceiling {
		scale = max(scale, mul(3, math.Abs(float64(r.signal.Price[slot]))))
		if onKink && r.terms.beyond(slot, r.grid[slot]+miss) > 0 && lasts(miss, r.miss[slot]) {
			return min(mul(stiffness, 1.6), 30*scale)
		}
	}
	switch {
	case onKink && lasts(miss, r.miss[slot]):
		stiffness *= 1.3
	case onKink && mul(miss, r.miss[slot]) < 0:
		stiffness /= 1.1
	case !onKink && lasts(move, r.move[slot]):
		stiffness /= 1.2
	case !onKink && mul(move, r.move[slot]) < 0 && stiffness < scale:
		stiffness *= 1.2
	}
	stiffness = min(max(stiffness, scale/10), 30*scale)
	switch round := r.round(); {
	case round >= freezeRound:
		return mul(stiffness, 1.3)
	case round >= coolRound:
		return min(stiffness, scale/2)
	}
	return stiffness
}
