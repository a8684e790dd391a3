package chain_test

import (
	"math/big"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// deadNodeURL is that of a server that drops every connection.
func deadNodeURL(t *testing.T) string {
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		panic(http.ErrAbortHandler)
	}))
	t.Cleanup(server.Close)
	return server.URL
}

func TestDialRefusesWhatIsNoNodesURL(t *testing.T) {
	for _, urls := range [][]string{nil, {"no scheme"}, {"http://"}, {"ftp://node.invalid"}} {
		_, err := chain.Dial(urls...)
		if !input.IsBad(err) {
			t.Errorf("%q gives the error %v, want bad input", urls, err)
		}
	}
}

func TestClientMovesOnToANodeThatAnswers(t *testing.T) {
	node := chaintest.StartNode(t, chaintest.NewKey(), devchain.Config{Listen: "127.0.0.1:0"})
	client := testkit.Must(chain.Dial(deadNodeURL(t), node.Chain.URL()))
	defer client.Close()

	id, err := client.ID(t.Context())
	if err != nil || id.Int64() != devchain.ID {
		t.Errorf("got the chain ID %v with the error %v, want %d", id, err, devchain.ID)
	}
}

func TestErrorsDoNotShowANodesURL(t *testing.T) {
	client := testkit.Must(chain.Dial(deadNodeURL(t) + "/access-token"))
	defer client.Close()

	_, err := client.ID(t.Context())
	if err == nil || !strings.HasPrefix(err.Error(), "no node answers") {
		t.Fatalf("got the error %v, want that no node answers", err)
	}
	if strings.Contains(err.Error(), "access-token") {
		t.Errorf("the error shows the URL: %v", err)
	}
}

func TestPayEachPaysEveryAccountOnce(t *testing.T) {
	const (
		payees      = 20 // more than one batch
		transferGas = 21_000
	)
	ctx := t.Context()
	node := chaintest.NewNode(t)
	var accounts []common.Address
	for i := range byte(payees) {
		accounts = append(accounts, common.Address{0xaa, i})
	}

	testkit.OK(node.Client.PayEach(ctx, node.Faucet, accounts, big.NewInt(5)))

	wantWei(t, node, 5, accounts...)
	head := testkit.Must(node.Client.Head(ctx))
	transactions, gas, err := node.Client.Usage(ctx, 0, head.Number.Uint64())
	if err != nil || transactions != payees || gas != payees*transferGas {
		t.Errorf("the chain has %d transactions of %d gas (%v), want %d transfers", transactions, gas, err, payees)
	}
}

func TestDiscoverFindsTheOnlyCommunity(t *testing.T) {
	ctx := t.Context()
	node := chaintest.NewNode(t)
	if _, err := chain.Discover(ctx, node.Client); err == nil {
		t.Error("a community was found on an empty chain")
	}

	// A first payment moves the nonces of the contracts away from 0.
	testkit.OK(node.Client.Pay(ctx, node.Faucet, common.Address{0xaa}, big.NewInt(1)))
	want := node.Deploy(t, 2, operator.Funds{}).Deployment
	found := testkit.Must(chain.Discover(ctx, node.Client))
	want.Block = found.Deployment.Block // any block before the first log will do
	if found.Deployment != want {
		t.Errorf("found %+v, want %+v", found.Deployment, want)
	}
	follower := found.Follow()
	testkit.OK(follower.Sync(ctx))
	if len(follower.View().Members) != 2 {
		t.Errorf("the community that was found has %d members, want 2", len(follower.View().Members))
	}

	node.Deploy(t, 1, operator.Funds{})
	if _, err := chain.Discover(ctx, node.Client); err == nil {
		t.Error("one of two communities was chosen")
	}
}

func TestCheckNoticesAWrongDeployment(t *testing.T) {
	node := chaintest.NewNode(t)
	good := node.Deploy(t, 1, operator.Funds{}).Deployment
	otherChain := good
	otherChain.ChainID = 1
	noRegistry := good
	noRegistry.Registry = common.Address{0xaa}

	if err := chain.Bind(node.Client, good).Check(t.Context()); err != nil {
		t.Errorf("the true deployment fails its check: %v", err)
	}
	for want, deployment := range map[string]chain.Deployment{
		"the node is on chain 1337, and the community on chain 1": otherChain,
		"this chain has no Gridmoot registry of version 2":        noRegistry,
	} {
		err := chain.Bind(node.Client, deployment).Check(t.Context())
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}
