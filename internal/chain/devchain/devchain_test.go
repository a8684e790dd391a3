package devchain_test

import (
	"math/big"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// A copy of a running chain's folder is what a kill leaves behind.
func TestKilledChainKeepsEverySealedBlock(t *testing.T) {
	const payments = 3
	payee := common.Address{1, 2, 3}
	runningDir := t.TempDir()
	running := chaintest.StartNode(t, chaintest.NewKey(), devchain.Config{Dir: runningDir})
	for range payments {
		testkit.OK(running.Client.Pay(t.Context(), running.Faucet, payee, big.NewInt(1)))
	}

	killedDir := t.TempDir()
	resume := running.Chain.Pause()
	err := os.CopyFS(killedDir, os.DirFS(runningDir))
	resume()
	testkit.OK(err)

	restarted := chaintest.StartNode(t, running.Faucet, devchain.Config{Dir: killedDir})
	wei := testkit.Must(restarted.Client.Coins(t.Context(), payee))
	if wei.Int64() != payments {
		t.Errorf("%v of %d payments survived", wei, payments)
	}
}

func TestExistsOnceAChainHasStartedInTheFolder(t *testing.T) {
	dir := t.TempDir()
	if devchain.Exists(dir) {
		t.Error("an empty folder passes for a chain")
	}
	chaintest.StartNode(t, chaintest.NewKey(), devchain.Config{Dir: dir})
	if !devchain.Exists(dir) {
		t.Error("a chain's folder is not recognised")
	}
}

func TestStartRefusesAnAddressThatIsNotHostAndPort(t *testing.T) {
	for _, listen := range []string{"8545", "127.0.0.1", "127.0.0.1:port"} {
		_, err := devchain.Start(devchain.Config{Listen: listen})
		if err == nil || !strings.Contains(err.Error(), "is not an address") {
			t.Errorf("%q gives the error %v, want that it is not an address", listen, err)
		}
	}
}

func TestNodeOnLoopbackAnswersOnlyToTheNameLocalhost(t *testing.T) {
	node := chaintest.StartNode(t, chaintest.NewKey(), devchain.Config{Listen: "127.0.0.1:0"})

	for name, want := range map[string]int{"localhost": http.StatusOK, "other.invalid": http.StatusForbidden} {
		body := strings.NewReader(`{"jsonrpc": "2.0", "id": 1, "method": "eth_chainId"}`)
		request := testkit.Must(http.NewRequestWithContext(t.Context(), http.MethodPost, node.Chain.URL(), body))
		request.Header.Set("Content-Type", "application/json")
		request.Host = name

		response, err := http.DefaultClient.Do(request)
		testkit.OK(err)
		testkit.OK(response.Body.Close())
		if response.StatusCode != want {
			t.Errorf("called %s, the node answers with the status %d, want %d", name, response.StatusCode, want)
		}
	}
}
