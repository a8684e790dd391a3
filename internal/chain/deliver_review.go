package chain

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/params"
)

const (
	// overdueBlocks is the number of blocks that may pass a transaction by before it is given a push.
	overdueBlocks = 3
	// maxBlindRaises bounds the raises on a chain that makes no blocks at all, where the fee is seldom the cause.
	maxBlindRaises = 3

	// A transaction that nodes keep refusing fails after brokePatience if the account cannot pay for it. Otherwise the
	// refusals may only mean that it is known. It then gets the time of a block, or of many if a node has taken it.
	brokePatience   = 3 * time.Second
	arrivedPatience = 5 * time.Minute

	// extraRaisesIfDenied about doubles the fees of the next try to cancel, as those to be beaten are not known.
	extraRaisesIfDenied = 2
)

// errRefused marks a refusal that has lasted.
var errRefused = errors.New("the node refused a transaction")

// review finds out why a transaction has no receipt, and does what helps. It fails only if waiting is of no use.
func (d *delivery) review(ctx context.Context) error {
	err := d.tend(ctx)
	if errors.Is(err, errNonceTaken) || errors.Is(err, errRefused) {
		return err
	}
	if err != nil && ctx.Err() == nil && time.Since(d.pushedAt) > d.client.waits.overdue {
		d.warnOfWait(err)
	}
	return nil
}

func (d *delivery) warnOfWait(cause error) {
	d.waitWarning.Do(func() {
		d.client.Log.Warn("a transaction is still waiting", "hash", d.newest().Hash(), "cause", cause)
	})
}

func (d *delivery) tend(ctx context.Context) error {
	c := d.client
	head, err := c.latest(ctx)
	if err != nil {
		return err
	}
	nextNonce, err := c.nonceAt(ctx, Address(d.key), head.number())
	if err != nil {
		return err
	}
	if nextNonce > d.unsigned.Nonce {
		return d.findInBlocks(ctx, head.number())
	}
	// A reorganisation can also take the head down.
	d.absentUpTo = head.number()

	going, header, err := c.goingFees(ctx)
	if err != nil {
		return err
	}
	isPassedBy := head.number() >= d.pushedAtBlock+overdueBlocks
	isOverdue := time.Since(d.pushedAt) > c.waits.overdue
	isBlocked := nextNonce < d.unsigned.Nonce
	switch {
	case isBlocked && (isPassedBy || isOverdue || !d.isPending(ctx, nextNonce)):
		err = d.cancelEarlier(ctx, nextNonce, going, head.number())
	case isBlocked:
		// The earlier transaction may only be waiting for the next block.
	case feesOf(d.newest()).isOutbid(going, header), isPassedBy, isOverdue && len(d.versions) <= maxBlindRaises:
		err = d.raiseFees(going, head.number())
	case isOverdue:
		err = errors.New("the chain makes no blocks")
	}
	if err != nil {
		d.warnOfWait(err)
	}
	return d.offerAgain(ctx)
}

func (d *delivery) errAtFeeLimit() error {
	return fmt.Errorf("its fee cannot be raised within the limit of %g gwei; see max_fee_gwei in settings.json",
		toGwei(d.client.MaxFeeWei))
}

// raiseFees adds a version that pays more.
func (d *delivery) raiseFees(going fees, head uint64) error {
	next, hasRoom := feesOf(d.newest()).raised(going, d.client.MaxFeeWei)
	if !hasRoom {
		return d.errAtFeeLimit()
	}
	unsigned := d.unsigned
	unsigned.GasTipCap = next.tip
	unsigned.GasFeeCap = next.most
	tx, err := signTransaction(d.key, unsigned)
	if err != nil {
		return err
	}

	d.versions = append(d.versions, tx)
	d.pushedAt = time.Now()
	d.pushedAtBlock = head
	d.client.Log.Warn("replacing a waiting transaction at a higher fee", "nonce", unsigned.Nonce,
		"tip_gwei", toGwei(next.tip), "fee_gwei", toGwei(next.most), "limit_gwei", toGwei(d.client.MaxFeeWei))
	return nil
}

