package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"math/big"
	"sync"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/params"
)

// What a transaction offers to pay.
const (
	// baseFeeMargin keeps a transaction valid while the base fee grows to three times its present value.
	baseFeeMargin = 3
	// gasMarginDivisor adds a quarter to the gas estimate, because the state can change before the transaction runs.
	gasMarginDivisor = 4
	// blockMarginDivisor keeps that margin a hundredth below the block's gas limit, which drifts from block to block.
	blockMarginDivisor = 100
)

// Send makes a transaction and waits until it is in a block. One that would revert is not sent, and gives a Refusal.
// If to is nil, data is deployed as a contract.
func (c *Client) Send(
	ctx context.Context, key *ecdsa.PrivateKey, to *common.Address, wei *big.Int, data []byte,
) (*types.Receipt, error) {
	call := ethereum.CallMsg{From: Address(key), To: to, Value: wei, Data: data}
	lock := c.senderLock(call.From)
	lock.Lock()
	defer lock.Unlock()

	tx, err := ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*types.Transaction, error) {
		unsigned, err := draft(ctx, node, call)
		if err != nil {
			return nil, err
		}
		return signTransaction(key, unsigned)
	})
	if err != nil {
		return nil, asRefusal(err)
	}

	receipts, err := c.deliver(ctx, tx)
	if err != nil {
		return nil, err
	}
	c.wakeFollower()
	if receipts[0].Status != types.ReceiptStatusSuccessful {
		return nil, revertedInBlock
	}
	return receipts[0], nil
}

func (c *Client) senderLock(account common.Address) *sync.Mutex {
	lock, _ := c.senderLocks.LoadOrStore(account, new(sync.Mutex))
	return lock.(*sync.Mutex)
}

func (c *Client) wakeFollower() {
	select {
	case c.mined <- struct{}{}:
	default: // it has been woken already
	}
}

// draft asks a node for a call's gas, nonce and fees. It fails if the call would revert.
func draft(ctx context.Context, node *ethclient.Client, call ethereum.CallMsg) (*types.DynamicFeeTx, error) {
	estimate, err := node.EstimateGas(ctx, call)
	if err != nil {
		return nil, err
	}

	chainID, chainIDErr := node.ChainID(ctx)
	nonce, nonceErr := node.PendingNonceAt(ctx, call.From)
	tip, tipErr := node.SuggestGasTipCap(ctx)
	head, headErr := node.HeaderByNumber(ctx, nil)
	if err := errors.Join(chainIDErr, nonceErr, tipErr, headErr); err != nil {
		return nil, err
	}

	return &types.DynamicFeeTx{
		ChainID:   chainID,
		Nonce:     nonce,
		GasTipCap: tip,
		GasFeeCap: feeCap(tip, head.BaseFee),
		Gas:       gasWithMargin(estimate, head.GasLimit),
		To:        call.To,
		Value:     call.Value,
		Data:      call.Data,
	}, nil
}

// feeCap is the most that a transaction pays for a unit of gas. baseFee is nil on a chain that has none.
func feeCap(tip, baseFee *big.Int) *big.Int {
	most := new(big.Int)
	if baseFee != nil {
		most.Mul(baseFee, big.NewInt(baseFeeMargin))
	}
	return most.Add(most, tip)
}

// gasWithMargin adds as much of the margin as a transaction and a block can hold.
func gasWithMargin(estimate, blockLimit uint64) uint64 {
	wanted := estimate + estimate/gasMarginDivisor
	allowed := min(params.MaxTxGas, blockLimit-blockLimit/blockMarginDivisor)
	return max(estimate, min(wanted, allowed))
}

func signTransaction(key *ecdsa.PrivateKey, unsigned *types.DynamicFeeTx) (*types.Transaction, error) {
	return types.SignNewTx(key, types.LatestSignerForChainID(unsigned.ChainID), unsigned)
}
