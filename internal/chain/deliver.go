package chain

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
)

// How a transaction is waited for.
const (
	// The pause between looks for a receipt starts short for a chain that seals at once, and grows by half each time.
	firstReceiptPause = time.Millisecond
	maxReceiptPause   = 250 * time.Millisecond
	// resendEvery covers a node that was not ready for a transaction, or has restarted and lost it.
	resendEvery = time.Second
	// maxResendRefusals allows for a node that refuses a copy because the original has just gone into a block.
	maxResendRefusals = 3
)

// deliver sends one account's signed transactions in the order of their nonces, and waits until all are in blocks.
// Only the same signed bytes are ever sent again, so nothing can take effect twice.
func (c *Client) deliver(ctx context.Context, transactions ...*types.Transaction) ([]*types.Receipt, error) {
	for _, tx := range transactions {
		// A first refusal proves nothing. geth's pool learns of a block a moment late, and until then an account that
		// was funded in it looks empty. And where an answer was lost, the next try can find its nonce used by itself.
		// A refusal that lasts is reported by awaitReceipt.
		_ = c.offer(ctx, tx)
	}

	var receipts []*types.Receipt
	for _, tx := range transactions {
		receipt, err := c.awaitReceipt(ctx, tx)
		if err != nil {
			return nil, err
		}
		receipts = append(receipts, receipt)
	}
	return receipts, nil
}

// awaitReceipt keeps sending a transaction until it is in a block. It waits through any outage.
func (c *Client) awaitReceipt(ctx context.Context, tx *types.Transaction) (*types.Receipt, error) {
	sentAt := time.Now()
	refusals := 0
	pause := firstReceiptPause
	for {
		receipt, err := c.receipt(ctx, tx)
		if err == nil {
			return receipt, nil
		}

		if time.Since(sentAt) > resendEvery {
			if err := c.offer(ctx, tx); err != nil {
				refusals++
				if refusals > maxResendRefusals {
					return nil, err
				}
			}
			sentAt = time.Now()
		}

		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
		pause = min(pause+pause/2, maxReceiptPause)
	}
}

// offer hands a transaction to a node. It fails only if the node refuses it, and not if no node answers or the node
// has it already.
func (c *Client) offer(ctx context.Context, tx *types.Transaction) error {
	err := c.do(ctx, func(ctx context.Context, node *ethclient.Client) error {
		return node.SendTransaction(ctx, tx)
	})
	if isNodeError(err) && !strings.Contains(err.Error(), "already") {
		return fmt.Errorf("the node refused a transaction: %w", err)
	}
	return nil
}

// receipt is that of a transaction whose effects can be read.
func (c *Client) receipt(ctx context.Context, tx *types.Transaction) (*types.Receipt, error) {
	return ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*types.Receipt, error) {
		receipt, err := node.TransactionReceipt(ctx, tx.Hash())
		if err != nil {
			return nil, err
		}

		// geth can show a receipt just before its block becomes the latest.
		latest, err := node.BlockNumber(ctx)
		if err != nil || latest < receipt.BlockNumber.Uint64() {
			return nil, ethereum.NotFound
		}
		return receipt, nil
	})
}
