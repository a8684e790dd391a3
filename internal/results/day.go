package results

import (
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/physics"
)

// Day is one finished day. Each slice of traces has one for each member, in the order of the members.
type Day struct {
	// Index counts the days of the run from 0.
	Index int
	// Plan is the cooperative plan.
	Plan []*physics.Trace
	// Individual is the plans that members make alone, against the import and export prices.
	Individual []*physics.Trace
	// Thermostat is what the buildings do with no plan.
	Thermostat []*physics.Trace
	// History has an entry for each round of the planning protocol.
	History []consensus.Progress
	// Slack is the most by which the plan's cost can exceed the optimum.
	Slack float64
	// Requests are the grid operator's limits on the community's power, made absolute.
	Requests []consensus.Request
	// Lived is nil for a day that was only planned.
	Lived *Lived
}

// Lived is what came of a plan when the buildings met the real weather and habits.
type Lived struct {
	Actual []*physics.Trace
	// Alone is the individual plans, lived through the same forecast errors.
	Alone []*physics.Trace
	// BandKW is how far the community's power may stray from the plan, in each slot.
	BandKW         []float64
	SlotsOutOfBand int
	// Bills has one for each member.
	Bills []DayBill
	Chain Chain
}

// DayBill is a member's bill for one day. It is in millionths of the currency, as on the chain.
type DayBill struct {
	Energy  int64
	Penalty int64
	Reward  int64
}

// total is what the member pays.
func (b DayBill) total() int64 {
	return b.Energy + b.Penalty - b.Reward
}
