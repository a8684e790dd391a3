// Package chain is the Go side of the contracts: a client for any EVM node,
// EIP-712 signatures, and a view of the community that is rebuilt from logs.
package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"math/big"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

const callTimeout = 30 * time.Second

// Client talks to one of several nodes of a chain, and moves on to the next
// when one does not answer. It is safe for concurrent use.
type Client struct {
	urls    []string
	mined   chan struct{} // wakes the Follower
	senders sync.Map      // account → *sync.Mutex

	lock    sync.Mutex
	current int
	node    *ethclient.Client
}

// Dial prepares a client for HTTP or WebSocket URLs. It connects when first used.
func Dial(urls ...string) (*Client, error) {
	for _, text := range urls {
		if u, err := url.Parse(text); err != nil || u.Host == "" || !slices.Contains([]string{"http", "https", "ws", "wss"}, u.Scheme) {
			return nil, input.Errorf("", 0, "a node's URL must look like http://127.0.0.1:8545 or ws://127.0.0.1:8545")
		}
	}
	if len(urls) == 0 {
		return nil, input.Errorf("", 0, "no node is given: set --rpc")
	}
	return &Client{urls: urls, mined: make(chan struct{}, 1)}, nil
}

// Attach uses a node in this process.
func Attach(node *rpc.Client) *Client {
	return &Client{node: ethclient.NewClient(node), mined: make(chan struct{}, 1)}
}

// Close ends the connection.
func (c *Client) Close() {
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.node != nil {
		c.node.Close()
	}
}

func (c *Client) connect(ctx context.Context, failed *ethclient.Client) (node *ethclient.Client, err error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	if failed != nil && failed == c.node && len(c.urls) > 0 {
		c.node.Close()
		c.node, c.current = nil, (c.current+1)%len(c.urls)
	}
	if c.node == nil {
		if c.node, err = ethclient.DialContext(ctx, c.urls[c.current]); err != nil {
			c.current = (c.current + 1) % len(c.urls)
		}
	}
	return c.node, err
}

// ask tries each node once. An answer that is an error is still an answer.
func ask[T any](ctx context.Context, c *Client, question func(context.Context, *ethclient.Client) (T, error)) (answer T, err error) {
	var node *ethclient.Client
	for range len(c.urls) + 1 {
		limited, cancel := context.WithTimeout(ctx, callTimeout)
		if node, err = c.connect(limited, node); err == nil {
			answer, err = question(limited, node)
		}
		cancel()
		var answered rpc.Error
		if err == nil || errors.Is(err, ethereum.NotFound) || errors.As(err, &answered) || ctx.Err() != nil {
			break
		}
	}
	// A URL may hold an access token.
	if unreachable := (*url.Error)(nil); errors.As(err, &unreachable) {
		err = fmt.Errorf("no node answers: %w", unreachable.Err)
	}
	return answer, err
}

// Head is the latest block's header.
func (c *Client) Head(ctx context.Context) (*types.Header, error) { return c.header(ctx, nil) }

func (c *Client) header(ctx context.Context, number *big.Int) (*types.Header, error) {
	return ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (*types.Header, error) {
		return n.HeaderByNumber(ctx, number)
	})
}

// ID is the chain's ID.
func (c *Client) ID(ctx context.Context) (*big.Int, error) {
	return ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (*big.Int, error) { return n.ChainID(ctx) })
}

// Coins is an account's wei.
func (c *Client) Coins(ctx context.Context, account common.Address) (*big.Int, error) {
	return ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (*big.Int, error) {
		return n.BalanceAt(ctx, account, nil)
	})
}

// Usage counts the transactions and gas in the blocks after one, up to another.
func (c *Client) Usage(ctx context.Context, after, upTo uint64) (transactions int, gas uint64, err error) {
	for number := after + 1; number <= upTo; number++ {
		block, err := ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (*types.Block, error) {
			return n.BlockByNumber(ctx, new(big.Int).SetUint64(number))
		})
		if err != nil {
			return 0, 0, err
		}
		transactions, gas = transactions+len(block.Transactions()), gas+block.GasUsed()
	}
	return transactions, gas, nil
}

// Address is a key's account.
func Address(key *ecdsa.PrivateKey) common.Address { return crypto.PubkeyToAddress(key.PublicKey) }
