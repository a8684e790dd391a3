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
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
)

const (
	pollEvery = 100 * time.Millisecond
	// logBlocks keeps a query within what hosted nodes allow.
	logBlocks = 500
)

// Follower keeps a View up to date. It polls, because subscriptions can stop
// silently. All members in a process share one.
type Follower struct {
	*Community
	// OnSettled, if set before the first Sync, sees each day as it settles.
	OnSettled func(*View, *Day)

	view    atomic.Pointer[View]
	heard   atomic.Int64
	syncing sync.Mutex
	last    blockID
}

// blockID takes the hash from the node, which may be of a newer fork than this code.
type blockID struct {
	Number hexutil.Uint64
	Hash   common.Hash
}

// Follow starts from the community's first block.
func (c *Community) Follow() *Follower {
	f := &Follower{Community: c}
	f.view.Store(f.empty())
	return f
}

func (f *Follower) empty() *View {
	return &View{Block: f.Deployment.Block, Days: map[Date]*Day{}, Stale: make(chan struct{})}
}

// View is the latest view.
func (f *Follower) View() *View { return f.view.Load() }

// Heard is when a node last answered.
func (f *Follower) Heard() time.Time { return time.Unix(0, f.heard.Load()) }

// Run follows the chain until ctx ends, through any outage.
func (f *Follower) Run(ctx context.Context, log *slog.Logger) {
	for failing := false; ; {
		err := f.Sync(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			log.Warn("cannot read the chain; trying again", "cause", err)
		} else if err == nil && failing {
			log.Info("the chain answers again")
		}
		failing = err != nil
		select {
		case <-ctx.Done():
			return
		case <-f.mined:
		case <-time.After(pollEvery):
		}
	}
}

func (f *Follower) block(ctx context.Context, tag string) (blockID, error) {
	return ask(ctx, f.Client, func(ctx context.Context, n *ethclient.Client) (id blockID, err error) {
		err = n.Client().CallContext(ctx, &id, "eth_getBlockByNumber", tag, false)
		return id, err
	})
}

// Sync reads up to the latest block. If blocks that it has read are gone, it
// reads everything again.
func (f *Follower) Sync(ctx context.Context) error {
	f.syncing.Lock()
	defer f.syncing.Unlock()
	head, err := f.block(ctx, "latest")
	if err != nil {
		return err
	}
	if f.heard.Store(time.Now().UnixNano()); head == f.last {
		return nil
	}
	old := f.View()
	view := old.successor()
	if f.last != (blockID{}) {
		again, err := f.block(ctx, f.last.Number.String())
		if err != nil {
			return err
		}
		if again != f.last {
			view = f.empty().successor()
		}
	}
	for view.Block < uint64(head.Number) {
		if err := f.read(ctx, view, min(uint64(head.Number), view.Block+logBlocks)); err != nil {
			return err
		}
	}
	f.last = head
	f.view.Store(view)
	close(old.Stale)
	return nil
}

func (f *Follower) read(ctx context.Context, view *View, upTo uint64) error {
	query := ethereum.FilterQuery{FromBlock: new(big.Int).SetUint64(view.Block + 1), ToBlock: new(big.Int).SetUint64(upTo)}
	byAddress := map[common.Address]Contract{}
	for _, c := range []Contract{f.Registry, f.Planning, f.Monitoring, f.Accounting} {
		query.Addresses, byAddress[c.Address] = append(query.Addresses, c.Address), c
	}
	logs, err := ask(ctx, f.Client, func(ctx context.Context, n *ethclient.Client) ([]types.Log, error) { return n.FilterLogs(ctx, query) })
	if err != nil {
		return err
	}
	for _, log := range logs {
		e, err := byAddress[log.Address].decode(log)
		if err != nil {
			return err
		}
		if !view.follows(e) {
			return errors.New("the node's logs start after the community did: it must keep all logs")
		}
		if day := view.apply(e); day != nil && f.OnSettled != nil {
			f.OnSettled(view, day)
		}
	}
	view.Block = upTo
	return nil
}

// follows tells whether the logs that an event builds on have been seen.
func (v *View) follows(e event) bool {
	switch {
	case e.name == "Admitted":
		return int(e.number("member")) == len(v.Members)+1
	case e.fields["member"] != nil && int(e.number("member")) > len(v.Members):
		return false
	}
	return e.fields["day"] == nil || e.name == "Scheduled" || e.name == "Measured" || e.name == "TrackingError" || v.Days[Date(e.number("day"))] != nil
}

// Await blocks until a view satisfies ready, and gives that view.
func (f *Follower) Await(ctx context.Context, ready func(*View) bool) (*View, error) {
	for {
		v := f.View()
		if ready(v) {
			return v, nil
		}
		select {
		case <-ctx.Done():
			return v, context.Cause(ctx)
		case <-v.Stale:
		}
	}
}
