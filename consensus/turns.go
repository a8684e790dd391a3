package consensus

import (
	"math"
	"slices"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// The Turns protocol is algorithms 4 and 5 of Van Cutsem's thesis (EPFL, 2020). Members
// start from the plans that they would make alone. Then one at a time takes the others'
// total as given, and answers with
//
//	eᵢ ← argmin fᵢ(e) + g(e + Σⱼ≠ᵢ eⱼ)
//
// or passes if that gains too little. The cost never rises. The turns end when all have
// passed in a row, which at a kink of g can be short of the optimum. A last round takes
// one lower bound.

const (
	// maxTurnsPerMember ends planning even if somebody still moves.
	maxTurnsPerMember = 30
	// roundsAroundTurns counts Begin and Certify.
	roundsAroundTurns = 2
)

// turns is the coordinator's side of the Turns protocol.
type turns struct {
	*pass
	// order holds the members' places in the roster, in the order of their turns.
	order []int
	taken int
	// atRest is how many members in a row have nothing to gain.
	atRest int
}

func newTurns(p *pass) *turns {
	terms := p.cost.terms
	order := random.New(terms.Shuffle, "turns").Perm(terms.Members)
	if terms.Shuffle == 0 {
		slices.Sort(order)
	}
	return &turns{pass: p, order: order}
}

func (t *turns) step(sum Report) (total Report, next Signal) {
	switch t.signal.Stage {
	case Begin:
		t.best.Add(sum)
	case Turn:
		t.closeTurn(sum)
	default:
		return t.best, Signal{Stage: Done}
	}
	t.bestObjective = t.cost.objective(t.best)

	members := len(t.order)
	if t.atRest >= members || t.taken >= maxTurnsPerMember*members {
		return t.best, Signal{Stage: Certify, Bound: true, Price: t.boundPrice()}
	}
	place := t.order[t.taken%members]
	return t.best, t.turnOf(place, t.best)
}

func (t *turns) closeTurn(change Report) {
	t.taken++
	if change.Moved <= 0 {
		t.atRest++
		return
	}
	// The member that has just moved is at rest. All others must look again.
	t.atRest = 1
	t.best = t.afterTurn(t.best, change)
}

// turnOf gives a member its turn beside a total.
func (p *pass) turnOf(place int, total Report) Signal {
	return Signal{Stage: Turn, Step: place, totalW: slices.Clone(total.Watts), surveyed: p.watch.survey(total)}
}

// afterTurn is a total with one member's change.
func (p *pass) afterTurn(total, change Report) Report {
	// A bus that the total lacks has its power among that which is placed nowhere, and so its change goes there too.
	isMissing := func(changed BusReport) bool {
		return !slices.ContainsFunc(total.Buses, func(bus BusReport) bool { return bus.Point == changed.Point })
	}
	buses := slices.DeleteFunc(slices.Clone(change.Buses), isMissing)

	total.Add(Report{Watts: change.Watts, Exports: change.Exports, OwnCost: change.OwnCost, Buses: buses})
	return p.watch.measured(total)
}

// boundPrice is the price at which the bound is taken: the slope of g at the total.
// On the kink between import and export, any price between the two is a slope. There
// the price of the slot before is carried on, as a store would carry it.
func (t *turns) boundPrice() []float32 {
	terms := t.cost.terms
	// Each member's rounding can leave a watt.
	roundingW := int64(terms.Members)

	price := make([]float32, terms.Slots())
	peakSlopes := t.cost.peakSlopes(t.best.Watts)
	carried := terms.Import[0]
	for slot, watts := range t.best.Watts {
		totalKW := units.KW(watts)
		if max(watts, -watts) > roundingW {
			carried = t.cost.marginalPrice(slot, totalKW)
		}
		slope := max(carried, terms.Export[slot])
		slope = min(slope, t.cost.marginalImportPrice(slot, watts))
		price[slot] = float32(slope + peakSlopes[slot])

		limits := t.cost.limits(slot)
		excessKW := limits.excess(totalKW)
		if excessKW > 0 {
			// The fine raises the price over the ceiling, and lowers it under the floor.
			fineSlope := terms.Fine + mul(2*t.cost.squareFine, excessKW)
			price[slot] += float32(math.Copysign(fineSlope, totalKW-limits.floor))
		}
	}
	return price
}
