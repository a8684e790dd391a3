package chain

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
)

// recentBlocks are read one by one, and each is held against its header. Older ones are read in ranges.
const recentBlocks = 16

// A node that is late is asked again after pauses that double. It has as long as a block that is lost takes to count
// as that, and lateMargin more.
const (
	firstLatePause = 20 * time.Millisecond
	maxLatePause   = idlePausePerRead
	lateMargin     = 5 * time.Second
)

var errLogsMissing = errors.New("the node lacks some of the community's logs: it must keep all logs")

// Sync reads up to the latest block, and publishes a new view if there is news. What it has read is kept if it fails.
func (f *Follower) Sync(ctx context.Context) error {
	f.syncing.Lock()
	defer f.syncing.Unlock()

	lateUntil := time.Now().Add(f.waits.lost + lateMargin)
	// firstHead is enough, so that a node that is always a little late does not hold the caller for ever.
	var firstHead uint64
	for pause := firstLatePause; ; pause = min(2*pause, maxLatePause) {
		head, err := f.latest(ctx)
		if err == nil {
			if firstHead == 0 {
				firstHead = head.number()
			}
			err = f.readUpTo(ctx, head)
		}

		if !errors.Is(err, errLate) {
			return err
		}
		view := f.View()
		if firstHead > 0 && view.Block >= firstHead && view == f.history.Load().furthest {
			return nil
		}
		if time.Now().After(lateUntil) && time.Since(f.Heard()) > lateMargin {
			return err
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

// readUpTo brings the view to a head.
func (f *Follower) readUpTo(ctx context.Context, head block) error {
	recent, err := f.connectTo(ctx, head)
	if err != nil {
		return err
	}
	if len(recent) > 0 {
		if err := f.readOld(ctx, recent[0].parent()); err != nil {
			return err
		}
		err = f.readRecent(ctx, recent)
	}

	// The first part of the recent blocks is worth showing, unless it takes the view back.
	furthest := f.history.Load().furthest
	if err == nil || (furthest.isCurrent() && furthest.Block > f.View().Block) {
		f.publish(furthest)
	}
	return err
}

func (f *Follower) publish(view *View) {
	f.heardAt.Store(time.Now().UnixNano())
	if view == f.View() {
		return
	}
	old := f.view.Swap(view)
	close(old.Stale)
}

// connectTo makes sure that what has been read lies on the way to a head, and rolls back what does not. It gives the
// recent blocks that have not been read, oldest first.
func (f *Follower) connectTo(ctx context.Context, head block) ([]block, error) {
	for {
		furthest := f.history.Load().furthest
		recent, err := f.walkBack(ctx, head, furthest.Block)
		if err != nil {
			return nil, err
		}
		isOnChain, err := f.leadsTo(ctx, furthest.Anchor, head, recent)
		if err != nil || isOnChain {
			return recent, err
		}

		if furthest == f.View() {
			f.Log.Warn("the chain has dropped blocks that were read; reading again", "block", furthest.Block)
		}
		f.rollBack()
	}
}

// walkBack follows parents' hashes from a head, to the block after read or for recentBlocks at most.
func (f *Follower) walkBack(ctx context.Context, head block, read uint64) ([]block, error) {
	if head.number() <= read {
		return nil, nil
	}
	blocks := []block{head}
	for blocks[0].number() > read+1 && len(blocks) < recentBlocks {
		parent, err := f.blockWith(ctx, blocks[0].ParentHash)
		if err != nil {
			return nil, err
		}
		blocks = slices.Insert(blocks, 0, parent)
	}
	return blocks, nil
}

// leadsTo tells whether a block is a head or one of its ancestors. The zero anchor, of an empty view, leads anywhere.
func (f *Follower) leadsTo(ctx context.Context, anchor blockID, head block, recent []block) (bool, error) {
	switch {
	case anchor == blockID{}:
		return true, nil
	case anchor.Number >= head.Number:
		return anchor == head.blockID, nil
	case len(recent) > 0 && anchor.Number == recent[0].parent().Number:
		return anchor == recent[0].parent(), nil
	}
	atSameHeight, err := f.blockAt(ctx, anchor.number())
	return atSameHeight.blockID == anchor, err
}

// readOld reads ranges of blocks, up to and including one.
func (f *Follower) readOld(ctx context.Context, last blockID) error {
	lastBlock := newWitness(last.Hash, f.addresses())
	filter := ethereum.FilterQuery{Addresses: f.addresses()}
	for read := f.history.Load().furthest.Block; read < last.number(); {
		logs, upTo, err := f.someLogs(ctx, filter, read+1, last.number(), lastBlock)
		if err != nil {
			return err
		}
		if err := f.advance(logs, upTo, last); err != nil {
			return err
		}
		read = upTo
	}
	return nil
}

// readRecent reads blocks whose headers are at hand. One query usually brings all of their logs. A block that it has
// left out, or answered from another fork, is asked for by its hash.
func (f *Follower) readRecent(ctx context.Context, blocks []block) error {
	contracts := f.addresses()
	first := blocks[0].number()
	last := min(blocks[len(blocks)-1].number(), first+f.span.next()-1)
	inRange, err := f.logs(ctx, between(ethereum.FilterQuery{Addresses: contracts}, first, last))
	if err != nil && !isNodeError(err) {
		return err
	}
	isRangeAnswered := err == nil

	logsByBlock := map[common.Hash][]types.Log{}
	for _, log := range inRange {
		logsByBlock[log.BlockHash] = append(logsByBlock[log.BlockHash], log)
	}

	for _, b := range blocks {
		logs, err := f.completeLogs(ctx, b, logsByBlock[b.Hash], isRangeAnswered && b.number() <= last)
		if err != nil {
			return err
		}
		if err := f.advance(logs, b.number(), b.blockID); err != nil {
			return err
		}
	}
	return nil
}

// completeLogs gives a block's logs, of which a query for a range may have found some.
func (f *Follower) completeLogs(ctx context.Context, b block, found []types.Log, wasAsked bool) ([]types.Log, error) {
	contracts := f.addresses()
	isHinted := slices.ContainsFunc(contracts, func(a common.Address) bool { return b.LogsBloom.Test(a.Bytes()) })
	switch {
	case len(found) > 0:
		return found, nil
	case isHinted:
		return f.logsHintedAt(ctx, b, contracts)
	case wasAsked:
		return nil, nil
	default:
		// Some chains leave the bloom filter empty.
		return f.logsIn(ctx, b.Hash, contracts)
	}
}

// advance applies the logs of the blocks up to one. anchor is that block, or a later one on the same chain.
func (f *Follower) advance(logs []types.Log, upTo uint64, anchor blockID) error {
	view := f.history.Load().furthest.successor()
	for _, log := range logs {
		e, err := f.decode(log)
		if err != nil {
			return err
		}
		if !view.canApply(e) {
			// The gap may lie in what was read earlier, from a node that was late.
			f.rollBack()
			return errLogsMissing
		}

		settled := view.apply(e)
		if settled != nil && f.OnSettled != nil {
			view.Block = log.BlockNumber
			f.OnSettled(view, settled)
		}
	}

	f.logsRead.Add(int64(len(logs)))
	view.Block = upTo
	view.Anchor = anchor
	f.history.Store(f.history.Load().with(view))
	f.heardAt.Store(time.Now().UnixNano())
	return nil
}

func (f *Follower) decode(log types.Log) (event, error) {
	for _, contract := range f.contracts() {
		if contract.Address == log.Address && len(log.Topics) > 0 {
			e, err := contract.decode(log)
			e.version = f.Deployment.Version
			return e, err
		}
	}
	return event{}, fmt.Errorf("the node has sent a log that was not asked for, of %s", log.Address)
}

func (f *Follower) rollBack() {
	f.history.Store(f.history.Load().rolledBack(f.Deployment.Block))
}
