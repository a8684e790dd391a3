package chain

import (
	"context"
	"crypto/ecdsa"
	"fmt"
	"math/big"
	"slices"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/ethclient"
)

// Contract is deployed code. Its methods are called by their Solidity names.
type Contract struct {
	Address common.Address
	code    *Code
	client  *Client
}

func (c *Client) contractAt(address common.Address, code *Code) Contract {
	return Contract{Address: address, code: code, client: c}
}

// Deploy creates a contract. args are those of its constructor.
func (c *Client) Deploy(ctx context.Context, key *ecdsa.PrivateKey, code *Code, args ...any) (Contract, error) {
	const constructor = ""
	packedArgs, err := code.Pack(constructor, args...)
	if err != nil {
		return Contract{}, err
	}

	receipt, err := c.Send(ctx, key, nil, nil, slices.Concat(code.Bytecode, packedArgs))
	if err != nil {
		return Contract{}, fmt.Errorf("deploying a contract: %w", err)
	}
	return c.contractAt(receipt.ContractAddress, code), nil
}

// Send calls a method in a transaction, and waits until that is in a block.
func (c Contract) Send(ctx context.Context, key *ecdsa.PrivateKey, method string, args ...any) error {
	return c.sendWithCoins(ctx, key, nil, method, args...)
}

// sendWithCoins is Send for a payable method.
func (c Contract) sendWithCoins(
	ctx context.Context, key *ecdsa.PrivateKey, wei *big.Int, method string, args ...any,
) error {
	data, err := c.code.Pack(method, args...)
	if err != nil {
		return fmt.Errorf("%s: %w", method, err)
	}

	_, err = c.client.Send(ctx, key, &c.Address, wei, data)
	if err != nil {
		return fmt.Errorf("%s: %w", method, err)
	}
	return nil
}

// Read calls a view method at the latest block. If the method gives several values, T is a struct with a field for
// each.
func Read[T any](ctx context.Context, c Contract, method string, args ...any) (T, error) {
	var value T
	if err := c.readInto(ctx, &value, method, args...); err != nil {
		return value, fmt.Errorf("reading %s of %s: %w", method, c.Address, asRefusal(err))
	}
	return value, nil
}

func (c Contract) readInto(ctx context.Context, value any, method string, args ...any) error {
	data, err := c.code.Pack(method, args...)
	if err != nil {
		return err
	}

	result, err := ask(ctx, c.client, func(ctx context.Context, node *ethclient.Client) ([]byte, error) {
		return node.CallContract(ctx, ethereum.CallMsg{To: &c.Address, Data: data}, nil)
	})
	if err != nil {
		return err
	}
	return c.code.UnpackIntoInterface(value, method, result)
}
