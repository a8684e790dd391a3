package testnet

import (
	"context"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// wantQuietFirstDay checks that both members have planned the first day, and are billed for their 24 kWh.
func (d deployed) wantQuietFirstDay(t *testing.T) {
	t.Helper()
	view := testkit.Must(d.operate(t, 1))
	for _, entry := range view.Days[20250115].Entries {
		if !entry.Signed || entry.Missing {
			t.Errorf("member %d has missed the day: %+v", entry.Member, entry)
		}
	}
	testkit.AllNear(t, "the bills", d.energyBills(t), []float64{4.8, 4.8}, 1e-6)
}

func deployListening(t *testing.T) deployed {
	n := newTestnet(t, "ann", "bob")
	return n.deployOn(t, chaintest.StartNode(t, testkit.Must(n.operator.Key()), devchain.Config{Listen: "127.0.0.1:0"}))
}

func (d deployed) startEachThrough(t *testing.T, proxies ...*chaintest.Proxy) {
	for _, member := range d.members {
		community := chain.Bind(chaintest.Dial(t, proxies...), d.community.Deployment)
		startProcess(t, community, member).log.Await(t, "msg=ready")
	}
}

func TestDayThroughAProviderWithNarrowAndLateLogs(t *testing.T) {
	t.Parallel()
	d := deployListening(t)

	// Its logs come from a node that gets each block 50 ms after the block is first asked about.
	const lag = 50 * time.Millisecond
	narrow := chaintest.AllowsBlocks(5, 0)
	var served, next uint64
	var servedAt time.Time
	d.startEachThrough(t, d.node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		if r.LogQuery() == nil || narrow(r) != nil {
			return narrow(r)
		}
		if time.Now().After(servedAt) {
			served = next
			next = testkit.Must(d.node.Client.Head(context.Background())).Number.Uint64()
			servedAt = time.Now().Add(lag)
		}
		return d.node.LogsUpTo(served, chaintest.Reply{Refusal: "unknown block"})(r)
	}))
	d.wantQuietFirstDay(t)
}

func TestDayIsNotMissedOnAStalledFallback(t *testing.T) {
	t.Parallel()
	d := deployListening(t)
	first := d.node.NewProxy(t, nil)
	fallback := d.node.NewProxy(t, nil)
	d.startEachThrough(t, first, fallback)

	fallback.Set(chaintest.StalledAt(testkit.Must(d.node.Client.Head(t.Context())).Number.Uint64()))
	first.Set(chaintest.Down)
	// An agent that has tried the first node twice since is on the fallback.
	asked := first.Count("")
	testkit.Eventually(t, "both agents have met the outage", func() bool { return first.Count("") >= asked+4 })
	first.Set(nil)
	d.wantQuietFirstDay(t)
}

func TestDaySettlesThroughReorganisations(t *testing.T) {
	t.Parallel()
	d := deploy(t, "ann", "bob")
	d.hostMembers(t)
	watcher := d.community.Follow()
	testkit.OK(watcher.Sync(t.Context()))
	d.scheduleNow(t, 0)

	// The first drops a round, the second the baselines and some slots, and the third the statements and bills.
	reaching := func(isThere func(*chain.Day) bool) uint64 {
		var block uint64
		testkit.Eventually(t, "the day goes on", func() bool {
			err := watcher.Sync(t.Context())
			day := watcher.View().Days[20250115]
			block = watcher.View().Block
			return err == nil && day != nil && isThere(day)
		})
		return block
	}
	dropBlocks := func(head, count uint64) {
		// geth refuses while a transaction is waiting.
		testkit.Eventually(t, "blocks are dropped", func() bool {
			return d.node.Chain.DropBlocksAfter(head-count) == nil
		})
	}
	dropBlocks(reaching(func(day *chain.Day) bool { return len(day.Rounds) > 0 }), 1)
	dropBlocks(reaching(func(day *chain.Day) bool { return day.Reported > 0 }), 2)
	dropBlocks(reaching(func(day *chain.Day) bool { return day.Final }), 2)
	reaching(func(day *chain.Day) bool { return day.Final })
	testkit.AllNear(t, "the bills", d.energyBills(t), []float64{4.8, 4.8}, 1e-6)
}
