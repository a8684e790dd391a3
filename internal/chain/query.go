package chain

import (
	"context"
	"math/big"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
)

// Head is the latest block's header.
func (c *Client) Head(ctx context.Context) (*types.Header, error) {
	return ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*types.Header, error) {
		return node.HeaderByNumber(ctx, nil)
	})
}

// ID is the chain's ID.
func (c *Client) ID(ctx context.Context) (*big.Int, error) {
	return ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*big.Int, error) {
		return node.ChainID(ctx)
	})
}

// Coins is what an account holds, in wei.
func (c *Client) Coins(ctx context.Context, account common.Address) (*big.Int, error) {
	return ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*big.Int, error) {
		return node.BalanceAt(ctx, account, nil)
	})
}

// Usage counts the transactions and the gas in the blocks after one, up to and including another.
func (c *Client) Usage(ctx context.Context, after, upTo uint64) (transactions int, gas uint64, err error) {
	for number := after + 1; number <= upTo; number++ {
		block, err := ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*types.Block, error) {
			return node.BlockByNumber(ctx, new(big.Int).SetUint64(number))
		})
		if err != nil {
			return 0, 0, err
		}
		transactions += len(block.Transactions())
		gas += block.GasUsed()
	}
	return transactions, gas, nil
}

// nonceAt is the number of an account's transactions up to a block. A node that lacks the block gives an error.
func (c *Client) nonceAt(ctx context.Context, account common.Address, block uint64) (uint64, error) {
	return ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (uint64, error) {
		return node.NonceAt(ctx, account, new(big.Int).SetUint64(block))
	})
}

// pendingNonce also counts the transactions that the node holds for later blocks.
func (c *Client) pendingNonce(ctx context.Context, account common.Address) (uint64, error) {
	return ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (uint64, error) {
		return node.PendingNonceAt(ctx, account)
	})
}

func (c *Client) hasCode(ctx context.Context, address common.Address) (bool, error) {
	code, err := ask(ctx, c, func(ctx context.Context, node *ethclient.Client) ([]byte, error) {
		return node.CodeAt(ctx, address, nil)
	})
	return len(code) > 0, err
}
