// Package chaintest sets up real contracts on the embedded geth, for tests. A [Community] holds the keys of all
// parties, and takes a day through its phases one call at a time, with no agents.
//
// Methods that give an error are those that a test may expect to be refused. The others are set-up, and panic.
package chaintest

import (
	"crypto/ecdsa"
	"testing"

	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// NewKey makes a random key.
func NewKey() *ecdsa.PrivateKey {
	return testkit.Must(crypto.GenerateKey())
}

// Node is a chain that runs until its test ends.
type Node struct {
	Chain  *devchain.Chain
	Client *chain.Client
	// Faucet owns all coins of a new chain.
	Faucet *ecdsa.PrivateKey
}

// NewNode starts a chain in memory.
func NewNode(t testing.TB) *Node {
	return StartNode(t, NewKey(), devchain.Config{})
}

// StartNode starts a chain that may have a folder or listen on a port. It fills in the configuration's faucet.
func StartNode(t testing.TB, faucet *ecdsa.PrivateKey, config devchain.Config) *Node {
	config.Faucet = chain.Address(faucet)
	running := testkit.Must(devchain.Start(config))
	t.Cleanup(func() { testkit.OK(running.Close()) })
	return &Node{Chain: running, Client: chain.Attach(running.Attach()), Faucet: faucet}
}
