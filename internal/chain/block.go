package chain

import (
	"context"
	"errors"
	"fmt"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
)

// errLate means that a node lacks something that the chain is known to have. Behind one URL there can be many nodes,
// so the next request may find it.
var errLate = errors.New("the node is behind")

// blockID names a block. The hash is the node's, as the block may be of a newer fork than this code can hash.
type blockID struct {
	Number hexutil.Uint64 `json:"number"`
	Hash   common.Hash    `json:"hash"`
}

// block is the part of a block that the client reads.
type block struct {
	blockID
	ParentHash common.Hash `json:"parentHash"`
	// LogsBloom is a filter that holds the address of each of the block's logs, and may seem to hold others.
	LogsBloom    types.Bloom   `json:"logsBloom"`
	Transactions []common.Hash `json:"transactions"`
}

func (b blockID) number() uint64 {
	return uint64(b.Number)
}

func (b block) parent() blockID {
	return blockID{Number: b.Number - 1, Hash: b.ParentHash}
}

// blockAt reads a block that is known to exist, by its number.
func (c *Client) blockAt(ctx context.Context, number uint64) (block, error) {
	return c.readBlock(ctx, "eth_getBlockByNumber", hexutil.Uint64(number))
}

// blockWith reads a block that is known to exist, by its hash.
func (c *Client) blockWith(ctx context.Context, hash common.Hash) (block, error) {
	return c.readBlock(ctx, "eth_getBlockByHash", hash)
}

func (c *Client) readBlock(ctx context.Context, method string, key any) (block, error) {
	c.reads.Add(1)
	var found block
	err := c.do(ctx, blockRequest(&found, method, key))
	if errors.Is(err, ethereum.NotFound) {
		return block{}, fmt.Errorf("%w: it lacks block %v", errLate, key)
	}
	return found, err
}

func blockRequest(into *block, method string, key any) request {
	return func(ctx context.Context, node *ethclient.Client) error {
		const wholeTransactions = false
		*into = block{}
		err := node.Client().CallContext(ctx, into, method, key, wholeTransactions)
		if err == nil && into.Hash == (common.Hash{}) {
			return ethereum.NotFound
		}
		return err
	}
}
