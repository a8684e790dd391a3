package audit

import (
	"context"
	"errors"
	"fmt"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
)

// fundsAttempts is how often the funds are read before a difference counts. They take many calls, and a block that
// comes in between can make them look wrong.
const fundsAttempts = 5

// checkFunds holds each member's money against its deposits, withdrawals and bills, and the sum of all balances against
// what the contract holds.
func (f *Finding) checkFunds(ctx context.Context, follower *chain.Follower) error {
	var differences []string
	for range fundsAttempts {
		if err := follower.Sync(ctx); err != nil {
			return err
		}
		var err error
		differences, err = compareFunds(ctx, follower.Community, follower.View().Members)
		if err != nil || differences == nil {
			return err
		}
	}
	f.Differences = append(f.Differences, differences...)
	return nil
}

func compareFunds(ctx context.Context, community *chain.Community, members []chain.Member) ([]string, error) {
	currency, currencyErr := community.Currency(ctx)
	balances, _, balanceErr := community.Balance(ctx, chain.OperatorNumber)
	if err := errors.Join(currencyErr, balanceErr); err != nil {
		return nil, err
	}

	var differences []string
	for _, member := range members {
		balance, debt, balanceErr := community.Balance(ctx, member.Number)
		held, heldErr := community.Held(ctx, member.Number)
		if err := errors.Join(balanceErr, heldErr); err != nil {
			return nil, err
		}
		balances += balance
		if balance-debt != member.Worth || held != member.Held {
			differences = append(differences, fmt.Sprintf("%q has %s, of which %s is held; by the logs it is %s and %s",
				member.Name, results.Money(balance-debt), results.Money(held),
				results.Money(member.Worth), results.Money(member.Held)))
		}
	}

	holdings, err := currency.Holdings(ctx, community.Accounting.Address)
	if err != nil {
		return nil, err
	}
	needed, _ := currency.Units(balances)
	if holdings.Cmp(needed) < 0 {
		differences = append(differences, "the accounting contract holds fewer coins than its balances add up to")
	}
	return differences, nil
}
