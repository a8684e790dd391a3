package chain_test

import (
	"context"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestReorganisationIsRolledBackWithoutReadingEverything(t *testing.T) {
	t.Parallel()
	h := newLongHosted(t)
	lowest := h.Latest().Block
	proxy := h.node.NewProxy(t, nil)
	follower := h.followThrough(proxy)

	// The new chain is longer, as long, or has no new block at all.
	for _, newBlocks := range []int{3, 1, 0} {
		fork := h.Latest().Block
		testkit.OK(h.Call(1, h.Registry, "announce", "somewhere"))
		testkit.OK(follower.Sync(t.Context()))
		if follower.View().Member(1).Endpoint != "somewhere" {
			t.Fatal("the view lacks the announcement")
		}

		proxy.Set(func(r *chaintest.Request) *chaintest.Reply {
			query := r.LogQuery()
			if query != nil && query.FromBlock != nil {
				lowest = min(lowest, uint64(*query.FromBlock))
			}
			return nil
		})
		testkit.OK(h.node.Chain.DropBlocksAfter(fork))
		h.Wait(newBlocks)
		testkit.OK(follower.Sync(t.Context()))
		if follower.View().Member(1).Endpoint != "" {
			t.Errorf("with %d new blocks, the view keeps an announcement that was dropped", newBlocks)
		}
		h.wantSameView(follower)
	}

	h.log.Await(t, "the chain has dropped blocks")
	if lowest+2*16 < h.Latest().Block {
		t.Errorf("the follower went back to block %d of %d", lowest, h.Latest().Block)
	}
}

func TestStalledFallbackIsLeftForANodeThatAdvances(t *testing.T) {
	t.Parallel()
	h := newHosted(t)
	stalledAt := h.Latest().Block
	first := h.node.NewProxy(t, nil)
	fallback := h.node.NewProxy(t, chaintest.StalledAt(stalledAt))
	follower := h.followThrough(first, fallback)
	testkit.OK(h.Schedule(theOperator, chaintest.PlainDay(today)))
	testkit.OK(follower.Sync(t.Context()))

	first.Set(chaintest.Down)
	h.run(follower)
	h.log.Await(t, "a node has failed")
	// This is longer than blocks take to count as lost, which they must not while the first node may have them.
	time.Sleep(time.Second)
	if follower.View().Days[today] == nil {
		t.Error("the stalled node has taken the view back")
	}

	first.Set(nil)
	testkit.OK(h.Open(1, today))
	testkit.Eventually(t, "the view has the opening", func() bool { return follower.View().Block == h.Latest().Block })
	h.wantSameView(follower)
	h.log.Await(t, `msg="a node has stalled; using one that is ahead" stalled=2`)
}

func TestShortCommandPassesOverBadNodes(t *testing.T) {
	h := newHosted(t)
	stalledAt := h.Latest().Block
	testkit.OK(h.Schedule(theOperator, chaintest.PlainDay(today)))
	sound := h.node.NewProxy(t, nil)

	for name, quirk := range map[string]chaintest.Quirk{
		"stalled": chaintest.StalledAt(stalledAt),
		"broken":  func(*chaintest.Request) *chaintest.Reply { return &chaintest.Reply{Refusal: "internal error"} },
		"of another chain": func(r *chaintest.Request) *chaintest.Reply {
			if r.Method != "eth_chainId" {
				t.Errorf("a node of another chain is asked %s", r.Method)
			}
			return &chaintest.Reply{Result: "0x1"}
		},
	} {
		follower := h.followThrough(h.node.NewProxy(t, quirk), sound)
		testkit.Eventually(t, "a node that is "+name+" is left", func() bool {
			return follower.Sync(t.Context()) == nil && follower.View().Days[today] != nil
		})
	}
}

// A slow machine only makes fewer requests, so this cannot fail by chance.
func TestIdleFollowerAsksAtMostOnceASecond(t *testing.T) {
	t.Parallel()
	h := newHosted(t)
	proxy := h.node.NewProxy(t, nil)
	follower := h.followThrough(proxy)
	testkit.OK(follower.Sync(t.Context()))

	before, start := proxy.Count(""), time.Now()
	h.run(follower)
	time.Sleep(3 * time.Second)
	requests := proxy.Count("") - before - 1 // the first comes at once
	if float64(requests) > time.Since(start).Seconds() {
		t.Errorf("it made %d requests in %v", requests, time.Since(start))
	}

	// On a chain that makes blocks for others, each look takes more requests.
	for reads := range int64(20) {
		pause := chain.PauseAfter(reads, time.Hour)
		if pause.Seconds() < float64(reads) {
			t.Errorf("after %d requests, it pauses for only %v", reads, pause)
		}
	}
}

func TestRangeIsNotTakenFromAFallbackThatLacksIt(t *testing.T) {
	h := newLongHosted(t)
	narrow := h.node.NewProxy(t, chaintest.AllowsBlocks(5, 0))
	late := h.node.NewProxy(t, h.node.LogsUpTo(h.Deployment.Block, chaintest.Reply{Refusal: "unknown block"}))

	follower := h.followThrough(narrow, late)
	testkit.OK(follower.Sync(t.Context()))
	h.wantSameView(follower)
}

func TestNodeThatIsFarBehindDoesNotEmptyTheView(t *testing.T) {
	t.Parallel()
	h := newHosted(t)
	h.Wait(130)
	proxy := h.node.NewProxy(t, nil)
	follower := h.followThrough(proxy)
	testkit.OK(follower.Sync(t.Context()))

	// A few blocks would count as lost in a third of this time.
	proxy.Set(chaintest.StalledAt(1))
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	if follower.Sync(ctx) == nil || len(follower.View().Members) != 1 {
		t.Error("the view has gone back with the node")
	}
	if err := follower.Check(t.Context()); err == nil || chain.IsElsewhere(err) {
		t.Errorf("its check gives %v, want an error that waiting can mend", err)
	}
}

func TestNodeThatIsUnwellIsNotTakenForAnotherChainAndShowsNoToken(t *testing.T) {
	h := newHosted(t)
	proxy := h.node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		if r.Method == "eth_call" {
			return &chaintest.Reply{Refusal: "cannot POST /v3/s3cret-token", Status: http.StatusNotFound}
		}
		return nil
	})
	proxy.URL += "/v3/s3cret-token"

	err := h.followThrough(proxy).Check(t.Context())
	if err == nil || chain.IsElsewhere(err) || !strings.Contains(err.Error(), "cannot POST /v3/…") {
		t.Errorf("got the error %v, want the node's, with no token", err)
	}
}
