package chain

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
)

const (
	// maxBlocksPerQuery keeps an answer small, and is what many hosted nodes allow.
	maxBlocksPerQuery = 500
	// refusalMemory is how long a range that was refused is not tried again. The refusal may have had another cause.
	refusalMemory = time.Minute
)

// logSpan finds by bisection how many blocks a node allows in a query. Providers word their limits in many ways, so
// their words are not read.
type logSpan struct {
	lock sync.Mutex
	// accepted is the widest range that has been answered, and refused the narrowest that has not, or 0.
	accepted  uint64
	refused   uint64
	refusedAt time.Time
}

// next is the number of blocks to ask for.
func (s *logSpan) next() uint64 {
	s.lock.Lock()
	defer s.lock.Unlock()
	if time.Since(s.refusedAt) > refusalMemory {
		s.refused = 0
	}
	if s.refused == 0 {
		return maxBlocksPerQuery
	}
	return max(1, (s.accepted+s.refused)/2)
}

func (s *logSpan) accept(blocks uint64) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.accepted = max(s.accepted, blocks)
}

func (s *logSpan) refuse(blocks uint64) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.refused = blocks
	s.refusedAt = time.Now()
	if s.accepted >= blocks {
		s.accepted = 0
	}
	// A node that refuses one block has some other trouble.
	if blocks == 1 {
		s.refused = 0
	}
}

// witness is a block that a node must have logs of, before its silence on earlier blocks counts. Each node is asked
// once.
type witness struct {
	filter ethereum.FilterQuery
	heard  map[*ethclient.Client]bool
}

func newWitness(hash common.Hash, contracts []common.Address) *witness {
	filter := ethereum.FilterQuery{BlockHash: &hash, Addresses: contracts}
	return &witness{filter: filter, heard: map[*ethclient.Client]bool{}}
}

// check passes any node if there is no witness.
func (w *witness) check(ctx context.Context, node *ethclient.Client) error {
	if w == nil || w.heard[node] {
		return nil
	}
	_, err := node.FilterLogs(ctx, w.filter)
	w.heard[node] = err == nil
	if isNodeError(err) && !isThrottled(err) {
		// This must not pass for a refusal of the range.
		return fmt.Errorf("%w: it gives no logs of a new block: %s", errLate, err.Error())
	}
	return err
}

// someLogs reads the logs from one block on, for as many blocks as the node allows, and no further than last. It gives
// the last block that it has read. The witness may be nil.
func (c *Client) someLogs(
	ctx context.Context, filter ethereum.FilterQuery, first, last uint64, w *witness,
) (logs []types.Log, upTo uint64, err error) {
	for {
		blocks := min(c.span.next(), last-first+1)
		upTo = first + blocks - 1
		logs, err = ask(ctx, c, func(ctx context.Context, node *ethclient.Client) ([]types.Log, error) {
			if err := w.check(ctx, node); err != nil {
				return nil, err
			}
			c.reads.Add(1)
			return node.FilterLogs(ctx, between(filter, first, upTo))
		})
		if err == nil {
			c.span.accept(blocks)
			return logs, upTo, nil
		}

		mayBeTooWide := (isNodeError(err) && !isThrottled(err)) || errors.Is(err, context.DeadlineExceeded)
		if !mayBeTooWide || ctx.Err() != nil {
			return nil, 0, err
		}
		c.span.refuse(blocks)
		if blocks == 1 {
			return nil, 0, fmt.Errorf("the node gives no logs of block %d: %w", first, err)
		}
	}
}

// between narrows a filter to the blocks from first up to and including last.
func between(filter ethereum.FilterQuery, first, last uint64) ethereum.FilterQuery {
	filter.FromBlock = new(big.Int).SetUint64(first)
	filter.ToBlock = new(big.Int).SetUint64(last)
	return filter
}

// logsIn reads the logs of some contracts in one block. A node that lacks the block must refuse such a query, while it
// may answer one for a range with nothing (EIP-234).
func (c *Client) logsIn(ctx context.Context, hash common.Hash, contracts []common.Address) ([]types.Log, error) {
	logs, err := c.logs(ctx, ethereum.FilterQuery{BlockHash: &hash, Addresses: contracts})
	if isNodeError(err) {
		return nil, fmt.Errorf("%w: it gives no logs of a new block: %w", errLate, err)
	}
	return logs, err
}

// logsHintedAt is logsIn for a block whose bloom filter holds one of the contracts. Such a block has some log, so a
// node that shows none at all has not indexed it yet.
func (c *Client) logsHintedAt(ctx context.Context, b block, contracts []common.Address) ([]types.Log, error) {
	logs, err := c.logsIn(ctx, b.Hash, contracts)
	if err != nil || len(logs) > 0 {
		return logs, err
	}

	all, err := c.logs(ctx, ethereum.FilterQuery{BlockHash: &b.Hash})
	switch {
	case isNodeError(err) && !isThrottled(err):
		// Some providers want an address in every query. They refuse the block before too, and their first answer
		// stands.
		_, parentErr := c.logs(ctx, ethereum.FilterQuery{BlockHash: &b.ParentHash})
		if isNodeError(parentErr) && !isThrottled(parentErr) {
			return nil, nil
		}
		return nil, fmt.Errorf("%w: it gives no logs of block %d: %w", errLate, b.number(), err)
	case err != nil:
		return nil, err
	case len(all) == 0:
		return nil, fmt.Errorf("%w: it has no logs of block %d yet", errLate, b.number())
	}
	return slices.DeleteFunc(all, func(log types.Log) bool { return !slices.Contains(contracts, log.Address) }), nil
}

func (c *Client) logs(ctx context.Context, filter ethereum.FilterQuery) ([]types.Log, error) {
	return ask(ctx, c, func(ctx context.Context, node *ethclient.Client) ([]types.Log, error) {
		c.reads.Add(1)
		return node.FilterLogs(ctx, filter)
	})
}
