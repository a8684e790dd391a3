package results

import (
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/physics"
)

// Day is one finished day. Each slice of traces has one for each member, in the order of the members.
type Day struct {
	// Index counts the days of the run from 0.
	Index int
	// Others holds what came of each strategy but the cooperative one.
	Others map[Strategy]Outcome
	// Alike are further strategies, which come out on every day as the cooperative one does, but are never fined.
	Alike []Strategy

	// Plan is the cooperative plan. It is nil, as is all below, if that strategy was left out. In a controlled run,
	// all below is the controller's, and the plan is nil unless some members are agents.
	Plan []*physics.Trace
	// History has an entry for each round of the planning protocol.
	History []consensus.Progress
	// Slack is the most by which the plan's cost can exceed the optimum.
	Slack float64
	// NoBound, unless it is empty, says why Slack means nothing.
	NoBound string
	// Requests are the grid operator's limits on the community's power, made absolute.
	Requests []consensus.Request
	// Lived is nil for a day that was only planned, and PlannedBills are then what members pay if all keep to the plan.
	Lived        *Lived
	PlannedBills []DayBill
	// FailedSolves are the cooperative strategy's, as planned and as lived.
	FailedSolves int
}

// Outcome is one strategy's day.
type Outcome struct {
	// Plan is what the strategy makes of the day as it was forecast. Lived is nil if the day was only planned.
	// Thermostats make no plan, so they have only one of the two.
	Plan, Lived []*physics.Trace
	// Requests are the limits that the strategy is measured against.
	Requests []consensus.Request
	// Bills is nil for a strategy that promises nothing, and so is never fined.
	Bills []DayBill
	// FailedSolves counts the solves that failed, and that the strategy did without.
	FailedSolves int
}

// Cooperative is the cooperative strategy's part of the day.
func (d Day) Cooperative() Outcome {
	outcome := Outcome{Plan: d.Plan, Requests: d.Requests, FailedSolves: d.FailedSolves}
	if d.Lived != nil {
		outcome.Lived = d.Lived.Actual
		outcome.Bills = d.Lived.Bills
	}
	return outcome
}

// Lived is what came of a plan when the buildings met the real weather and habits.
type Lived struct {
	Actual []*physics.Trace
	// BandKW is how far the community's power may stray from the plan, in each slot.
	BandKW         []float64
	SlotsOutOfBand int
	// Bills has one for each member. Bills by keys follow from the traces, and are left to the recorder.
	Bills []DayBill
	// Chain is nil for a day that was billed in memory.
	Chain *Chain
}

// DayBill is a member's bill for one day. It is in millionths of the currency, as on the chain.
type DayBill struct {
	Energy int64
	// Penalty includes a hold that was forfeited, and Reward includes Waived.
	Penalty int64
	Reward  int64
	// Waived is what the operator bears, because it is beyond the member's daily limit.
	Waived int64
	// EstimatedSlots were not measured. Held is kept back until they are corrected.
	EstimatedSlots int
	Held           int64
}

// BillOf is what the chain has charged a member.
func BillOf(entry chain.Entry) DayBill {
	bill := DayBill{
		Energy:         entry.Energy,
		Penalty:        entry.Penalty + entry.Forfeited,
		Reward:         entry.Reward + entry.Waived,
		Waived:         entry.Waived,
		EstimatedSlots: len(chain.MarkedSlots(entry.Estimated)),
		Held:           entry.Held,
	}
	if entry.Missing {
		// Version 1 of the contracts has no marks.
		bill.EstimatedSlots = len(chain.Unpack(entry.Watts))
	}
	return bill
}

// Total is what the member pays.
func (b DayBill) Total() int64 {
	return b.Energy + b.Penalty - b.Reward
}
