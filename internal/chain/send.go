package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/params"
	"github.com/ethereum/go-ethereum/rpc"
)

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
			receipt, err := n.TransactionReceipt(ctx, tx.Hash())
			if err != nil {
				return nil, err
			}
			// geth can show a receipt just before its block becomes the latest.
			if head, err := n.BlockNumber(ctx); err != nil || head < receipt.BlockNumber.Uint64() {
				return nil, ethereum.NotFound
			}
			return receipt, nil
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

// Beg asks a development node, such as geth --dev or anvil, for coins.
func (c *Client) Beg(ctx context.Context, to common.Address, wei *big.Int) error {
	_, err := ask(ctx, c, func(ctx context.Context, n *ethclient.Client) (any, error) {
		node, amount := n.Client(), (*hexutil.Big)(wei)
		if node.CallContext(ctx, nil, "anvil_setBalance", to, amount) == nil {
			return nil, nil
		}
		var rich []common.Address
		if err := node.CallContext(ctx, &rich, "eth_accounts"); err != nil || len(rich) == 0 {
			return nil, errors.Join(err, ethereum.NotFound)
		}
		return nil, node.CallContext(ctx, nil, "eth_sendTransaction", map[string]any{"from": rich[0], "to": to, "value": amount})
	})
	for tries := 0; err == nil && tries < 100; tries++ {
		var coins *big.Int
		if coins, err = c.Coins(ctx, to); err == nil && coins.Cmp(wei) >= 0 {
			break
		}
		time.Sleep(100 * time.Millisecond)
	}
	return err
}
