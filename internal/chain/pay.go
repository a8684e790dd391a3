package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"math/big"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/rpc"
)

// paymentBatch is the number of waiting transactions that geth's pool promises to keep for each sender.
const paymentBatch = 16

// A development node gets ten seconds to put the coins that it was asked for in a block.
const (
	devCoinsLooks = 100
	devCoinsPause = 100 * time.Millisecond
)

// Pay sends coins. Paying nothing to oneself moves an idle chain's clock on.
func (c *Client) Pay(ctx context.Context, key *ecdsa.PrivateKey, to common.Address, wei *big.Int) error {
	_, err := c.Send(ctx, key, &to, wei, nil)
	return err
}

// PayEach sends the same coins to many accounts, without waiting for a block after each.
func (c *Client) PayEach(ctx context.Context, key *ecdsa.PrivateKey, accounts []common.Address, wei *big.Int) error {
	lock := c.senderLock(Address(key))
	lock.Lock()
	defer lock.Unlock()

	for batch := range slices.Chunk(accounts, paymentBatch) {
		if err := c.payBatch(ctx, key, batch, wei); err != nil {
			return err
		}
	}
	return nil
}

// payBatch makes one transaction for each account, with consecutive nonces and with the first one's gas and fees.
func (c *Client) payBatch(ctx context.Context, key *ecdsa.PrivateKey, accounts []common.Address, wei *big.Int) error {
	paymentTo := func(i int) ethereum.CallMsg {
		return ethereum.CallMsg{From: Address(key), To: &accounts[i], Value: wei}
	}
	unsigned, err := c.draft(ctx, paymentTo(0))
	if err != nil {
		return err
	}

	deliveries := make([]*delivery, len(accounts))
	for i := range accounts {
		unsigned.To = &accounts[i]
		deliveries[i], err = c.dispatch(ctx, key, unsigned)
		if err != nil {
			return err
		}
		unsigned.Nonce++
	}

	var displaced []int
	for i, d := range deliveries {
		_, err := d.await(ctx)
		if errors.Is(err, errNonceTaken) {
			displaced = append(displaced, i)
		} else if err != nil {
			return err
		}
	}
	for _, i := range displaced {
		if _, err := c.sendLocked(ctx, key, paymentTo(i)); err != nil {
			return err
		}
	}
	return nil
}

// RequestDevCoins asks a development node, such as geth --dev or anvil, for coins, and waits a while for them.
func (c *Client) RequestDevCoins(ctx context.Context, to common.Address, wei *big.Int) error {
	err := c.do(ctx, func(ctx context.Context, node *ethclient.Client) error {
		return grantDevCoins(ctx, node.Client(), to, (*hexutil.Big)(wei))
	})
	if err != nil {
		return err
	}

	for range devCoinsLooks {
		coins, err := c.Coins(ctx, to)
		if err != nil {
			return err
		}
		if coins.Cmp(wei) >= 0 {
			return nil
		}
		time.Sleep(devCoinsPause)
	}
	return errors.New("the node has not paid the coins that it was asked for")
}

// grantDevCoins tries anvil's way, which sets a balance, and then geth's, which pays from an account of the node.
func grantDevCoins(ctx context.Context, node *rpc.Client, to common.Address, wei *hexutil.Big) error {
	err := node.CallContext(ctx, nil, "anvil_setBalance", to, wei)
	if err == nil {
		return nil
	}

	var unlocked []common.Address
	err = node.CallContext(ctx, &unlocked, "eth_accounts")
	if err != nil || len(unlocked) == 0 {
		return errors.Join(err, ethereum.NotFound)
	}
	payment := map[string]any{"from": unlocked[0], "to": to, "value": wei}
	return node.CallContext(ctx, nil, "eth_sendTransaction", payment)
}
