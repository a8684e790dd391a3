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
	"strings"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/params"
	"github.com/ethereum/go-ethereum/rpc"

	"github.com/gridmoot/gridmoot/internal/input"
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
		if u, err := url.Parse(text); err != nil || u.Host == "" || !strings.Contains(" http https ws wss ", " "+u.Scheme+" ") {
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

// Send makes a transaction and waits until it is in a block. One that would
// revert is not sent, and gives a Refusal. A nil to deploys data.
func (c *Client) Send(ctx context.Context, key *ecdsa.PrivateKey, to *common.Address, wei *big.Int, data []byte) (*types.Receipt, error) {
	serial, _ := c.senders.LoadOrStore(Address(key), new(sync.Mutex))
	serial.(*sync.Mutex).Lock()
	defer serial.(*sync.Mutex).Unlock()
	tx, err := ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (*types.Transaction, error) {
		return prepare(ctx, n, key, ethereum.CallMsg{From: Address(key), To: to, Value: wei, Data: data})
	})
	if err != nil {
		return nil, explain(err)
	}
	receipt, err := c.deliver(ctx, tx)
	if err != nil {
		return nil, err
	}
	select {
	case c.mined <- struct{}{}:
	default:
	}
	if receipt.Status != types.ReceiptStatusSuccessful {
		return nil, Refusal("Reverted")
	}
	return receipt, nil
}

func prepare(ctx context.Context, n *ethclient.Client, key *ecdsa.PrivateKey, call ethereum.CallMsg) (*types.Transaction, error) {
	gas, err := n.EstimateGas(ctx, call)
	if err != nil {
		return nil, err
	}
	id, idErr := n.ChainID(ctx)
	nonce, nonceErr := n.PendingNonceAt(ctx, call.From)
	tip, tipErr := n.SuggestGasTipCap(ctx)
	head, headErr := n.HeaderByNumber(ctx, nil)
	if err := errors.Join(idErr, nonceErr, tipErr, headErr); err != nil {
		return nil, err
	}
	most := new(big.Int).Set(tip)
	if head.BaseFee != nil {
		most.Add(most, new(big.Int).Mul(head.BaseFee, big.NewInt(3)))
	}
	return types.SignNewTx(key, types.LatestSignerForChainID(id), &types.DynamicFeeTx{
		ChainID: id, Nonce: nonce, GasTipCap: tip, GasFeeCap: most, To: call.To, Value: call.Value, Data: call.Data,
		Gas: max(gas, min(gas+gas/4, params.MaxTxGas, head.GasLimit-head.GasLimit/100)),
	})
}

// deliver sends tx again every second, in case the node has restarted.
func (c *Client) deliver(ctx context.Context, tx *types.Transaction) (*types.Receipt, error) {
	var sent time.Time
	for pause, refusals := time.Millisecond, 0; ; pause = min(pause+pause/2, 250*time.Millisecond) {
		if time.Since(sent) > time.Second {
			_, err := ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (any, error) { return nil, n.SendTransaction(ctx, tx) })
			if refused := rpc.Error(nil); errors.As(err, &refused) && !strings.Contains(err.Error(), "already") {
				if refusals++; sent.IsZero() || refusals > 3 {
					return nil, fmt.Errorf("the node refused a transaction: %w", err)
				}
			}
			sent = time.Now()
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
		receipt, err := ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (*types.Receipt, error) {
			return n.TransactionReceipt(ctx, tx.Hash())
		})
		if err == nil {
			return receipt, nil
		}
	}
}

// Pay sends coins. Paying nothing to oneself moves an idle chain's clock on.
func (c *Client) Pay(ctx context.Context, key *ecdsa.PrivateKey, to common.Address, wei *big.Int) error {
	_, err := c.Send(ctx, key, &to, wei, nil)
	return err
}

// PayEach sends the same coins to many accounts, without waiting for each block.
func (c *Client) PayEach(ctx context.Context, key *ecdsa.PrivateKey, accounts []common.Address, wei *big.Int) error {
	const poolSlots = 16 // what geth's pool promises to each sender
	for batch := range slices.Chunk(accounts, poolSlots) {
		var last *types.Transaction
		_, err := ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (any, error) {
			first, err := prepare(ctx, n, key, ethereum.CallMsg{From: Address(key), To: &batch[0], Value: wei})
			for i := 0; i < len(batch) && err == nil; i++ {
				last, err = types.SignNewTx(key, types.LatestSignerForChainID(first.ChainId()), &types.DynamicFeeTx{
					ChainID: first.ChainId(), Nonce: first.Nonce() + uint64(i), GasTipCap: first.GasTipCap(), GasFeeCap: first.GasFeeCap(),
					Gas: first.Gas(), To: &batch[i], Value: wei,
				})
				if err == nil && i < len(batch)-1 {
					err = n.SendTransaction(ctx, last)
				}
			}
			return nil, err
		})
		if err == nil {
			_, err = c.deliver(ctx, last)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
