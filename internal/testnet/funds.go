package testnet

import (
	"context"
	"fmt"
	"math/big"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
)

// anvilChainID is the default ID of the development node anvil.
const anvilChainID = 31337

// devCoinsFactor asks a development node for far more than is needed, so that the operator's own gas is covered too.
const devCoinsFactor = 100

// Funds are what the operator gives each new member.
func (o OperatorSettings) Funds() operator.Funds {
	return operator.Funds{
		Deposit: chain.ToMoney(o.Deposit),
		Gas:     chain.ToMoney(o.Gas),
	}
}

// EnsureFunds makes sure that the operator's account can fund so many members, and the operator itself like one more.
// On a development chain, it asks the node for the coins that it lacks.
func (f *Folder) EnsureFunds(ctx context.Context, client *chain.Client, members int) error {
	parties := int64(members + 1)
	funds := f.Operator.Funds()
	if f.Operator.Token != "" {
		if err := f.checkTokens(ctx, client, parties); err != nil {
			return err
		}
		funds.Deposit = 0
	}
	neededWei := new(big.Int).Mul(chain.Wei(funds.Deposit+funds.Gas), big.NewInt(parties))

	heldWei, err := client.Coins(ctx, f.Account)
	if err != nil {
		return err
	}
	if heldWei.Cmp(neededWei) >= 0 {
		return nil
	}

	if isDevChain(ctx, client) {
		wantedWei := new(big.Int).Mul(neededWei, big.NewInt(devCoinsFactor))
		if err := client.RequestDevCoins(ctx, f.Account, wantedWei); err == nil {
			return nil
		}
	}

	neededCoins := float64(parties) * chain.ToCoins(funds.Deposit+funds.Gas)
	return fmt.Errorf(
		"the operator's account %s needs %g coins for gas and deposits: fund it, or lower deposit and gas in %s",
		f.Account, neededCoins, f.Path(SettingsFile))
}

// checkTokens makes sure that the operator's account holds the deposits of so many parties.
func (f *Folder) checkTokens(ctx context.Context, client *chain.Client, parties int64) error {
	currency, err := client.CurrencyOf(ctx, common.HexToAddress(f.Operator.Token))
	if err != nil {
		return input.Errorf(f.Path(SettingsFile), 0, "%v", err)
	}
	each, isExact := currency.Units(f.Operator.Funds().Deposit)
	if !isExact {
		return input.Errorf(f.Path(SettingsFile), 0, "deposit has more than the token's %d decimals", currency.Decimals)
	}

	held, err := currency.Holdings(ctx, f.Account)
	if err != nil {
		return err
	}
	if held.Cmp(each.Mul(each, big.NewInt(parties))) < 0 {
		return fmt.Errorf("the operator's account %s needs %g tokens for deposits: fund it, or lower deposit in %s",
			f.Account, float64(parties)*f.Operator.Deposit, f.Path(SettingsFile))
	}
	return nil
}

func isDevChain(ctx context.Context, client *chain.Client) bool {
	id, err := client.ID(ctx)
	if err != nil {
		return false
	}
	return id.Int64() == devchain.ID || id.Int64() == anvilChainID
}
