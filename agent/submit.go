package agent

import (
	"context"
	"errors"
	"slices"

	"github.com/ethereum/go-ethereum/rpc"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// documentRefusals are the errors with which a contract refuses a whole batch for the fault of one document.
var documentRefusals = []chain.Refusal{"WrongSignature", "Implausible", "NotAMember"}

// commitBaselines binds members to their signed baselines.
func (d *day) commitBaselines(ctx context.Context, public *chain.Day, baselines []chain.Baseline) error {
	b := batcher[chain.Baseline]{
		maxWeight: public.Terms.BatchCapacity(),
		weight:    func(chain.Baseline) int { return chain.SignedProfileWeight },
		send: func(batch []chain.Baseline) error {
			return d.send(ctx, d.agent.chain.Planning, "commit", batch)
		},
	}
	return b.submit(ctx, baselines)
}

// fileStatements puts statements on record.
func (d *day) fileStatements(ctx context.Context, public *chain.Day, statements []chain.Statement) error {
	b := batcher[chain.Statement]{
		maxWeight: public.Terms.BatchCapacity(),
		weight:    func(s chain.Statement) int { return chain.SignedProfileWeight + chain.NoteWeight*len(s.Notes) },
		send: func(batch []chain.Statement) error {
			return d.send(ctx, d.agent.chain.Accounting, "file", batch)
		},
	}
	return b.submit(ctx, statements)
}

// billRecords has members billed. The contract keeps only hashes, so it is handed the tariff and the records again.
func (d *day) billRecords(ctx context.Context, public *chain.Day, records []chain.Record) error {
	b := batcher[chain.Record]{
		maxWeight: public.Terms.BatchCapacity(),
		weight:    func(r chain.Record) int { return chain.RecordWeight + chain.TransferWeight*len(r.Transfers) },
		send: func(batch []chain.Record) error {
			return d.send(ctx, d.agent.chain.Accounting, "bill", public.Tariff, batch)
		},
	}
	return b.submit(ctx, records)
}

// batcher sends documents of one type in batches.
type batcher[T any] struct {
	maxWeight int
	weight    func(T) int
	// send makes one transaction.
	send func(batch []T) error
}

// submit sends all documents, in order. It goes on after a batch that fails, and returns all errors together.
func (b batcher[T]) submit(ctx context.Context, documents []T) error {
	var failures error
	for len(documents) > 0 && ctx.Err() == nil {
		size := b.firstBatchSize(documents)
		err := b.sendOrSplit(ctx, documents[:size])
		failures = errors.Join(failures, err)
		documents = documents[size:]
	}
	return failures
}

// firstBatchSize is the number of documents that fit in one transaction. It is at least 1, however heavy the first is.
func (b batcher[T]) firstBatchSize(documents []T) int {
	total := b.weight(documents[0])
	for i := 1; i < len(documents); i++ {
		total += b.weight(documents[i])
		if total > b.maxWeight {
			return i
		}
	}
	return len(documents)
}

// sendOrSplit sends a batch. One that is refused is sent again in halves, so that a bad document holds up no other.
func (b batcher[T]) sendOrSplit(ctx context.Context, batch []T) error {
	err := b.send(batch)
	if len(batch) == 1 || !helpsToSplit(err) {
		return err
	}

	middle := len(batch) / 2
	firstErr := b.submit(ctx, batch[:middle])
	secondErr := b.submit(ctx, batch[middle:])
	return errors.Join(firstErr, secondErr)
}

// helpsToSplit tells whether a smaller batch might not get the same error.
func helpsToSplit(err error) bool {
	var refusal chain.Refusal
	if errors.As(err, &refusal) {
		return slices.Contains(documentRefusals, refusal)
	}

	// Nodes have many ways to say that a transaction is too large, so any error of the node's own counts.
	var nodeErr rpc.Error
	return errors.As(err, &nodeErr)
}
