// Package devchain embeds a one-node geth chain that seals a block whenever it
// has a transaction. Whoever runs it is trusted by everyone.
package devchain

import (
	"errors"
	"fmt"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/rawdb"
	"github.com/ethereum/go-ethereum/eth"
	"github.com/ethereum/go-ethereum/eth/catalyst"
	"github.com/ethereum/go-ethereum/eth/ethconfig"
	"github.com/ethereum/go-ethereum/eth/filters"
	"github.com/ethereum/go-ethereum/node"
	"github.com/ethereum/go-ethereum/p2p"
	"github.com/ethereum/go-ethereum/rpc"
)

const gasLimit = 60_000_000

// Config describes a chain.
type Config struct {
	// Dir holds the chain's data. If it is empty, the chain lives in memory.
	Dir string
	// Faucet owns all coins of a new chain.
	Faucet common.Address
	// Listen is the host:port for JSON-RPC over HTTP and WebSocket, or empty.
	Listen string
}

// Chain is a running chain.
type Chain struct {
	stack   *node.Node
	sealing sync.Mutex
	stop    chan struct{}
	stopped sync.WaitGroup
}

// Start opens the chain in c.Dir, or makes a new one.
func Start(c Config) (*Chain, error) {
	nodeConfig := node.Config{Name: "gridmoot", DataDir: c.Dir, P2P: p2p.Config{NoDiscovery: true, NoDial: true}}
	if c.Listen != "" {
		host, port, err := net.SplitHostPort(c.Listen)
		if err == nil {
			nodeConfig.HTTPPort, err = strconv.Atoi(port)
		}
		if err != nil || host == "" {
			return nil, fmt.Errorf("%q is not an address such as 127.0.0.1:8545", c.Listen)
		}
		modules := []string{"eth", "net", "web3"}
		nodeConfig.HTTPHost, nodeConfig.HTTPModules, nodeConfig.HTTPTimeouts = host, modules, rpc.DefaultHTTPTimeouts
		nodeConfig.WSHost, nodeConfig.WSModules, nodeConfig.WSPort = host, modules, nodeConfig.HTTPPort
		if nodeConfig.HTTPVirtualHosts = []string{"localhost"}; host != "localhost" && !net.ParseIP(host).IsLoopback() {
			nodeConfig.HTTPVirtualHosts = []string{"*"}
		}
	}
	stack, err := node.New(&nodeConfig)
	if err != nil {
		return nil, fmt.Errorf("opening the chain: %w", err)
	}
	chain := &Chain{stack: stack, stop: make(chan struct{})}
	if err := chain.start(c); err != nil {
		return nil, errors.Join(fmt.Errorf("starting the chain: %w", err), stack.Close())
	}
	return chain, nil
}

func (c *Chain) start(config Config) error {
	settings := ethconfig.Defaults
	if !Exists(config.Dir) {
		settings.Genesis = core.DeveloperGenesisBlock(gasLimit, &config.Faucet)
		settings.Genesis.Config.BogotaTime = nil // gas at Osaka prices
	}
	settings.NetworkId, settings.SyncMode = 1337, ethconfig.FullSync
	settings.Miner.GasCeil, settings.Miner.GasPrice = gasLimit, big.NewInt(1)
	settings.TxPool.NoLocals, settings.TxPool.Journal, settings.BlobPool.Datadir = true, "", ""
	settings.LogNoHistory, settings.TransactionHistory = true, 0
	// Each block's state is written with the block, so a killed chain need not rewind.
	settings.StateScheme, settings.NoPruning, settings.SnapshotCache = rawdb.HashScheme, true, 0
	settings.DatabaseCache, settings.TrieCleanCache, settings.TrieDirtyCache = 32, 16, 0
	backend, err := eth.New(c.stack, &settings)
	if err != nil {
		return err
	}
	c.stack.RegisterAPIs([]rpc.API{{Namespace: "eth", Service: filters.NewFilterAPI(filters.NewFilterSystem(backend.APIBackend, filters.Config{}))}})
	if err := c.stack.Start(); err != nil {
		return err
	}
	beacon, err := catalyst.NewSimulatedBeacon(0, config.Faucet, backend)
	if err != nil {
		return err
	}
	// A block after the genesis lets geth finish indexing, and answer for receipts.
	if backend.BlockChain().CurrentBlock().Number.Sign() == 0 {
		beacon.Commit()
	}
	c.sealOnDemand(backend, beacon)
	return nil
}

// sealOnDemand uses two goroutines because sealing waits for the pool, which in
// turn waits for its subscribers.
func (c *Chain) sealOnDemand(backend *eth.Ethereum, beacon *catalyst.SimulatedBeacon) {
	pool, arrived, wanted := backend.TxPool(), make(chan core.NewTxsEvent, 64), make(chan struct{}, 1)
	subscription := pool.SubscribeTransactions(arrived, true)
	c.stopped.Go(func() {
		defer close(wanted)
		defer subscription.Unsubscribe()
		for {
			select {
			case <-c.stop:
				return
			case <-arrived:
			}
			select {
			case wanted <- struct{}{}:
			default:
			}
		}
	})
	c.stopped.Go(func() {
		for range wanted {
			c.sealing.Lock()
			for pool.Sync() == nil {
				if waiting, _ := pool.Stats(); waiting == 0 {
					break
				}
				block := backend.BlockChain().GetHeaderByHash(beacon.Commit())
				// geth keeps its last writes in memory, where a kill would lose them.
				if backend.ChainDb().SyncKeyValue() != nil || block == nil || block.GasUsed == 0 {
					break
				}
			}
			c.sealing.Unlock()
		}
	})
}

// Attach connects to the chain inside this process.
func (c *Chain) Attach() *rpc.Client { return c.stack.Attach() }

// URL is where JSON-RPC is served.
func (c *Chain) URL() string { return c.stack.HTTPEndpoint() }

// Pause stops sealing until resume is called, which must happen before Close.
func (c *Chain) Pause() (resume func()) {
	c.sealing.Lock()
	return c.sealing.Unlock
}

// Close stops the chain.
func (c *Chain) Close() error {
	close(c.stop)
	c.stopped.Wait()
	return c.stack.Close()
}

// Exists tells whether a folder holds a chain.
func Exists(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "gridmoot", "chaindata"))
	return dir != "" && err == nil
}
