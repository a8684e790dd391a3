package chain_test

import (
	"context"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// hosted is a community whose node is reached through proxies.
type hosted struct {
	*chaintest.Community
	t    *testing.T
	node *chaintest.Node
	log  *testkit.Log
}

func newHosted(t *testing.T) hosted {
	node := chaintest.NewListeningNode(t)
	return hosted{Community: node.Deploy(t, 1, operator.Funds{}), t: t, node: node, log: new(testkit.Log)}
}

// newLongHosted has three settled days, and then more empty blocks than a follower reads one by one.
func newLongHosted(t *testing.T) hosted {
	h := newHosted(t)
	for date := today; date < today+3; date++ {
		h.Settle(chaintest.PlainDay(date), chaintest.Kept(1000))
	}
	h.Wait(30)
	return h
}

func (h hosted) followThrough(proxies ...*chaintest.Proxy) *chain.Follower {
	client := chaintest.Dial(h.t, proxies...)
	client.Log = h.log.Logger()
	client.ShortenWaits()
	return chain.Bind(client, h.Deployment).Follow()
}

// run keeps a follower running until the test ends.
func (h hosted) run(follower *chain.Follower) {
	var running sync.WaitGroup
	running.Go(func() { follower.Run(h.t.Context()) })
	h.t.Cleanup(running.Wait)
}

// wantSameView holds a follower's view against that of one with a sound node.
func (h hosted) wantSameView(follower *chain.Follower) {
	h.t.Helper()
	got, want := viewText(follower.View()), viewText(h.Latest())
	if got != want {
		h.t.Errorf("the view is\n%s\nwant\n%s", got, want)
	}
}

func TestProvidersThatAllowFewBlocksAQuery(t *testing.T) {
	t.Parallel()
	h := newLongHosted(t)
	for most, status := range map[uint64]int{1: 0, 5: http.StatusRequestEntityTooLarge, 10: http.StatusBadRequest} {
		proxy := h.node.NewProxy(t, chaintest.AllowsBlocks(most, status))
		follower := h.followThrough(proxy)
		testkit.OK(follower.Sync(t.Context()))
		h.wantSameView(follower)

		// Bisection takes nine queries at most, and the recent blocks one each.
		allowed := int(h.Latest().Block/most) + 9 + 16
		if proxy.Count("eth_getLogs") > allowed {
			t.Errorf("%d blocks a query took %d queries, want at most %d", most, proxy.Count("eth_getLogs"), allowed)
		}

		found, err := chain.Discover(t.Context(), chaintest.Dial(t, proxy))
		if err != nil || found.Deployment.Accounting != h.Deployment.Accounting {
			t.Errorf("with %d blocks a query, the search for the community ends with %v", most, err)
		}
	}
}

func TestSearchThatWouldTakeTooLongAsksForTheDeployment(t *testing.T) {
	h := newHosted(t)
	narrow := chaintest.AllowsBlocks(10, 0)
	proxy := h.node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		if r.Method == "eth_getBlockByNumber" {
			return &chaintest.Reply{Result: map[string]any{"number": hexutil.Uint64(9_000_000), "hash": common.Hash{1}}}
		}
		return narrow(r)
	})

	_, err := chain.Discover(t.Context(), chaintest.Dial(t, proxy))
	if err == nil || !strings.Contains(err.Error(), "--deployment") || proxy.Count("eth_getLogs") != 1 {
		t.Errorf("got the error %v after %d queries, want advice after one", err, proxy.Count("eth_getLogs"))
	}
}

func TestThrottledOrBrokenReadKeepsWhatItHasRead(t *testing.T) {
	t.Parallel()
	h := newLongHosted(t)
	narrow := chaintest.AllowsBlocks(5, 0)
	timesRead := map[uint64]int{}
	answered := 0
	troubles := map[int][]*chaintest.Reply{
		2: {{Refusal: "slow down", Status: http.StatusTooManyRequests}},
		3: {{Refusal: "project ID request rate exceeded"}},
		4: {{IsDropped: true}, {IsDropped: true}},
	}
	follower := h.followThrough(h.node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		query := r.LogQuery()
		if query == nil || query.BlockHash != nil || narrow(r) != nil {
			return narrow(r)
		}
		if len(troubles[answered]) > 0 {
			reply := troubles[answered][0]
			troubles[answered] = troubles[answered][1:]
			return reply
		}
		answered++
		timesRead[uint64(*query.FromBlock)]++
		return nil
	}))

	if follower.Sync(t.Context()) == nil || len(follower.View().Days) > 0 {
		t.Fatal("a read that was cut off has succeeded, or has shown a part of the history")
	}
	testkit.OK(follower.Sync(t.Context()))

	h.wantSameView(follower)
	h.log.Await(t, "the node limits requests")
	for first, times := range timesRead {
		if times > 1 {
			t.Errorf("the blocks from %d on were read %d times", first, times)
		}
	}
}