// cancelEarlier replaces the key's earlier transactions, from a nonce on, by payments of nothing. They were left by a
// process that has died or given up, or lost in a reorganisation. A process that is still waiting for one sees its
// nonce taken, and makes its call afresh.
func (d *delivery) cancelEarlier(ctx context.Context, first uint64, going fees, head uint64) error {
	if d.cancelling.tip == nil {
		d.cancelling = going
	}
	next, hasRoom := d.cancelling.raised(going, d.client.MaxFeeWei)
	if !hasRoom {
		return fmt.Errorf("an earlier transaction of the key blocks it, and %w", d.errAtFeeLimit())
	}
	d.cancelling = next
	d.client.Log.Warn("an earlier transaction blocks the key; replacing it with an empty one at a higher fee",
		"nonce", first, "tip_gwei", toGwei(next.tip), "fee_gwei", toGwei(next.most),
		"limit_gwei", toGwei(d.client.MaxFeeWei))

	for nonce := first; nonce < min(d.unsigned.Nonce, first+paymentBatch); nonce++ {
		if err := d.cancel(ctx, nonce); err != nil {
			for range extraRaisesIfDenied {
				d.cancelling = fees{tip: raise(d.cancelling.tip), most: raise(d.cancelling.most)}
			}
			return fmt.Errorf("an earlier transaction of the key blocks it: %w", err)
		}
	}
	d.pushedAt = time.Now()
	d.pushedAtBlock = head
	return nil
}

func (d *delivery) cancel(ctx context.Context, nonce uint64) error {
	tx, err := signTransaction(d.key, types.DynamicFeeTx{
		ChainID:   d.unsigned.ChainID,
		Nonce:     nonce,
		GasTipCap: d.cancelling.tip,
		GasFeeCap: d.cancelling.most,
		Gas:       params.TxGas,
		To:        new(Address(d.key)),
		Value:     new(big.Int),
	})
	if err != nil {
		return err
	}
	return d.client.doOnAll(ctx, func(ctx context.Context, node *ethclient.Client) error {
		return node.SendTransaction(ctx, tx)
	})
}

// offerAgain covers a node that was not ready, has restarted, or passes nothing on. It reports a refusal that lasts.
func (d *delivery) offerAgain(ctx context.Context) error {
	refusal := d.client.doOnAll(ctx, d.offering(d.newest()))
	if !isNodeError(refusal) || isThrottled(refusal) || d.isPending(ctx, d.unsigned.Nonce) {
		d.refusedSince = time.Time{}
		return nil
	}

	if d.refusedSince.IsZero() {
		d.refusedSince = time.Now()
	}
	refusedFor := time.Since(d.refusedSince)
	switch {
	case !d.mayHaveArrived && refusedFor > brokePatience && d.isUnaffordable(ctx):
		return fmt.Errorf("%w: %w", errRefused, refusal)
	case refusedFor > arrivedPatience, !d.mayHaveArrived && refusedFor > d.client.waits.overdue:
		return fmt.Errorf("%w, though %s may still take effect: %w", errRefused, d.newest().Hash(), refusal)
	}
	return nil
}

func (d *delivery) isUnaffordable(ctx context.Context) bool {
	wei, err := d.client.Coins(ctx, Address(d.key))
	return err == nil && wei.Cmp(d.versions[0].Cost()) < 0
}

// isPending tells whether the node holds a transaction of the key with a nonce, or cannot say.
func (d *delivery) isPending(ctx context.Context, nonce uint64) bool {
	next, err := d.client.pendingNonce(ctx, Address(d.key))
	return err != nil || next > nonce
}

// doOnAll makes a request of every node. It succeeds if one of them serves it.
func (c *Client) doOnAll(ctx context.Context, r request) error {
	var failure error
	isServed := false
	for _, n := range c.nodes {
		err := n.do(ctx, quickTimeout, c.chainID.Load(), r)
		isServed = isServed || err == nil
		if weight(err) > weight(failure) {
			failure = err
		}
	}
	if isServed {
		return nil
	}
	return failure
}
