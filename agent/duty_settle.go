package agent

import (
	"context"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// reportSlot gathers the readings of a slot that has ended, and reports the community's power to the Monitoring
// contract. Whoever reports a slot is the lead from then on.
func (d *day) reportSlot(ctx context.Context, public *chain.Day) error {
	slot := public.Reported
	if hasClock(public.Terms) {
		// A lead that has fallen behind skips to the present.
		slot = max(slot, lastEndedSlot(public.Terms))
	}

	_, sum, err := d.gatherAll(ctx, d.topic(mesh.KindReading, slot), timeToGather(public))
	if err != nil {
		return err
	}
	errorW := sum.Watts[0]
	totalW := public.Plan[slot] + errorW
	membersHeard := uint32(sum.Count)
	return d.send(ctx, d.agent.chain.Monitoring, "report", uint16(slot), totalW, membersHeard)
}

// lastEndedSlot is the latest slot that has ended by the clock, once the first one has.
func lastEndedSlot(terms chain.Terms) int {
	slotLength := time.Duration(terms.SlotMillis) * time.Millisecond
	sinceFirstEnded := time.Since(terms.SlotStart(1))
	return min(int(sinceFirstEnded/slotLength), int(terms.Slots)-1)
}

// collectStatements gathers the members' signed statements, and files them.
func (d *day) collectStatements(ctx context.Context, public *chain.Day) error {
	statements, err := gatherDocuments(ctx, d, public, mesh.KindStatement, func(s chain.Statement) uint32 {
		return s.Member
	})
	if err != nil {
		return err
	}

	// The contract would take a statement with no signature for a claim that the member's statement is missing.
	signed := slices.DeleteFunc(statements, func(s chain.Statement) bool { return len(s.Signature) == 0 })
	return d.fileStatements(ctx, public, signed)
}

// fileMissingStatements files the baseline, with no signature, for each member whose statement has not come.
func (d *day) fileMissingStatements(ctx context.Context, public *chain.Day) error {
	var missing []chain.Statement
	for _, entry := range public.Entries {
		if !isFiled(entry) {
			missing = append(missing, chain.Statement{Member: entry.Member, Watts: entry.Baseline})
		}
	}
	return d.fileStatements(ctx, public, missing)
}

// isFiled tells whether the chain has a member's statement, or what stands in for it.
func isFiled(entry chain.Entry) bool {
	return entry.Watts != nil
}

// bill has the contract bill each member that it has not billed yet. The last bill settles the day.
func (d *day) bill(ctx context.Context, public *chain.Day) error {
	var unbilled []chain.Record
	for _, entry := range public.Entries {
		if !entry.Billed {
			unbilled = append(unbilled, entry.Record)
		}
	}
	return d.billRecords(ctx, public, unbilled)
}
