package chain_test

import (
	"math/big"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// fakeDevNode has the methods of geth --dev and of anvil that give coins.
type fakeDevNode struct {
	balances map[common.Address]hexutil.Big
	unlocked []common.Address
}

// fakePayment is the part of eth_sendTransaction's argument that the fake reads.
type fakePayment struct {
	To    common.Address
	Value hexutil.Big
}

func (n *fakeDevNode) GetBalance(account common.Address, _ string) hexutil.Big {
	return n.balances[account]
}

func (n *fakeDevNode) SetBalance(account common.Address, wei hexutil.Big) {
	n.balances[account] = wei
}

func (n *fakeDevNode) Accounts() []common.Address {
	return n.unlocked
}

func (n *fakeDevNode) SendTransaction(payment fakePayment) {
	n.balances[payment.To] = payment.Value
}

// attachToFake serves a fake node's methods under each of the namespaces, until the test ends.
func attachToFake(t *testing.T, node any, namespaces ...string) *chain.Client {
	server := rpc.NewServer()
	t.Cleanup(server.Stop)
	for _, namespace := range namespaces {
		testkit.OK(server.RegisterName(namespace, node))
	}

	client := chain.Attach(rpc.DialInProc(server))
	t.Cleanup(client.Close)
	return client
}

func TestRequestDevCoinsUsesTheWayThatTheNodeHas(t *testing.T) {
	tests := []struct {
		name       string
		namespaces []string
		unlocked   []common.Address
		wantWei    int64
	}{
		{name: "anvil", namespaces: []string{"eth", "anvil"}, wantWei: 7},
		{name: "geth --dev", namespaces: []string{"eth"}, unlocked: []common.Address{{0xbb}}, wantWei: 7},
		{name: "an ordinary node", namespaces: []string{"eth"}, wantWei: 0},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			node := &fakeDevNode{balances: map[common.Address]hexutil.Big{}, unlocked: test.unlocked}
			client := attachToFake(t, node, test.namespaces...)
			account := common.Address{0xaa}

			err := client.RequestDevCoins(t.Context(), account, big.NewInt(7))

			wei := testkit.Must(client.Coins(t.Context(), account))
			wantError := test.wantWei == 0
			if wei.Int64() != test.wantWei || (err != nil) != wantError {
				t.Errorf("the account holds %v wei with the error %v, want %d", wei, err, test.wantWei)
			}
		})
	}
}

// idleDevNode takes a payment and never puts it in a block.
type idleDevNode struct {
	fakeDevNode
}

func (*idleDevNode) SendTransaction(fakePayment) {}

func TestRequestDevCoinsFailsIfNoneCome(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		node := &idleDevNode{fakeDevNode{unlocked: []common.Address{{0xbb}}}}
		client := attachToFake(t, node, "eth")

		err := client.RequestDevCoins(t.Context(), common.Address{0xaa}, big.NewInt(7))
		if err == nil || !strings.Contains(err.Error(), "has not paid") {
			t.Errorf("got the error %v, want that the node has not paid", err)
		}
	})
}
