package chain

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// A chain may rightly make no block for hours. So a node has stalled only if another one is ahead of it.
const (
	// The other nodes are asked for their heads this often while the one in use stands still, and while it advances.
	compareWhenStill     = 2 * time.Second
	compareWhenAdvancing = 30 * time.Second
	// stallGrace is the time that the node in use has to reach another's head, as blocks take a moment to spread.
	stallGrace = time.Second
	// firstComparisonWait is how long the first request waits for the other nodes, so that a short command does not
	// report a stalled node's state.
	firstComparisonWait = time.Second
)

// deepLossFactor lengthens the wait for a node that lacks more blocks than any reorganisation drops. It is more likely
// to be catching up after a crash, and to believe it would end the day that is being lived.
const deepLossFactor = 60

// headWatch remembers how far the nodes have come.
type headWatch struct {
	lock sync.Mutex
	// highest is the highest block that has been seen.
	highest uint64
	// last is the head of the node in use, which has not changed since lastSince.
	last      blockID
	lastSince time.Time

	isComparing bool
	comparedAt  time.Time
	comparison  comparison
}

// comparison is what the nodes that are not in use have said.
type comparison struct {
	// best is the index of the one with the highest head.
	best     int
	bestHead uint64
	// silent counts those that did not answer.
	silent int
	at     time.Time
}

// latest reads the newest block. It leaves a node that has stalled, and gives errLate for one that is below a block
// that has been seen.
func (c *Client) latest(ctx context.Context) (block, error) {
	// A node in this process is never behind.
	if c.nodes[0].isInProcess() {
		return c.readHead(ctx)
	}

	seenBefore := c.heads.highestSeen()
	head, err := c.readHead(ctx)
	if err != nil {
		return block{}, err
	}
	if c.leaveIfStalled(ctx, head) {
		head, err = c.readHead(ctx)
		if err != nil {
			return block{}, err
		}
	}
	return head, c.checkNotBelow(head, seenBefore)
}

func (c *Client) readHead(ctx context.Context) (block, error) {
	head, err := c.readBlock(ctx, "eth_getBlockByNumber", "latest")
	if err != nil {
		return block{}, err
	}

	w := &c.heads
	w.lock.Lock()
	defer w.lock.Unlock()
	if head.blockID != w.last {
		w.last = head.blockID
		w.lastSince = time.Now()
	}
	w.highest = max(w.highest, head.number())
	return head, nil
}

func (w *headWatch) highestSeen() uint64 {
	w.lock.Lock()
	defer w.lock.Unlock()
	return w.highest
}

// saw notes a block that is known to exist.
func (w *headWatch) saw(number uint64) {
	w.lock.Lock()
	defer w.lock.Unlock()
	w.highest = max(w.highest, number)
}

// checkNotBelow tells a node that is late from a chain that has lost its last blocks. They are lost if the node stands
// still below them, and no other node can have them.
func (c *Client) checkNotBelow(head block, seen uint64) error {
	if head.number() >= seen {
		return nil
	}

	w := &c.heads
	w.lock.Lock()
	defer w.lock.Unlock()
	others := w.comparison
	othersLackThem := others.at.After(w.lastSince) && others.silent == 0 && others.bestHead < seen
	patience := c.waits.lost
	advice := ""
	if seen-head.number() > (keptViews-1)*blocksPerView {
		patience *= deepLossFactor
		advice = "; if the chain was restored from a backup, delete checkpoint.json and start again"
	}
	if time.Since(w.lastSince) > patience && (len(c.nodes) == 1 || othersLackThem) {
		w.highest = head.number()
		return nil
	}
	return fmt.Errorf("%w: it is at block %d, and block %d has been seen%s", errLate, head.number(), seen, advice)
}

// leaveIfStalled moves to another node if the one in use has not reached that one's head in time.
func (c *Client) leaveIfStalled(ctx context.Context, head block) (moved bool) {
	if len(c.nodes) == 1 {
		return false
	}
	isFirst := c.compareIfDue(ctx)

	w := &c.heads
	w.lock.Lock()
	defer w.lock.Unlock()
	others := w.comparison
	if others.bestHead <= head.number() || (!isFirst && time.Since(others.at) < stallGrace) {
		return false
	}

	// The finding is used once, as the other node may fail in its turn.
	w.comparison = comparison{}
	left := int(c.current.Swap(int32(others.best)))
	if left != others.best {
		c.Log.Warn("a node has stalled; using one that is ahead",
			"stalled", left+1, "at_block", head.number(), "using", others.best+1, "its_block", others.bestHead)
	}
	return true
}

// compareIfDue asks the other nodes for their heads. Only the first comparison is waited for, so that a node that
// hangs slows nothing down.
func (c *Client) compareIfDue(ctx context.Context) (isFirst bool) {
	isDue, isFirst := c.heads.startComparison()
	if !isDue {
		return false
	}

	c.reads.Add(int64(len(c.nodes) - 1))
	done := make(chan struct{})
	go func() {
		defer close(done)
		c.heads.endComparison(c.compare(context.WithoutCancel(ctx)))
	}()
	if isFirst {
		select {
		case <-done:
		case <-time.After(firstComparisonWait):
		}
	}
	return isFirst
}

func (w *headWatch) startComparison() (isDue, isFirst bool) {
	w.lock.Lock()
	defer w.lock.Unlock()

	interval := compareWhenAdvancing
	if time.Since(w.lastSince) > stallGrace || w.last.number() < w.highest {
		interval = compareWhenStill
	}
	// A finding that another node is ahead must not be replaced before it has been judged.
	isPending := w.comparison.bestHead > w.last.number()
	if w.isComparing || isPending || time.Since(w.comparedAt) < interval {
		return false, false
	}

	isFirst = w.comparedAt.IsZero()
	w.isComparing = true
	w.comparedAt = time.Now()
	return true, isFirst
}

func (w *headWatch) endComparison(found comparison) {
	w.lock.Lock()
	defer w.lock.Unlock()
	w.isComparing = false
	w.comparison = found
}

func (c *Client) compare(ctx context.Context) comparison {
	inUse := int(c.current.Load())
	var found comparison
	for index, other := range c.nodes {
		if index == inUse {
			continue
		}
		var head block
		err := other.do(ctx, quickTimeout, c.chainID.Load(), blockRequest(&head, "eth_getBlockByNumber", "latest"))
		if err != nil && !IsElsewhere(err) {
			found.silent++
		}
		if err == nil && head.number() > found.bestHead {
			found.best = index
			found.bestHead = head.number()
		}
	}
	found.at = time.Now()
	return found
}
