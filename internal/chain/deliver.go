package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
	"golang.org/x/time/rate"
)

// The pauses between looks for a receipt, and between reviews of a transaction that has none, grow by half each time.
// They start short for a chain that seals at once, and end long enough for a provider that limits requests.
const (
	firstReceiptPause = time.Millisecond
	maxReceiptPause   = time.Second
	firstReviewPause  = time.Second
	maxReviewPause    = 5 * time.Second
)

// errNonceTaken means that a block holds another transaction with the same nonce, so this one can never take effect.
var errNonceTaken = errors.New("another process keeps sending transactions with the same key")

// delivery is a transaction on its way into a block. All of its versions have one nonce, so at most one takes effect.
// What has become of it is judged by that nonce and by receipts, and never by a node's wording.
type delivery struct {
	client   *Client
	key      *ecdsa.PrivateKey
	unsigned types.DynamicFeeTx
	// versions differ only in their fees, which rise.
	versions []*types.Transaction

	// absentUpTo is a block up to which no version is on the chain.
	absentUpTo uint64
	// pushedAt and pushedAtBlock are when it was first offered, or last given a push.
	pushedAt      time.Time
	pushedAtBlock uint64
	// cancelling are the fees of the last try to cancel earlier transactions. They are nil before the first.
	cancelling fees

	// mayHaveArrived tells that a node has taken a version, or that its answer was lost.
	mayHaveArrived bool
	// refusedSince is zero unless all offers since then were refused.
	refusedSince time.Time
	waitWarning  rate.Sometimes
}

// dispatch signs a transaction, and hands it to the node in use.
func (c *Client) dispatch(ctx context.Context, key *ecdsa.PrivateKey, unsigned draft) (*delivery, error) {
	tx, err := signTransaction(key, unsigned.DynamicFeeTx)
	if err != nil {
		return nil, err
	}
	d := &delivery{
		client:        c,
		key:           key,
		unsigned:      unsigned.DynamicFeeTx,
		versions:      []*types.Transaction{tx},
		absentUpTo:    unsigned.block,
		pushedAt:      time.Now(),
		pushedAtBlock: unsigned.block,
		waitWarning:   rate.Sometimes{Interval: warnEvery},
	}

	// A first refusal proves nothing. geth's pool learns of a block a moment late, and until then an account that was
	// funded in it looks empty. A refusal that lasts is reported by a review.
	_ = c.do(ctx, d.offering(tx))
	return d, nil
}

// offering is the request that hands over a version.
func (d *delivery) offering(tx *types.Transaction) request {
	return func(ctx context.Context, node *ethclient.Client) error {
		err := node.SendTransaction(ctx, tx)
		if !isNodeError(err) {
			d.mayHaveArrived = true
		}
		return err
	}
}

func (d *delivery) newest() *types.Transaction {
	return d.versions[len(d.versions)-1]
}

// await blocks until a version is in a block. It waits through any outage.
func (d *delivery) await(ctx context.Context) (*types.Receipt, error) {
	receiptPause := firstReceiptPause
	reviewPause := firstReviewPause
	reviewAt := time.Now().Add(reviewPause)
	for {
		receipt, err := d.client.receipt(ctx, d.newest())
		if err == nil {
			return receipt, nil
		}

		if time.Now().After(reviewAt) {
			if err := d.review(ctx); err != nil {
				return nil, err
			}
			reviewPause = min(reviewPause+reviewPause/2, maxReviewPause)
			reviewAt = time.Now().Add(reviewPause)
			receiptPause = min(receiptPause, briskPause)
		}

		if err := sleep(ctx, receiptPause); err != nil {
			return nil, err
		}
		receiptPause = min(receiptPause+receiptPause/2, maxReceiptPause)
	}
}

// findInBlocks looks for the version that has used the nonce by a head, and leaves only that one. Receipts can be late,
// so only the blocks themselves prove that there is none.
func (d *delivery) findInBlocks(ctx context.Context, head uint64) error {
	for _, version := range d.versions {
		if _, err := d.client.receipt(ctx, version); err == nil {
			d.versions = []*types.Transaction{version}
			return nil
		}
	}

	for d.absentUpTo < head {
		b, err := d.client.blockAt(ctx, d.absentUpTo+1)
		if err != nil {
			return err
		}
		for _, version := range d.versions {
			if slices.Contains(b.Transactions, version.Hash()) {
				d.versions = []*types.Transaction{version}
				return nil
			}
		}
		d.absentUpTo++
	}
	return errNonceTaken
}

// receipt is that of a transaction whose effects can be read.
func (c *Client) receipt(ctx context.Context, tx *types.Transaction) (*types.Receipt, error) {
	receipt, err := ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (*types.Receipt, error) {
		return node.TransactionReceipt(ctx, tx.Hash())
	})
	if err != nil {
		return nil, err
	}

	// geth can show a receipt just before its block becomes the latest.
	latest, err := ask(ctx, c, func(ctx context.Context, node *ethclient.Client) (uint64, error) {
		return node.BlockNumber(ctx)
	})
	if err != nil || receipt.BlockNumber == nil || latest < receipt.BlockNumber.Uint64() {
		return nil, ethereum.NotFound
	}
	c.heads.saw(receipt.BlockNumber.Uint64())
	return receipt, nil
}
