package chain

import (
	"context"
	"errors"
	"slices"
)

// Documents go to the chain in batches, so that each transaction stays within the gas and the size that geth's
// development chain takes. A weight says how much of a transaction something takes up.
const (
	// maxBatchWeight is what one transaction holds on a day of up to referenceSlots slots.
	maxBatchWeight = 102
	referenceSlots = 96

	// signedProfileWeight is that of a baseline or a statement, and noteWeight is added for each note in it.
	signedProfileWeight = 3
	noteWeight          = 9
	// recordWeight is that of a member's bill. transferWeight is added for each note that was applied to it, and
	// holdWeight if it has estimated slots.
	recordWeight   = 1
	transferWeight = 1
	holdWeight     = 3
)

// batchCapacity is the weight that one transaction holds. A day with more slots has longer profiles, so fewer fit.
func (t Terms) batchCapacity() int {
	return maxBatchWeight * referenceSlots / max(referenceSlots, int(t.Slots))
}

// documentRefusals are the errors with which a contract refuses a whole batch for the fault of one document.
var documentRefusals = []Refusal{"WrongSignature", "Implausible", "NotAMember"}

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
	var refusal Refusal
	if errors.As(err, &refusal) {
		return slices.Contains(documentRefusals, refusal)
	}

	// Nodes have many ways to say that a transaction is too large, so any error of the node's own counts.
	return isNodeError(err) && !isThrottled(err)
}
