package chain_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// hangLimit ends a test whose payment would be waited for without end.
const hangLimit = time.Minute

// mishap is what goes wrong with a transaction on its way to a node.
type mishap struct {
	// arrives tells whether the node gets the transaction.
	arrives bool
	// answer is the field of the JSON-RPC response. If it is empty, the connection is dropped.
	answer string
}

var mishaps = map[string]mishap{
	"the pool has not seen the block that funded the sender": {
		answer: `"error": {"code": -32000, "message": "insufficient funds for gas * price + value: balance 0"}`,
	},
	"another node has put it in a block already": {
		arrives: true,
		answer:  `"error": {"code": -32000, "message": "nonce too low"}`,
	},
	"the node takes it and forgets it": {answer: `"result": null`},
	"the answer is lost":               {arrives: true},
}

// clientWithMishap reaches a node through a proxy, in which the mishap befalls the nth transaction.
func clientWithMishap(t *testing.T, node *chaintest.Node, nth int32, m mishap) *chain.Client {
	proxy := httputil.NewSingleHostReverseProxy(testkit.Must(url.Parse(node.Chain.URL())))
	var transactions atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := testkit.Must(io.ReadAll(r.Body))
		r.Body = io.NopCloser(bytes.NewReader(body))
		var request struct {
			ID     json.RawMessage
			Method string
		}
		testkit.OK(json.Unmarshal(body, &request))
		if request.Method != "eth_sendRawTransaction" || transactions.Add(1) != nth {
			proxy.ServeHTTP(w, r)
			return
		}

		if m.arrives {
			proxy.ServeHTTP(httptest.NewRecorder(), r)
		}
		if m.answer == "" {
			panic(http.ErrAbortHandler)
		}
		testkit.Must(fmt.Fprintf(w, `{"jsonrpc": "2.0", "id": %s, %s}`, request.ID, m.answer))
	}))
	t.Cleanup(server.Close)

	client := testkit.Must(chain.Dial(server.URL))
	t.Cleanup(client.Close)
	return client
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
	for name, m := range mishaps {
		t.Run(name, func(t *testing.T) {
			node := chaintest.StartNode(t, chaintest.NewKey(), devchain.Config{Listen: "127.0.0.1:0"})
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