func TestLateLogsAreNeverSkipped(t *testing.T) {
	t.Parallel()
	refusal := chaintest.Reply{Refusal: "unknown block"}
	tests := map[string]struct {
		unknownBlock chaintest.Reply
		emptyBlocks  int
	}{
		"a block with logs":                    {unknownBlock: refusal},
		"empty blocks after it":                {unknownBlock: refusal, emptyBlocks: 2},
		"so many that it is read in a range":   {unknownBlock: refusal, emptyBlocks: 20},
		"a node that does not say it lacks it": {unknownBlock: chaintest.Reply{Result: []any{}}, emptyBlocks: 2},
	}
	h := newHosted(t)
	proxy := h.node.NewProxy(t, nil)
	follower := h.followThrough(proxy)
	date := today

	for name, test := range tests {
		testkit.OK(follower.Sync(t.Context()))
		last := follower.View().Block
		proxy.Set(h.node.LogsUpTo(last, test.unknownBlock))
		date++
		h.Agree(chaintest.PlainDay(date))
		h.Wait(test.emptyBlocks)

		ctx, cancel := context.WithTimeout(t.Context(), 150*time.Millisecond)
		err := follower.Sync(ctx)
		cancel()
		if err == nil || follower.View().Block != last {
			t.Errorf("%s: the view has gone from block %d to %d (%v)", name, last, follower.View().Block, err)
		}

		proxy.Set(nil)
		testkit.OK(follower.Sync(t.Context()))
		h.wantSameView(follower)
	}
}

func TestEmptyAnswerStandsOnlyIfTheProviderWantsAnAddress(t *testing.T) {
	h := newHosted(t)
	proxy := h.node.NewProxy(t, nil)
	follower := h.followThrough(proxy)
	testkit.OK(follower.Sync(t.Context()))
	last := follower.View().Block
	testkit.OK(h.Schedule(theOperator, chaintest.PlainDay(today)))

	// One node behind the URL has not indexed the block, and another does not have it.
	unindexed := h.node.LogsUpTo(last, chaintest.Reply{Result: []any{}})
	lacking := h.node.LogsUpTo(last, chaintest.Reply{Refusal: "unknown block"})
	proxy.Set(func(r *chaintest.Request) *chaintest.Reply {
		if r.LogQuery() != nil && !strings.Contains(string(r.LogQuery().Address), "0x") {
			return lacking(r)
		}
		return unindexed(r)
	})
	ctx, cancel := context.WithTimeout(t.Context(), 150*time.Millisecond)
	defer cancel()
	if follower.Sync(ctx) == nil {
		t.Error("the block counts as empty")
	}
}

func TestLogsWithAGapAreAnErrorAndAreReadAgain(t *testing.T) {
	h := newHosted(t)
	testkit.OK(h.Schedule(theOperator, chaintest.PlainDay(today)))
	testkit.OK(h.Open(1, today))
	opened := h.Latest().Block
	testkit.OK(h.CloseLastRound(1, today, 0))
	testkit.OK(h.Commit(1, today, h.Baseline(today, 1, flat(1000))))
	h.Wait(20)

	// The node has lost the logs of one block. The day then has a baseline, and no roster.
	narrow := chaintest.AllowsBlocks(1, 0)
	proxy := h.node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		query := r.LogQuery()
		if query != nil && query.Blocks() == 1 && query.FromBlock != nil && uint64(*query.FromBlock) == opened {
			return &chaintest.Reply{Result: []any{}}
		}
		return narrow(r)
	})
	follower := h.followThrough(proxy)
	if err := follower.Sync(t.Context()); err == nil || !strings.Contains(err.Error(), "it must keep all logs") {
		t.Fatalf("got the error %v, want that logs are missing", err)
	}

	proxy.Set(nil)
	testkit.Eventually(t, "the follower has read them again", func() bool { return follower.Sync(t.Context()) == nil })
	h.wantSameView(follower)
}
