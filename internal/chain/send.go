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

const (
	// gasMarginDivisor adds a quarter to the gas estimate, because the state can change before the transaction runs.
	gasMarginDivisor = 4
	// blockMarginDivisor keeps that margin a hundredth below the block's gas limit, which drifts from block to block.
	blockMarginDivisor = 100
	// maxDrafts is how often a call is made afresh, because another process with the same key has taken its nonce.
	maxDrafts = 5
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
	return c.sendLocked(ctx, key, call)
}

// sendLocked is Send for a caller that holds the sender's lock.
func (c *Client) sendLocked(ctx context.Context, key *ecdsa.PrivateKey, call ethereum.CallMsg) (*types.Receipt, error) {
	for range maxDrafts {
		unsigned, err := c.draft(ctx, call)
		if err != nil {
			return nil, asRefusal(err)
		}
		d, err := c.dispatch(ctx, key, unsigned)
		if err != nil {
			return nil, err
		}

		receipt, err := d.await(ctx)
		switch {
		case errors.Is(err, errNonceTaken):
			continue
		case err != nil:
			return nil, err
		}
		c.wakeFollower()
		if receipt.Status != types.ReceiptStatusSuccessful {
			return nil, revertedInBlock
		}
		return receipt, nil
	}
	return nil, errNonceTaken
}

func (c *Client) senderLock(account common.Address) *sync.Mutex {
	lock, _ := c.senderLocks.LoadOrStore(account, new(sync.Mutex))
	return lock.(*sync.Mutex)
}

func (c *Client) wakeFollower() {
	select {
	case c.wake <- struct{}{}:
	default: // it has been woken already
	}
}

// draft is a transaction that has not been signed.
type draft struct {
	types.DynamicFeeTx
	// block was the latest when the draft was made, so the transaction can only be in a later one.
	block uint64
}

// draft asks for a call's gas, nonce and fees. It fails if the call would revert. Each is a request of its own, so that
// a provider's limit on requests does not start them all again.
func (c *Client) draft(ctx context.Context, call ethereum.CallMsg) (draft, error) {
	estimate, err := ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (uint64, error) {
		return node.EstimateGas(ctx, call)
	})
	if err != nil {
		return draft{}, err
	}
	chainID, err := c.signingChainID(ctx)
	if err != nil {
		return draft{}, err
	}
	going, head, err := c.goingFees(ctx)
	if err != nil {
		return draft{}, err
	}
	nonce, err := c.pendingNonce(ctx, call.From)
	if err != nil {
		return draft{}, err
	}

	unsigned := types.DynamicFeeTx{
		ChainID:   chainID,
		Nonce:     nonce,
		GasTipCap: going.tip,
		GasFeeCap: going.most,
		Gas:       gasWithMargin(estimate, head.GasLimit),
		To:        call.To,
		Value:     call.Value,
		Data:      call.Data,
	}
	return draft{DynamicFeeTx: unsigned, block: head.Number.Uint64()}, nil
}

// signingChainID is the community's, or the node's while none is bound.
func (c *Client) signingChainID(ctx context.Context) (*big.Int, error) {
	bound := c.chainID.Load()
	if bound == 0 {
		return c.ID(ctx)
	}
	return new(big.Int).SetUint64(bound), nil
}

// gasWithMargin adds as much of the margin as a transaction and a block can hold.
func gasWithMargin(estimate, blockLimit uint64) uint64 {
	wanted := estimate + estimate/gasMarginDivisor
	allowed := min(params.MaxTxGas, blockLimit-blockLimit/blockMarginDivisor)
	return max(estimate, min(wanted, allowed))
}

func signTransaction(key *ecdsa.PrivateKey, unsigned types.DynamicFeeTx) (*types.Transaction, error) {
	return types.SignNewTx(key, types.LatestSignerForChainID(unsigned.ChainID), &unsigned)
}
