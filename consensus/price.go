package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// The price follows ADMM for the sharing problem (Boyd et al., 2011, "Distributed
// Optimization and Statistical Learning via the Alternating Direction Method of
// Multipliers", section 7.3), with each member weighted by its flexibility. In each
// slot, one round is
//
//	eᵢ ← argmin fᵢ(e) + λ·e + σ/(2wᵢ)·(e − cᵢ)²     each member, in member_rounds.go
//	X  ← α·Σᵢ eᵢ + (1 − α)·Z                        the coordinator, in this file
//	Z  ← argmin g(Z) − λ·Z + σ/(2W)·(Z − X)²
//	λ′ ← λ + σ/W·(X − Z)
//	cᵢ ← α·eᵢ + (1 − α)·cᵢ − wᵢ/σ·(λ′ − λ)          each member
//
//	λ   admm.price          the price per kWh
//	Z   admm.slots.gridKW   the power at which λ is the grid's marginal cost
//	σ   admm.stiffness      the change of price that moves a member across its flexibility
//	wᵢ  Report.Flexibility  a member's range of power, and W is their sum
//	cᵢ  Member.centreKW     the member's part of Z, which it is pulled toward
//	α   overRelaxation
//
// For a convex problem and a constant σ, Σᵢ eᵢ and Z meet at the optimum. σ is a price,
// so the units of money and the sizes of buildings do not change the course of the rounds.

// overRelaxation lengthens each step. Any value between 0 and 2 converges, and values
// above 1 tend to do so faster.
const overRelaxation = 1.5

// The right σ differs from slot to slot, so it adapts. A high σ moves the price fast
// and members slowly. A low σ does the opposite. Each factor is mild, so that one odd
// round does little harm.
const (
	// stiffenAtLimit lengthens the price's step while the total stays beyond a limit.
	// It is the strongest, because the price may have to climb as far as the fine.
	stiffenAtLimit = 1.6
	// stiffenOnKink lengthens the price's step while the total keeps missing a kink
	// of the cost on the same side.
	stiffenOnKink = 1.3
	// softenOnKink shortens the price's step when the total jumps across the kink.
	softenOnKink = 1.1
	// adaptOffKink frees members while the total creeps one way, and holds them
	// again when it swings.
	adaptOffKink = 1.2
	// stiffenWhenFrozen holds members more firmly in each of the last rounds, which
	// closes what the total still misses.
	stiffenWhenFrozen = 1.3
)

// σ stays within a range around the scale of the prices, or either the price or the
// members would all but stop.
const (
	minStiffnessDivisor = 10
	maxStiffnessFactor  = 30
	// At a limit or a charged peak the price can climb far above the tariff, so there the
	// scale is at least limitScaleFactor times the price.
	limitScaleFactor = 3
	// From coolRound on, the price is nearly right. σ is then at most the scale over
	// coolStiffnessDivisor, which frees members to follow it. A charged peak is left out,
	// since the least miss in any of its slots costs the whole price of a kW. It is not left out
	// where a network's limit binds, along which members must be free to trade places.
	coolRound            = 20
	coolStiffnessDivisor = 2
)

const (
	// persistentShare is how much of a difference must be left after a round for it
	// to count as creeping. One that shrinks faster needs no help.
	persistentShare = 0.7
	// noiseShare is the share of the community's flexibility under which a
	// difference is taken for rounding.
	noiseShare = 1e-5
	// minPriceScale tells a tariff that is all zeros, which gives no scale.
	minPriceScale = 1e-20
)

// admm is the coordinator's state between rounds.
type admm struct {
	cost *costFunction
	// watch is nil without a network: see network_price.go.
	watch *watch
	// priceScale is the mean marginal price of the first plans.
	priceScale float64

	// Signals hold price and stiffness, so each round makes new slices. Prices are
	// rounded to float32 as on the chain, so that all members go on from the same.
	price     []float32
	stiffness []float64
	slots     []slotState
}

// slotState is where a round left one slot.
type slotState struct {
	gridKW float64
	// missKW is the members' total less gridKW: ADMM's primal residual.
	missKW float64
	// moveKW is the round's change of gridKW, to which the dual residual is proportional.
	moveKW float64
	// atPeak tells that a peak charge holds gridKW down.
	atPeak bool
	limits limitState
}

// newADMM starts from the marginal price of the members' first plans.
func newADMM(cost *costFunction, sum Report) *admm {
	terms := cost.terms
	a := &admm{
		cost:  cost,
		price: make([]float32, terms.Slots()),
		slots: make([]slotState, terms.Slots()),
	}
	for slot, watts := range sum.Watts {
		totalKW := units.KW(watts)
		a.slots[slot].gridKW = totalKW
		a.price[slot] = float32(cost.marginalPrice(slot, totalKW))
	}
	a.priceScale = cost.priceScale(sum)
	a.stiffness = slices.Repeat([]float64{a.priceScale}, terms.Slots())
	return a
}

