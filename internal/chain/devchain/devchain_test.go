package devchain_test

import (
	"math/big"
	"os"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// A copy of a running chain's folder is what a kill leaves behind.
func TestKilledChainKeepsEverySealedBlock(t *testing.T) {
	key, payee, running, killed := testkit.Must(crypto.GenerateKey()), common.Address{1, 2, 3}, t.TempDir(), t.TempDir()
	start := func(dir string) (*devchain.Chain, *chain.Client) {
		node := testkit.Must(devchain.Start(devchain.Config{Dir: dir, Faucet: chain.Address(key)}))
		t.Cleanup(func() { testkit.OK(node.Close()) })
		return node, chain.Attach(node.Attach())
	}
	node, client := start(running)
	const payments = 3
	for range payments {
		testkit.OK(client.Pay(t.Context(), key, payee, big.NewInt(1)))
	}
	resume := node.Pause()
	err := os.CopyFS(killed, os.DirFS(running))
	resume()
	testkit.OK(err)

	_, client = start(killed)
	if coins := testkit.Must(client.Coins(t.Context(), payee)); coins.Int64() != payments {
		t.Errorf("%v of %d payments survived", coins, payments)
	}
}
