package chain_test

import (
	"context"
	"errors"
	"math/big"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var (
	payee   = common.Address{0xaa}
	fiveWei = big.NewInt(5)
)

// payInBackground pays the payee from the faucet, and gives a function that waits for the result.
func payInBackground(ctx context.Context, client *chain.Client, node *chaintest.Node) (wait func() error) {
	done := make(chan error, 1)
	go func() {
		ctx, cancel := context.WithTimeout(ctx, hangLimit)
		defer cancel()
		done <- client.Pay(ctx, node.Faucet, payee, fiveWei)
	}()
	return func() error { return <-done }
}

func TestRepeatedTransactionIsJudgedByItsReceiptAndNotByWords(t *testing.T) {
	t.Parallel()
	node := chaintest.NewListeningNode(t)

	// The node takes the transaction and says otherwise. It does not show it in its pool, and refuses each copy in
	// Besu's words.
	var held *types.Transaction
	proxy := node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		switch {
		case r.Transaction() == nil:
			return nil
		case held != nil:
			return &chaintest.Reply{Refusal: "Known transaction"}
		}
		held = r.Transaction()
		return &chaintest.Reply{Refusal: "upstream timed out"}
	})
	wait := payInBackground(t.Context(), chaintest.Dial(t, proxy), node)

	// By the third copy, the refusals have lasted longer than those of an account with no coins may.
	testkit.Eventually(t, "copies are refused", func() bool { return proxy.Count("eth_sendRawTransaction") > 3 })
	testkit.OK(ethclient.NewClient(node.Chain.Attach()).SendTransaction(t.Context(), held))
	if err := wait(); err != nil {
		t.Errorf("the payment fails: %v", err)
	}
	wantWei(t, node, 5, payee)
}

// market is a node whose blocks take no transaction under the going tip. It keeps those in its pool.
type market struct {
	lock    sync.Mutex
	tipGwei float64
	waiting map[uint64]*types.Transaction
}

func (m *market) setTip(gwei float64) {
	m.lock.Lock()
	defer m.lock.Unlock()
	m.tipGwei = gwei
}

func (m *market) quirk(r *chaintest.Request) *chaintest.Reply {
	m.lock.Lock()
	defer m.lock.Unlock()
	tip := chain.GweiToWei(m.tipGwei)
	tx := r.Transaction()

	switch {
	case r.Method == "eth_maxPriorityFeePerGas":
		return &chaintest.Reply{Result: (*hexutil.Big)(tip)}
	case r.Method == "eth_getTransactionCount" && string(r.Params[1]) == `"pending"`:
		for nonce := range m.waiting {
			return &chaintest.Reply{Result: hexutil.Uint64(nonce + 1)}
		}
	case tx != nil && (tx.GasTipCap().Cmp(tip) < 0 || m.tipGwei == firstTipGwei):
		m.waiting = map[uint64]*types.Transaction{tx.Nonce(): tx}
		return &chaintest.Reply{Result: tx.Hash()}
	case tx != nil:
		delete(m.waiting, tx.Nonce())
	}
	return nil
}

// firstTipGwei is the going tip when a test's first transaction is sent. It rises before the next block.
const firstTipGwei = 2

type marketTest struct {
	node   *chaintest.Node
	market *market
	proxy  *chaintest.Proxy
	log    *testkit.Log
	client *chain.Client
}

func newMarketTest(t *testing.T) marketTest {
	m := marketTest{node: chaintest.NewListeningNode(t), market: &market{tipGwei: firstTipGwei}, log: new(testkit.Log)}
	m.proxy = m.node.NewProxy(t, m.market.quirk)
	m.client = chaintest.Dial(t, m.proxy)
	m.client.Log = m.log.Logger()
	return m
}

func (m marketTest) raiseTipOnceSent(t *testing.T, gwei float64) {
	testkit.Eventually(t, "it is sent", func() bool { return m.proxy.Count("eth_sendRawTransaction") > 0 })
	m.market.setTip(gwei)
}

