package agent

import (
	"context"
	"slices"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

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
