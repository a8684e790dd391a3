package consensus

import (
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

// Terms are what everybody knows before the first round. The slices have one
// value for each slot of the horizon. Terms must not change once they are in use.
type Terms struct {
	// Version is that of the protocols and of their encoding, which all members must know. 0 stands for 1.
	// Version 2 compares the plan with the members' own, refines it, and lets Export be above Import.
	Version  int
	Protocol Protocol
	// Members is the size of the day's roster.
	Members int
	// Hours is the length of a slot.
	Hours float64

	// Import and Export are the grid's prices per kWh. The cost is not convex in a slot
	// whose Export is above its Import.
	Import, Export []float64
	// Quadratic is the price per kW²h of the community's import.
	Quadratic []float64
	// Local is the fee per kWh that a member exports.
	Local float64
	// Peaks cover different slots, in order. Version 1 cannot encode any.
	Peaks []PeakCharge

	// Shuffle seeds the order of turns. At 0 they follow the roster.
	Shuffle int64

	// Requests are limits on the community's total.
	Requests []Request
	// Fine is the least that each kWh beyond a request weighs.
	Fine float64
	// Firm, from version 2 on, says that no saving is worth missing a request, even if it is above the Fine.
	Firm bool

	// Network, from version 2 on, has limits that weigh as the requests do. It may be nil.
	Network *Network
}

// LatestVersion is the highest Version of [Terms] that this release knows.
const LatestVersion = 2

// isConvex tells whether export never earns more than import costs.
func (t *Terms) isConvex() bool {
	for slot := range t.Import {
		if t.isConcave(slot) {
			return false
		}
	}
	return true
}

// isConcave tells whether export earns more in a slot than import costs.
func (t *Terms) isConcave(slot int) bool {
	return t.Export[slot] > t.Import[slot]
}

// Slots is the length of the horizon.
func (t *Terms) Slots() int {
	return len(t.Import)
}

// MostRounds is the number of rounds within which planning ends.
func (t *Terms) MostRounds() int {
	perPass := t.Protocol.roundsPerPass(t.Members)
	if t.Version >= 2 {
		perPass += t.mostAddedRounds()
	}
	if t.needsBaseline() {
		// One pass agrees on the baseline, and another plans against it.
		return 2 * perPass
	}
	return perPass
}

// Meter is the objective of a member that faces the import and export prices by
// itself, as if it had a grid meter of its own.
func (t *Terms) Meter() planner.Objective {
	surcharge := make([]float64, t.Slots())
	for slot := range surcharge {
		surcharge[slot] = t.Import[slot] - t.Export[slot]
	}
	return planner.Objective{Price: t.Export, Surcharge: surcharge}
}

// Central is the objective of one planner who controls the whole community.
func (t *Terms) Central() planner.Objective {
	cost := newCostFunction(t)

	objective := t.Meter()
	objective.Quadratic = t.Quadratic
	objective.ExportFee = t.Local
	objective.Floor = cost.floorKW
	objective.Ceiling = cost.ceilingKW
	objective.Fine = t.Fine
	objective.SquareFine = cost.squareFine
	objective.Peaks = t.sharedPeaks(1, make([]float64, t.Slots()), 0)
	return objective
}

// Response is the objective of a member that takes the others' power as given.
// totalW is the community's profile, and ownW is the member's part of it. The
// objective covers the horizon's slots from first on.
func (t *Terms) Response(totalW, ownW []int64, first int) planner.Objective {
	var othersKW []float64
	for slot := first; slot < len(totalW); slot++ {
		othersKW = append(othersKW, units.KW(totalW[slot]-ownW[slot]))
	}
	return t.Share(1, othersKW, first)
}

// Share is the objective of a member that takes on a share of the community's cost g:
//
//	share·g((e + rest)/share)
//
// With a share of 1, rest is the others' power. With less, the member reckons that the
// others will move as it does, in proportion to their shares. restKW and the objective
// cover the horizon's slots from first on.
func (t *Terms) Share(share float64, restKW []float64, first int) planner.Objective {
	return newCostFunction(t).share(share, restKW, first)
}

func (g *costFunction) share(share float64, restKW []float64, first int) planner.Objective {
	t := g.terms
	meter := t.Meter()
	objective := planner.Objective{
		Price:      meter.Price[first:],
		Surcharge:  meter.Surcharge[first:],
		ExportFee:  t.Local,
		Fine:       t.Fine,
		SquareFine: g.squareFine / share,
		Peaks:      t.sharedPeaks(share, restKW, first),
	}

	// Seen from one member, every kink of the cost is shifted by the rest.
	for i, kW := range restKW {
		slot := first + i
		objective.Threshold = append(objective.Threshold, -kW)
		objective.Quadratic = append(objective.Quadratic, t.Quadratic[slot]/share)
		if g.hasLimits() {
			aim := g.aim(slot)
			objective.Floor = append(objective.Floor, mul(share, aim.floor)-kW)
			objective.Ceiling = append(objective.Ceiling, mul(share, aim.ceiling)-kW)
		}
	}
	return objective
}

// DearestPrice is the most that one more kWh costs in any slot, beside a total of totalW.
// A peak charge counts as it does for a flat profile, spread over all its slots.
func (t *Terms) DearestPrice(totalW []int64) float64 {
	cost := newCostFunction(t)
	dearest := 0.0
	for slot, watts := range totalW {
		dearest = max(dearest, cost.marginalImportPrice(slot, watts))
	}
	return dearest + t.spreadPeakPrice()
}
