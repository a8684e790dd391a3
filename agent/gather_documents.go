package agent

import (
	"cmp"
	"context"
	"slices"

	"github.com/ethereum/go-ethereum/rlp"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// gatherDocuments gathers the community's signed baselines or statements, in the order of their members. It drops those
// that are malformed or of no member of the day, and leaves the signatures for the contract to check.
func gatherDocuments[T any](
	ctx context.Context, d *day, public *chain.Day, kind mesh.Kind, memberOf func(T) uint32,
) ([]T, error) {
	gathered, _, err := d.gatherAll(ctx, d.topic(kind, 0), timeToGather(public))
	if err != nil {
		return nil, err
	}

	var documents []T
	for _, encoded := range gathered.documents {
		var document T
		err := rlp.DecodeBytes(encoded, &document)
		if err != nil || public.Place(memberOf(document)) < 0 {
			// Any member on the way up could have put it there.
			d.agent.countRefusal("a branch", mesh.ErrMalformed)
			continue
		}
		documents = append(documents, document)
	}

	slices.SortStableFunc(documents, func(a, b T) int { return cmp.Compare(memberOf(a), memberOf(b)) })
	return documents, nil
}
