package chain

import (
	"context"
	"errors"
	"log/slog"
	"math/big"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/ethclient"
)

const (
	// pollEvery is the longest that a block with another process's transaction goes unnoticed.
	pollEvery = 100 * time.Millisecond
	// blocksPerQuery keeps a query for logs within what hosted nodes allow.
	blocksPerQuery = 500
)

var errLogsMissing = errors.New("the node's logs start after the community did: it must keep all logs")

// Follower keeps a View up to date. It polls, because subscriptions can stop silently. All members in a process share
// one, and it is safe for concurrent use.
type Follower struct {
	*Community
	// OnSettled, if set, is called by Sync for each day that settles, and again after each correction and after
	// forfeits. It must not be changed while Sync or Run is at work. If the chain loses blocks, it sees the days again.
	OnSettled func(*View, *Day)

	view       atomic.Pointer[View]
	heardNanos atomic.Int64 // a Unix time

	syncing sync.Mutex
	// lastRead is the block of the latest view, or zero before the first Sync.
	lastRead blockID
}

// blockID names a block. The hash is the node's, as the block may be of a newer fork than this code can hash.
type blockID struct {
	Number hexutil.Uint64
	Hash   common.Hash
}

// Follow starts from the community's first block. The view is empty until Sync or Run is called.
func (c *Community) Follow() *Follower {
	f := &Follower{Community: c}
	f.view.Store(newView(c.Deployment.Block))
	return f
}

// View is the latest view.
func (f *Follower) View() *View {
	return f.view.Load()
}

// Heard is when a node last answered.
func (f *Follower) Heard() time.Time {
	return time.Unix(0, f.heardNanos.Load())
}

// Await blocks until a view satisfies ready, and gives that view. If ctx ends first, it gives the latest view that it
// has seen, and the cause.
func (f *Follower) Await(ctx context.Context, ready func(*View) bool) (*View, error) {
	for {
		view := f.View()
		if ready(view) {
			return view, nil
		}

		select {
		case <-ctx.Done():
			return view, context.Cause(ctx)
		case <-view.Stale:
		}
	}
}

// Run follows the chain until ctx ends, through any outage. It logs when an outage starts and when it ends.
func (f *Follower) Run(ctx context.Context, log *slog.Logger) {
	wasFailing := false
	for {
		err := f.Sync(ctx)
		failing := err != nil
		switch {
		case failing && !wasFailing && ctx.Err() == nil:
			log.Warn("cannot read the chain; trying again", "cause", err)
		case wasFailing && !failing:
			log.Info("the chain answers again")
		}
		wasFailing = failing

		select {
		case <-ctx.Done():
			return
		case <-f.mined:
		case <-time.After(pollEvery):
		}
	}
}

// Sync reads up to the latest block, and publishes a new view if there is news.
func (f *Follower) Sync(ctx context.Context) error {
	f.syncing.Lock()
	defer f.syncing.Unlock()

	head, err := f.blockID(ctx, "latest")
	if err != nil {
		return err
	}
	f.heardNanos.Store(time.Now().UnixNano())
	if head == f.lastRead {
		return nil
	}

	view, err := f.viewToExtend(ctx)
	if err != nil {
		return err
	}
	for view.Block < uint64(head.Number) {
		upTo := min(uint64(head.Number), view.Block+blocksPerQuery)
		if err := f.extend(ctx, view, upTo); err != nil {
			return err
		}
	}

	f.lastRead = head
	old := f.view.Swap(view)
	close(old.Stale)
	return nil
}

// viewToExtend is a copy of the latest view. If that view's block is gone from the chain, it is an empty view, so that
// everything is read again.
func (f *Follower) viewToExtend(ctx context.Context) (*View, error) {
	if f.lastRead == (blockID{}) {
		return f.View().successor(), nil
	}

	atSameHeight, err := f.blockID(ctx, f.lastRead.Number.String())
	if err != nil {
		return nil, err
	}
	if atSameHeight != f.lastRead {
		return newView(f.Deployment.Block), nil
	}
	return f.View().successor(), nil
}

// blockID finds a block by its number in hex, or by a tag such as "latest". It is zero if there is no such block.
func (f *Follower) blockID(ctx context.Context, numberOrTag string) (blockID, error) {
	return ask(ctx, f.Client, func(ctx context.Context, node *ethclient.Client) (blockID, error) {
		const withTransactions = false
		var id blockID
		err := node.Client().CallContext(ctx, &id, "eth_getBlockByNumber", numberOrTag, withTransactions)
		return id, err
	})
}

// extend applies the community's logs after a view's block, up to and including another.
func (f *Follower) extend(ctx context.Context, view *View, upTo uint64) error {
	query := ethereum.FilterQuery{
		FromBlock: new(big.Int).SetUint64(view.Block + 1),
		ToBlock:   new(big.Int).SetUint64(upTo),
	}
	contractAt := map[common.Address]Contract{}
	for _, contract := range []Contract{f.Registry, f.Planning, f.Monitoring, f.Accounting} {
		query.Addresses = append(query.Addresses, contract.Address)
		contractAt[contract.Address] = contract
	}
	logs, err := f.logs(ctx, query)
	if err != nil {
		return err
	}

	for _, log := range logs {
		e, err := contractAt[log.Address].decode(log)
		if err != nil {
			return err
		}
		e.version = f.Deployment.Version
		if !view.canApply(e) {
			return errLogsMissing
		}

		settled := view.apply(e)
		if settled != nil && f.OnSettled != nil {
			f.OnSettled(view, settled)
		}
	}
	view.Block = upTo
	return nil
}
