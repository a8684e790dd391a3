// Package audit checks a community's settled days. It works out every bill again from the chain's logs, by the rules
// of package billing, and lists whatever differs from what the contracts charged.
package audit

import (
	"context"
	"fmt"
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
)

// fundsAttempts is how often the funds are read before a shortfall counts. They take many calls, and a block that
// comes in between can make them look short.
const fundsAttempts = 5

// Row is one member's bill for one day, as the chain has it.
type Row struct {
	Date   chain.Date
	Member string
	results.DayBill
}

// Finding is the result of an audit.
type Finding struct {
	// Days counts the settled days, and Rows are their bills.
	Days int
	Rows []Row
	// Differences has a sentence for each thing that is wrong.
	Differences []string
}

func (f *Finding) addDifference(format string, args ...any) {
	f.Differences = append(f.Differences, fmt.Sprintf(format, args...))
}

// Chain checks every settled day, and that the accounting contract holds the coins of all balances.
func Chain(ctx context.Context, community *chain.Community) (*Finding, error) {
	if err := community.Check(ctx); err != nil {
		return nil, err
	}

	finding := &Finding{}
	follower := community.Follow()
	follower.OnSettled = finding.checkDay
	if err := follower.Sync(ctx); err != nil {
		return nil, err
	}

	if err := finding.checkFunds(ctx, community, len(follower.View().Members)); err != nil {
		return nil, err
	}
	return finding, nil
}

func (f *Finding) checkFunds(ctx context.Context, community *chain.Community, members int) error {
	for range fundsAttempts {
		heldWei, err := community.Coins(ctx, community.Accounting.Address)
		if err != nil {
			return err
		}
		balancesWei, err := sumBalances(ctx, community, members)
		if err != nil {
			return err
		}
		if heldWei.Cmp(balancesWei) >= 0 {
			return nil
		}
	}
	f.addDifference("the accounting contract holds fewer coins than its balances add up to")
	return nil
}

// sumBalances adds up the balances of the operator and of all members, in wei.
func sumBalances(ctx context.Context, community *chain.Community, members int) (*big.Int, error) {
	total := new(big.Int)
	for number := chain.OperatorNumber; number <= uint32(members); number++ {
		balance, _, err := community.Balance(ctx, number)
		if err != nil {
			return nil, err
		}
		total.Add(total, chain.Wei(balance))
	}
	return total, nil
}
