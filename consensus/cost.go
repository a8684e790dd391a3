package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/units"
)

// costFunction is g, what the community's total power y costs. Per hour of a slot,
//
//	g(y) = import·y + quadratic·y²     if y > 0       (the tariff)
//	       export·y                    otherwise
//	     + fine·v + squareFine·v²                     (the fine)
//
// where v is how far y lies outside the requested limits. g has kinks at 0 and at the
// limits, and is convex unless export is above import. The fine only steers the plan: nobody pays it. The
// peak charges of peak.go come on top of the slots.
type costFunction struct {
	terms *Terms
	// floorKW and ceilingKW join the requests. They are nil if there are none.
	floorKW, ceilingKW []float64
	squareFine         float64
	// hasNoMargin lets plans aim at the limits themselves.
	hasNoMargin bool
	// reach holds the total in each slot, whatever the members do. It is nil until they have told it.
	reach []band
}

// fineDoublesAt is the excess, as a share of the largest limit, at which the square
// part of the fine equals its linear part. The square spreads an excess that cannot
// be avoided over the slots, where a linear fine could heap it up in one.
const fineDoublesAt = 0.25

func newCostFunction(terms *Terms) *costFunction {
	g := &costFunction{terms: terms}
	if len(terms.Requests) == 0 {
		return g
	}
	g.floorKW, g.ceilingKW = terms.joinRequests()

	// A kW for each member stands in where all limits are near 0.
	sizeKW := float64(max(1, terms.Members))
	for _, limit := range slices.Concat(g.floorKW, g.ceilingKW) {
		if !math.IsInf(limit, 0) {
			sizeKW = max(sizeKW, math.Abs(limit))
		}
	}
	g.squareFine = terms.Fine / (sizeKW * fineDoublesAt)
	return g
}

func (g *costFunction) hasLimits() bool {
	return g.floorKW != nil
}

// limits is the band that the requests allow in a slot.
func (g *costFunction) limits(slot int) band {
	if !g.hasLimits() {
		return band{floor: math.Inf(-1), ceiling: math.Inf(1)}
	}
	return band{floor: g.floorKW[slot], ceiling: g.ceilingKW[slot]}
}

// aim is the band that plans aim for, a little inside the limits.
func (g *costFunction) aim(slot int) band {
	if g.hasNoMargin {
		return g.limits(slot)
	}
	return g.limits(slot).narrowed()
}

// objective is what planning minimises, for a sum of plans.
func (g *costFunction) objective(sum Report) float64 {
	return g.money(sum) + g.allFines(sum)
}

// money is what the community and its members pay for a sum of plans.
func (g *costFunction) money(sum Report) float64 {
	perHour := mul(g.terms.Local, units.KW(sum.Exports))
	for slot, watts := range sum.Watts {
		perHour += g.tariff(slot, units.KW(watts))
	}
	ownCosts := mul(float64(sum.OwnCost), moneyUnit)
	return mul(perHour, g.terms.Hours) + ownCosts + g.peakCharges(sum.Watts)
}

// allFines is what a sum's misses of the requests and of the network's limits weigh.
func (g *costFunction) allFines(sum Report) float64 {
	return g.fines(sum.Watts) + mul(mul(g.terms.Fine, sum.overload), g.terms.Hours)
}

// fines is what a profile's misses of the requests weigh.
func (g *costFunction) fines(totalW []int64) float64 {
	perHour := 0.0
	for slot, watts := range totalW {
		perHour += g.fine(slot, units.KW(watts))
	}
	return mul(perHour, g.terms.Hours)
}

// tariff is what a power costs per hour.
func (g *costFunction) tariff(slot int, kW float64) float64 {
	if kW > 0 {
		perKWh := g.terms.Import[slot] + mul(g.terms.Quadratic[slot], kW)
		return mul(perKWh, kW)
	}
	return mul(g.terms.Export[slot], kW)
}

// fine is what a power's miss of the requests weighs per hour.
func (g *costFunction) fine(slot int, kW float64) float64 {
	excessKW := g.limits(slot).excess(kW)
	perKWh := g.terms.Fine + mul(g.squareFine, excessKW)
	return mul(perKWh, excessKW)
}

// marginalPrice is the slope of the tariff. At 0 it is the export price.
func (g *costFunction) marginalPrice(slot int, kW float64) float64 {
	if kW > 0 {
		return g.terms.Import[slot] + mul(2*g.terms.Quadratic[slot], kW)
	}
	return g.terms.Export[slot]
}

// marginalImportPrice is the slope of the tariff at a total, or at the first
// imported watt if that total imports nothing.
func (g *costFunction) marginalImportPrice(slot int, watts int64) float64 {
	return g.marginalPrice(slot, units.KW(max(watts, 1)))
}

// isKink tells whether g, as the rounds aim for it, has a corner at a power.
func (g *costFunction) isKink(slot int, kW float64) bool {
	aim := g.aim(slot)
	return kW == 0 || kW == aim.floor || kW == aim.ceiling
}

// proximal is the proximal operator of a slot's g: the y that minimises
// g(y) + ½·pull·(y − kW)².
func (g *costFunction) proximal(slot int, kW, pull float64) float64 {
	aim := g.aim(slot)
	unlimited := g.tariffProximal(slot, kW, pull)

	// Beyond a limit, the fine and the pull add up to one steeper parabola. If its
	// lowest point is back inside the limit, the answer is the limit itself.
	fined := func(limitKW, fineSlope float64) float64 {
		steeper := pull + mul(2, g.squareFine)
		centre := (mul(pull, kW) + mul(2*g.squareFine, limitKW) - fineSlope) / steeper
		return g.tariffProximal(slot, centre, steeper)
	}
	switch {
	case unlimited > aim.ceiling:
		return max(aim.ceiling, fined(aim.ceiling, g.terms.Fine))
	case unlimited < aim.floor:
		return min(aim.floor, fined(aim.floor, -g.terms.Fine))
	}
	return unlimited
}

// tariffProximal is proximal for the tariff alone. At most one of its two parts is
// not 0, as long as the slot is convex.
func (g *costFunction) tariffProximal(slot int, kW, pull float64) float64 {
	force := mul(pull, kW)
	imported := max(0, force-g.terms.Import[slot]) / (pull + mul(2, g.terms.Quadratic[slot]))
	exported := min(0, force-g.terms.Export[slot]) / pull
	return imported + exported
}
