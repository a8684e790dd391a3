package results

import (
	"slices"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// The two cases for which a member has figures, as members.csv names them.
const (
	casePlanned = "planned"
	caseLived   = "lived"
)

// MemberFigures describe one member's meter over a whole run.
type MemberFigures struct {
	// GridCost is the member's imports and exports at its supplier's prices, or else at the tariff's.
	GridCost float64
	// OwnCost is what its devices and terms cost it outside the community's bills.
	OwnCost float64
	// PeakCharge is its share of the community's.
	PeakCharge   float64
	PeakKW       float64
	ImportKWh    float64
	ExportKWh    float64
	GeneratedKWh float64
	// SelfConsumption is the share of its generation that it did not export.
	SelfConsumption float64
	DiscomfortKH    float64

	// deviceCosts splits OwnCost by device.
	deviceCosts []float64
	// separateCost is its share of the community's cost for its own power, with the peak and fixed charges.
	separateCost float64
	// refill is what it would cost to bring its stores to their targets for the end of the run.
	refill float64
	// curtailment is summed over its generators.
	curtailment physics.Curtailment
	// ownPeak is what a peak charge on the member's own meter would count.
	ownPeak PeakMeter
}

// Cost is all that the member's power costs.
func (f MemberFigures) Cost() float64 {
	return f.GridCost + f.OwnCost + f.PeakCharge
}

func newMemberFigures(c *Community) []MemberFigures {
	figures := make([]MemberFigures, len(c.Members))
	for member, building := range c.Members {
		figures[member].deviceCosts = make([]float64, len(building.Devices))
	}
	return figures
}

// add counts one day, and returns that day's own cost.
func (f *MemberFigures) add(c *Community, day meteredDay, member int) (ownCost float64) {
	hours := c.slotHours()
	for i := range day.flows {
		meter := day.members[member].flow(i)
		f.GridCost += c.meterCost(member, day.first()+i, meter)
		f.PeakKW = max(f.PeakKW, meter.ImportKW)
		f.ImportKWh += hours * meter.ImportKW
		f.ExportKWh += hours * meter.ExportKW
	}

	building := c.Members[member]
	trace := day.traces[member]
	for i, d := range building.Devices {
		f.deviceCosts[i] += trace.Cost[i]
		ownCost += trace.Cost[i]

		if _, generates := d.(*device.Generator); generates {
			for _, powerKW := range trace.PowerKW[i] {
				f.GeneratedKWh += hours * max(0, -powerKW)
			}
		}
	}

	f.OwnCost += ownCost
	f.curtailment.Add(trace.Curtailment)
	f.DiscomfortKH += trace.DiscomfortKH
	f.SelfConsumption = ratio(f.GeneratedKWh-f.ExportKWh, f.GeneratedKWh)
	return ownCost
}

// ownCosts lists the devices and terms that have cost their members anything so far.
func (r *Recorder) ownCosts() []OwnCost {
	var costs []OwnCost
	for m, member := range r.Community.Members {
		for i, d := range member.Devices {
			cost := OwnCost{Member: member.Name, Item: d.Name(), Planned: r.Plan.Members[m].deviceCosts[i]}
			if r.Actual.Members != nil {
				cost.Actual = new(r.Actual.Members[m].deviceCosts[i])
			}

			paidAsLived := cost.Actual != nil && *cost.Actual != 0
			if cost.Planned != 0 || paidAsLived {
				costs = append(costs, cost)
			}
		}
	}
	return costs
}

// Members returns the members' figures as lived if the days were lived, and otherwise as planned. The word says which.
func (r *Recorder) Members() (figures []MemberFigures, livedOrPlanned string) {
	if r.Actual.Members != nil {
		return r.Actual.Members, caseLived
	}
	return r.Plan.Members, casePlanned
}

// MembersDiffer tells whether some members have costs or controllers of their own, so that it is worth showing the
// members side by side.
func (r *Recorder) MembersDiffer() bool {
	runsByRule := func(member planner.Building) bool { return member.Controller() != nil }
	hasCosts := r.Summary.OwnCosts != nil || r.Community.Tariff.PeakPerKW > 0
	return hasCosts || slices.ContainsFunc(r.Community.Members, runsByRule)
}
