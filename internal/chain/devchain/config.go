package devchain

import (
	"fmt"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core"
	"github.com/ethereum/go-ethereum/core/rawdb"
	"github.com/ethereum/go-ethereum/eth/ethconfig"
	"github.com/ethereum/go-ethereum/node"
	"github.com/ethereum/go-ethereum/p2p"
	"github.com/ethereum/go-ethereum/rpc"
)

// ID is the chain's ID, which it shares with geth --dev.
const ID = 1337

const (
	// nodeName is also the name of geth's folder inside Config.Dir.
	nodeName = "gridmoot"
	// blockGasLimit has room for three transactions of the largest size that geth allows.
	blockGasLimit = 60_000_000
	// The caches are far below geth's defaults, which are sized for Ethereum's main chain.
	databaseCacheMiB = 32
	trieCacheMiB     = 16
)

// servedAPIs leave out those that manage or debug the node.
var servedAPIs = []string{"eth", "net", "web3"}

// Config describes a chain.
type Config struct {
	// Dir holds the chain's data. If it is empty, the chain lives in memory.
	Dir string
	// Faucet owns all coins of a new chain.
	Faucet common.Address
	// Listen is the host:port for JSON-RPC over HTTP and WebSocket. If it is empty, only Attach reaches the chain.
	Listen string
}

// Exists tells whether a folder holds a chain.
func Exists(dir string) bool {
	if dir == "" {
		return false
	}
	_, err := os.Stat(filepath.Join(dir, nodeName, "chaindata"))
	return err == nil
}

// nodeConfig says where geth keeps its data and whom it serves. It has no peers.
func (c Config) nodeConfig() (*node.Config, error) {
	config := &node.Config{
		Name:    nodeName,
		DataDir: c.Dir,
		P2P:     p2p.Config{NoDiscovery: true, NoDial: true},
	}
	if c.Listen == "" {
		return config, nil
	}

	host, portText, splitErr := net.SplitHostPort(c.Listen)
	port, portErr := strconv.Atoi(portText)
	if splitErr != nil || portErr != nil || host == "" {
		return nil, fmt.Errorf("%q is not an address such as 127.0.0.1:8545", c.Listen)
	}

	config.HTTPHost = host
	config.HTTPPort = port
	config.HTTPModules = servedAPIs
	config.HTTPTimeouts = rpc.DefaultHTTPTimeouts
	config.HTTPVirtualHosts = virtualHosts(host)
	config.WSHost = host
	config.WSPort = port
	config.WSModules = servedAPIs
	return config, nil
}

// virtualHosts are the names by which clients may call the node. On loopback that is only localhost, so that a web page
// cannot reach it by pointing its own name there. Elsewhere, the machine's names are not known.
func virtualHosts(host string) []string {
	if host == "localhost" || net.ParseIP(host).IsLoopback() {
		return []string{"localhost"}
	}
	return []string{"*"}
}

// ethConfig sets up the chain itself.
func (c Config) ethConfig() *ethconfig.Config {
	config := ethconfig.Defaults
	config.NetworkId = ID
	config.SyncMode = ethconfig.FullSync
	if !Exists(c.Dir) {
		config.Genesis = core.DeveloperGenesisBlock(blockGasLimit, &c.Faucet)
		config.Genesis.Config.BogotaTime = nil // gas stays at the prices of the Osaka fork
	}

	// Blocks keep their size, and take a transaction with any tip.
	config.Miner.GasCeil = blockGasLimit
	config.Miner.GasPrice = big.NewInt(1)

	// Waiting transactions are not stored, because clients send them again.
	config.TxPool.NoLocals = true
	config.TxPool.Journal = ""
	config.BlobPool.Datadir = ""

	// Logs are searched without an index, and every transaction can be found by its hash.
	config.LogNoHistory = true
	config.TransactionHistory = 0

	// Each block's state is written with the block, so a killed chain need not rewind.
	config.StateScheme = rawdb.HashScheme
	config.NoPruning = true
	config.SnapshotCache = 0
	config.TrieDirtyCache = 0

	config.DatabaseCache = databaseCacheMiB
	config.TrieCleanCache = trieCacheMiB
	return &config
}