func TestUnderpricedTransactionIsReplaced(t *testing.T) {
	t.Parallel()
	m := newMarketTest(t)
	wait := payInBackground(t.Context(), m.client, m.node)
	m.raiseTipOnceSent(t, 3)

	testkit.OK(wait())
	wantWei(t, m.node, 5, payee)
	m.log.Await(t, `msg="replacing a waiting transaction at a higher fee" nonce=0 tip_gwei=3 `, "limit_gwei=200")
}

func TestReplacementKeepsToTheLimitAndSaysSo(t *testing.T) {
	t.Parallel()
	m := newMarketTest(t)
	m.client.MaxFeeWei = chain.GweiToWei(10)
	ctx, stop := context.WithCancel(t.Context())
	wait := payInBackground(ctx, m.client, m.node)
	m.raiseTipOnceSent(t, 50)

	m.log.Await(t, "fee_gwei=10 ", "cannot be raised within the limit of 10 gwei")
	stop()
	if err := wait(); !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v, want it to wait on", err)
	}
	wantWei(t, m.node, 0, payee)
}

func TestTransactionOfADeadProcessDoesNotBlockTheKey(t *testing.T) {
	t.Parallel()
	m := newMarketTest(t)
	ctx, kill := context.WithCancel(t.Context())
	waitForDeath := payInBackground(ctx, chaintest.Dial(t, m.proxy), m.node)
	testkit.Eventually(t, "it is sent", func() bool { return m.proxy.Count("eth_sendRawTransaction") > 0 })
	kill()
	_ = waitForDeath()
	m.market.setTip(3)

	m.client.ShortenWaits()
	testkit.OK(payInBackground(t.Context(), m.client, m.node)())
	wantWei(t, m.node, 5, payee)
	m.log.Await(t, "an earlier transaction blocks the key")
}

func TestCallWhoseNonceAnotherProcessTakesIsMadeAfresh(t *testing.T) {
	t.Parallel()
	node := chaintest.NewListeningNode(t)
	other := common.Address{0xbb}
	isFirst := true
	proxy := node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		if r.Transaction() != nil && isFirst {
			isFirst = false
			testkit.OK(node.Client.Pay(t.Context(), node.Faucet, other, fiveWei))
		}
		return nil
	})

	testkit.OK(payInBackground(t.Context(), chaintest.Dial(t, proxy), node)())
	wantWei(t, node, 5, payee, other)
}

func TestLateReceiptDoesNotMakeAPaymentTwice(t *testing.T) {
	t.Parallel()
	node := chaintest.NewListeningNode(t)
	proxy := node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		if r.Method == "eth_getTransactionReceipt" {
			return &chaintest.Reply{}
		}
		return nil
	})
	wait := payInBackground(t.Context(), chaintest.Dial(t, proxy), node)

	// The first review finds the nonce used, and no receipt.
	testkit.Eventually(t, "it is reviewed", func() bool { return proxy.Count("eth_getTransactionCount") > 1 })
	time.Sleep(200 * time.Millisecond)
	proxy.Set(nil)
	testkit.OK(wait())
	wantWei(t, node, 5, payee)
}

func TestTransactionGetsPastANodeThatPassesNothingOn(t *testing.T) {
	t.Parallel()
	node := chaintest.NewListeningNode(t)
	head := testkit.Must(node.Client.Head(t.Context())).Number.Uint64()
	client := chaintest.Dial(t, node.NewProxy(t, chaintest.StalledAt(head)), node.NewProxy(t, nil))
	log := new(testkit.Log)
	client.Log = log.Logger()

	testkit.OK(payInBackground(t.Context(), client, node)())
	wantWei(t, node, 5, payee)
	if strings.Contains(log.String(), "http://") {
		t.Errorf("the log shows a node's URL:\n%s", log)
	}
}
