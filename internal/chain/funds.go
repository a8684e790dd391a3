package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
)

// tokenCode is the part of ERC-20 that deposits need. The result of approve is left out, as some tokens give none.
var tokenCode = mustParseABI(`[
	{"type": "function", "name": "approve", "inputs": [{"type": "address"}, {"type": "uint256"}]},
	{"type": "function", "name": "balanceOf", "inputs": [{"type": "address"}], "outputs": [{"type": "uint256"}]},
	{"type": "function", "name": "decimals", "outputs": [{"type": "uint8"}]}
]`)

func mustParseABI(text string) *Code {
	parsed, err := abi.JSON(strings.NewReader(text))
	if err != nil {
		panic(err) // the text is compiled in, and every test loads it
	}
	return &Code{ABI: parsed}
}

// coinDecimals is that of the chain's own coin.
const coinDecimals = 18

// Currency is what deposits are in.
type Currency struct {
	// Token is 0 for the chain's coin.
	Token    common.Address
	Decimals uint8
	client   *Client
}

// CurrencyOf looks a token up. The address 0 stands for the chain's coin.
func (c *Client) CurrencyOf(ctx context.Context, token common.Address) (Currency, error) {
	currency := Currency{Token: token, Decimals: coinDecimals, client: c}
	if currency.isCoin() {
		return currency, nil
	}

	var err error
	currency.Decimals, err = Read[uint8](ctx, currency.contract(), "decimals")
	if err != nil {
		return Currency{}, fmt.Errorf("%s is no ERC-20 token with decimals: %w", token, err)
	}
	return currency, nil
}

func (c Currency) isCoin() bool {
	return c.Token == common.Address{}
}

func (c Currency) contract() Contract {
	return c.client.contractAt(c.Token, tokenCode)
}

// Units is money in the currency's smallest unit, rounded down. isExact is false if the currency has too few decimals.
func (c Currency) Units(money int64) (units *big.Int, isExact bool) {
	perWhole := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(c.Decimals)), nil)
	scaled := new(big.Int).Mul(big.NewInt(money), perWhole)
	units, rest := new(big.Int).QuoRem(scaled, big.NewInt(MoneyUnits), new(big.Int))
	return units, rest.Sign() == 0
}

// Holdings is what an account holds, in the currency's smallest unit.
func (c Currency) Holdings(ctx context.Context, account common.Address) (*big.Int, error) {
	if c.isCoin() {
		return c.client.Coins(ctx, account)
	}
	return Read[*big.Int](ctx, c.contract(), "balanceOf", account)
}

// Currency is that of the community's deposits.
func (c *Community) Currency(ctx context.Context) (Currency, error) {
	if c.Deployment.IsVersion1() {
		return c.CurrencyOf(ctx, common.Address{})
	}
	token, err := Read[common.Address](ctx, c.Accounting, "TOKEN")
	if err != nil {
		return Currency{}, err
	}
	return c.CurrencyOf(ctx, token)
}

// Deposit pays the same money into the balance of each of some members, which may include OperatorNumber.
func (c *Community) Deposit(ctx context.Context, payer *ecdsa.PrivateKey, money int64, members ...uint32) error {
	currency, err := c.Currency(ctx)
	if err != nil {
		return err
	}
	each, isExact := currency.Units(money)
	if !isExact {
		return fmt.Errorf("the token has only %d decimals, so %g cannot be paid", currency.Decimals, ToCoins(money))
	}

	for batch := range slices.Chunk(members, membersPerTransaction) {
		units := new(big.Int).Mul(each, big.NewInt(int64(len(batch))))
		switch {
		case c.Deployment.IsVersion1():
			err = c.Accounting.sendWithCoins(ctx, payer, units, "deposit", batch)
		case currency.isCoin():
			err = c.Accounting.sendWithCoins(ctx, payer, units, "deposit", batch, uint64(money))
		default:
			err = c.depositTokens(ctx, payer, currency, units, money, batch)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// depositTokens approves no more than the deposit takes.
func (c *Community) depositTokens(
	ctx context.Context, payer *ecdsa.PrivateKey, currency Currency, units *big.Int, money int64, members []uint32,
) error {
	held, err := currency.Holdings(ctx, Address(payer))
	if err != nil {
		return err
	}
	if held.Cmp(units) < 0 {
		return fmt.Errorf("%s holds too little of the token %s", Address(payer), currency.Token)
	}
	if err := currency.contract().Send(ctx, payer, "approve", c.Accounting.Address, units); err != nil {
		return err
	}
	return c.Accounting.Send(ctx, payer, "deposit", members, uint64(money))
}

// Balance is the money that a member or the operator holds, and what a member owes the operator. A negative debt is
// what the operator owes the member.
func (c *Community) Balance(ctx context.Context, member uint32) (balance, debt int64, err error) {
	balance, balanceErr := c.readMoney(ctx, "balanceOf", member)
	debt, debtErr := c.readMoney(ctx, "debtOf", member)
	return balance, debt, errors.Join(balanceErr, debtErr)
}

// Held is the part of a balance that cannot be withdrawn until days are final.
func (c *Community) Held(ctx context.Context, member uint32) (int64, error) {
	if c.Deployment.IsVersion1() {
		return 0, nil
	}
	return c.readMoney(ctx, "heldOf", member)
}

func (c *Community) readMoney(ctx context.Context, method string, member uint32) (int64, error) {
	money, err := Read[*big.Int](ctx, c.Accounting, method, member)
	if err != nil {
		return 0, err
	}
	return money.Int64(), nil
}
