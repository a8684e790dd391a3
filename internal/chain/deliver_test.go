package chain_test

import (
	"context"
	"math/big"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/ethclient"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// hangLimit ends a test whose payment would be waited for without end.
const hangLimit = time.Minute

// mishap is what goes wrong with a transaction on its way to a node.
type mishap struct {
	// arrives tells whether the node gets the transaction.
	arrives bool
	reply   chaintest.Reply
}

var mishaps = map[string]mishap{
	"the pool has not seen the block that funded the sender": {
		reply: chaintest.Reply{Refusal: "insufficient funds for gas * price + value: balance 0"},
	},
	"another node has put it in a block already": {arrives: true, reply: chaintest.Reply{Refusal: "nonce too low"}},
	"the node takes it and forgets it":           {},
	"the answer is lost":                         {arrives: true, reply: chaintest.Reply{IsDropped: true}},
}

// clientWithMishap reaches a node through a proxy, in which the mishap befalls the nth transaction.
func clientWithMishap(t *testing.T, node *chaintest.Node, nth int, m mishap) *chain.Client {
	transactions := 0
	return chaintest.Dial(t, node.NewProxy(t, func(r *chaintest.Request) *chaintest.Reply {
		if r.Transaction() == nil {
			return nil
		}
		transactions++
		if transactions != nth {
			return nil
		}
		if m.arrives {
			testkit.OK(ethclient.NewClient(node.Chain.Attach()).SendTransaction(t.Context(), r.Transaction()))
		}
		return &m.reply
	}))
}

func wantWei(t *testing.T, node *chaintest.Node, want int64, accounts ...common.Address) {
	t.Helper()
	for _, account := range accounts {
		wei := testkit.Must(node.Client.Coins(t.Context(), account))
		if wei.Int64() != want {
			t.Errorf("%s holds %v wei, want %d", account, wei, want)
		}
	}
}

func TestPaymentsArriveOnceDespiteAMishap(t *testing.T) {
	t.Parallel()
	for name, m := range mishaps {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			node := chaintest.NewListeningNode(t)
			ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
			defer cancel()

			payee := common.Address{0xaa}
			err := clientWithMishap(t, node, 1, m).Pay(ctx, node.Faucet, payee, big.NewInt(5))
			if err != nil {
				t.Errorf("a single payment fails: %v", err)
			}
			wantWei(t, node, 5, payee)

			payees := []common.Address{{0xb1}, {0xb2}, {0xb3}}
			err = clientWithMishap(t, node, 2, m).PayEach(ctx, node.Faucet, payees, big.NewInt(5))
			if err != nil {
				t.Errorf("a batch of payments fails: %v", err)
			}
			wantWei(t, node, 5, payees...)
		})
	}
}

func TestARefusalThatLastsIsReportedWithItsCause(t *testing.T) {
	t.Parallel()
	node := chaintest.NewNode(t)
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	defer cancel()
	penniless := chaintest.NewKey()

	err := node.Client.Pay(ctx, penniless, common.Address{0xaa}, new(big.Int))
	if err == nil || !strings.HasPrefix(err.Error(), "the node refused a transaction: insufficient funds") {
		t.Errorf("got the error %v, want that funds are lacking", err)
	}
}

func TestOneKeyCanSendSeveralBatchesAtOnce(t *testing.T) {
	const batches = 4
	node := chaintest.NewNode(t)
	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	defer cancel()
	payees := []common.Address{{0xb1}, {0xb2}, {0xb3}}

	var senders sync.WaitGroup
	for range batches {
		senders.Go(func() {
			if err := node.Client.PayEach(ctx, node.Faucet, payees, big.NewInt(5)); err != nil {
				t.Error(err)
			}
		})
	}
	senders.Wait()

	wantWei(t, node, batches*5, payees...)
}
