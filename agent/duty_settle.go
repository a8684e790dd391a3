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
	signed := slices.DeleteFunc(statements, func(s chain.Statement) bool {
		return len(s.Signature) == 0 || s.Member == d.agent.cheats.omittedStatement
	})
	return d.agent.clerk().File(ctx, public, signed)
}
