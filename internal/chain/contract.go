package chain

import (
	"bytes"
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/ethclient"

	"github.com/gridmoot/gridmoot/contracts"
)

// Code is a compiled contract.
type Code struct {
	abi.ABI
	Bytecode []byte
}

func embedded(name string) *Code {
	text, textErr := contracts.Build.ReadFile("build/" + name + ".abi.json")
	hex, hexErr := contracts.Build.ReadFile("build/" + name + ".bin")
	parsed, parseErr := abi.JSON(bytes.NewReader(text))
	if err := errors.Join(textErr, hexErr, parseErr); err != nil {
		panic(err) // the files are compiled in, and every test loads them
	}
	return &Code{parsed, common.FromHex(strings.TrimSpace(string(hex)))}
}

var registryCode, planningCode, monitoringCode, accountingCode = embedded("Registry"), embedded("Planning"), embedded("Monitoring"), embedded("Accounting")

// Refusal is the name of the error with which a contract reverted.
type Refusal string

func (r Refusal) Error() string { return "the contract refused: " + string(r) }

// TooEarly means that the chain's clock has not reached a time or a deadline.
const TooEarly Refusal = "TooEarly"

func explain(err error) error {
	data, reverted := ethclient.RevertErrorData(err)
	for _, code := range []*Code{registryCode, planningCode, monitoringCode, accountingCode} {
		if reverted && len(data) >= 4 {
			if known, unknown := code.ErrorByID([4]byte(data)); unknown == nil {
				return Refusal(known.Name)
			}
		}
	}
	return err
}

// Contract is deployed code.
type Contract struct {
	Address common.Address
	code    *Code
	client  *Client
}

// Deploy creates a contract.
func (c *Client) Deploy(ctx context.Context, key *ecdsa.PrivateKey, code *Code, args ...any) (Contract, error) {
	packed, err := code.Pack("", args...)
	if err != nil {
		return Contract{}, err
	}
	receipt, err := c.Send(ctx, key, nil, nil, append(bytes.Clone(code.Bytecode), packed...))
	if err != nil {
		return Contract{}, fmt.Errorf("deploying a contract: %w", err)
	}
	return Contract{receipt.ContractAddress, code, c}, nil
}

// Send calls a method in a transaction.
func (c Contract) Send(ctx context.Context, key *ecdsa.PrivateKey, method string, args ...any) error {
	return c.SendCoins(ctx, key, nil, method, args...)
}

// SendCoins is Send for a payable method.
func (c Contract) SendCoins(ctx context.Context, key *ecdsa.PrivateKey, wei *big.Int, method string, args ...any) error {
	data, err := c.code.Pack(method, args...)
	if err == nil {
		_, err = c.client.Send(ctx, key, &c.Address, wei, data)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", method, err)
	}
	return nil
}

// Read calls a view that gives one value.
func Read[T any](ctx context.Context, c Contract, method string, args ...any) (value T, err error) {
	data, err := c.code.Pack(method, args...)
	if err == nil {
		data, err = ask(ctx, c.client, func(ctx context.Context, n *ethclient.Client) ([]byte, error) {
			return n.CallContract(ctx, ethereum.CallMsg{To: &c.Address, Data: data}, nil)
		})
	}
	if err == nil {
		err = c.code.UnpackIntoInterface(&value, method, data)
	}
	if err != nil {
		return value, fmt.Errorf("reading %s of %s: %w", method, c.Address, explain(err))
	}
	return value, nil
}

// event is a decoded log. Numbers of any width are read as int64.
type event struct {
	name   string
	fields map[string]any
}

func (c Contract) decode(log types.Log) (event, error) {
	known, err := c.code.EventByID(log.Topics[0])
	if err != nil {
		return event{}, err
	}
	e := event{known.Name, map[string]any{}}
	var indexed abi.Arguments
	for _, argument := range known.Inputs {
		if argument.Indexed {
			indexed = append(indexed, argument)
		}
	}
	return e, errors.Join(known.Inputs.UnpackIntoMap(e.fields, log.Data), abi.ParseTopicsIntoMap(e.fields, indexed, log.Topics[1:]))
}

func field[T any](e event, name string) T { return *abi.ConvertType(e.fields[name], new(T)).(*T) }

func (e event) number(name string) uint32  { return field[uint32](e, name) }
func (e event) money(name string) int64    { return e.fields[name].(*big.Int).Int64() }
func (e event) profile(name string) []byte { return e.fields[name].([]byte) }