// priceScale is the mean size of the prices that members meet beside a total.
func (g *costFunction) priceScale(sum Report) float64 {
	terms := g.terms
	scale := 0.0
	for slot, watts := range sum.Watts {
		// Prices may be negative.
		size := max(math.Abs(g.marginalImportPrice(slot, watts)), -terms.Export[slot])
		if terms.isConcave(slot) {
			size = max(size, terms.Export[slot])
		}
		scale += (size + terms.Local) / float64(terms.Slots())
	}
	scale += terms.spreadPeakPrice()
	if scale < minPriceScale {
		return 1
	}
	return scale
}

// update takes one step from the sum of a round's answers.
func (a *admm) update(sum Report, round int) {
	flexibilityKW := units.KW(max(1, sum.Flexibility))
	noiseKW := mul(noiseShare, flexibilityKW)
	nextPrice := make([]float32, len(a.slots))
	nextStiffness := make([]float64, len(a.slots))

	pull := make([]float64, len(a.slots))
	relaxedKW := make([]float64, len(a.slots))
	wantedKW := make([]float64, len(a.slots))
	for slot, watts := range sum.Watts {
		pull[slot] = a.stiffness[slot] / flexibilityKW
		relaxedKW[slot] = mul(overRelaxation, units.KW(watts)) + mul(1-overRelaxation, a.slots[slot].gridKW)
		wantedKW[slot] = relaxedKW[slot] + float64(a.price[slot])/pull[slot]
	}

	limits := a.limitSteps(sum)
	a.priceLimits(limits, relaxedKW, wantedKW, pull)

	for slot, ceilingKW := range a.cost.peakCeilings(wantedKW, pull) {
		gridKW := min(ceilingKW, a.cost.proximal(slot, wantedKW[slot], pull[slot]))
		nextPrice[slot] = float32(float64(a.price[slot]) + mul(pull[slot], relaxedKW[slot]-gridKW))

		now := slotState{
			gridKW: gridKW,
			missKW: units.KW(sum.Watts[slot]) - gridKW,
			moveKW: gridKW - a.slots[slot].gridKW,
			atPeak: gridKW == ceilingKW,
			limits: limits[slot].finish(float64(nextPrice[slot]) - float64(a.price[slot])),
		}
		nextStiffness[slot] = a.adaptStiffness(slot, round, now, noiseKW)
		a.slots[slot] = now
	}
	a.price = nextPrice
	a.stiffness = nextStiffness
}

// adaptStiffness gives a slot's next σ. On a kink of the cost, Z stands still and only
// the price can close the miss. Off a kink, the price follows Z, which moves only as
// fast as the members do.
func (a *admm) adaptStiffness(slot, round int, now slotState, noiseKW float64) float64 {
	before := a.slots[slot]
	miss := trendOf(before.missKW, now.missKW, noiseKW)
	move := trendOf(before.moveKW, now.moveKW, noiseKW)
	onKink := now.atPeak || a.cost.isKink(slot, now.gridKW)
	stiffness := a.stiffness[slot]
	scale := a.priceScale

	aim := a.cost.aim(slot)
	if now.atPeak || now.gridKW <= aim.floor || now.gridKW >= aim.ceiling {
		scale = max(scale, mul(limitScaleFactor, math.Abs(float64(a.price[slot]))))
		beyondLimit := a.cost.limits(slot).excess(now.gridKW+now.missKW) > 0
		if onKink && beyondLimit && miss == creeping {
			return min(mul(stiffness, stiffenAtLimit), maxStiffnessFactor*scale)
		}
	}

	// The price of a network's limit may have as far to climb.
	scale = max(scale, mul(limitScaleFactor, now.limits.price))
	if now.limits.isPassed && trendOf(before.limits.missKW, now.limits.missKW, noiseKW) == creeping {
		return min(mul(stiffness, stiffenAtLimit), maxStiffnessFactor*scale)
	}

	switch {
	case onKink && miss == creeping:
		stiffness *= stiffenOnKink
	case onKink && miss == swinging:
		stiffness /= softenOnKink
	case !onKink && move == creeping:
		stiffness /= adaptOffKink
	case !onKink && move == swinging && stiffness < scale:
		stiffness *= adaptOffKink
	}
	stiffness = max(stiffness, scale/minStiffnessDivisor)
	stiffness = min(stiffness, maxStiffnessFactor*scale)

	switch {
	case round >= freezeRound:
		return mul(stiffness, stiffenWhenFrozen)
	case round >= coolRound && (!now.atPeak || now.limits.price > 0):
		return min(stiffness, scale/coolStiffnessDivisor)
	}
	return stiffness
}

// trend is how a difference went from one round to the next.
type trend int

const (
	// fading is a difference that shrinks fast, or is only noise.
	fading trend = iota
	// creeping is one that keeps its sign and most of its size.
	creeping
	// swinging is one that changes its sign.
	swinging
)

func trendOf(beforeKW, nowKW, noiseKW float64) trend {
	product := mul(nowKW, beforeKW)
	persists := math.Abs(nowKW) > max(noiseKW, mul(persistentShare, math.Abs(beforeKW)))
	switch {
	case product < 0:
		return swinging
	case product > 0 && persists:
		return creeping
	}
	return fading
}
