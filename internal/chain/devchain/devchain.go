// Package devchain embeds a one-node geth chain that seals a block whenever it has a transaction. Whoever runs it is
// trusted by everyone.
package devchain

import (
	"errors"
	"fmt"
	"sync"

	"github.com/ethereum/go-ethereum/eth"
	"github.com/ethereum/go-ethereum/eth/catalyst"
	"github.com/ethereum/go-ethereum/eth/filters"
	"github.com/ethereum/go-ethereum/node"
	"github.com/ethereum/go-ethereum/rpc"
)

// Chain is a running chain.
type Chain struct {
	node    *node.Node
	backend *eth.Ethereum
	// beacon stands in for a consensus client, and makes a block when it is told to.
	beacon *catalyst.SimulatedBeacon

	// sealing is held while blocks are made, and while the chain is paused.
	sealing sync.Mutex
	stop    chan struct{}
	workers sync.WaitGroup
}

// Start opens the chain in config.Dir, or makes a new one.
func Start(config Config) (*Chain, error) {
	nodeConfig, err := config.nodeConfig()
	if err != nil {
		return nil, err
	}
	gethNode, err := node.New(nodeConfig)
	if err != nil {
		return nil, fmt.Errorf("opening the chain: %w", err)
	}

	c := &Chain{node: gethNode, stop: make(chan struct{})}
	if err := c.start(config); err != nil {
		return nil, errors.Join(fmt.Errorf("starting the chain: %w", err), gethNode.Close())
	}
	return c, nil
}

func (c *Chain) start(config Config) error {
	var err error
	c.backend, err = eth.New(c.node, config.ethConfig())
	if err != nil {
		return err
	}

	// Queries for logs are a service of their own in geth.
	logFilters := filters.NewFilterSystem(c.backend.APIBackend, filters.Config{})
	c.node.RegisterAPIs([]rpc.API{{Namespace: "eth", Service: filters.NewFilterAPI(logFilters)}})
	if err := c.node.Start(); err != nil {
		return err
	}

	const noFixedPeriod = 0
	c.beacon, err = catalyst.NewSimulatedBeacon(noFixedPeriod, config.Faucet, c.backend)
	if err != nil {
		return err
	}

	// A block after the genesis lets geth finish indexing, and answer for receipts.
	if c.backend.BlockChain().CurrentBlock().Number.Sign() == 0 {
		c.beacon.Commit()
	}
	c.sealOnDemand()
	return nil
}

// Attach connects to the chain inside this process.
func (c *Chain) Attach() *rpc.Client {
	return c.node.Attach()
}

// URL is where JSON-RPC is served, if Config.Listen is set.
func (c *Chain) URL() string {
	return c.node.HTTPEndpoint()
}

// Close stops the chain.
func (c *Chain) Close() error {
	close(c.stop)
	c.workers.Wait()
	return c.node.Close()
}
