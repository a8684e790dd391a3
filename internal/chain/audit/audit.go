// Package audit works out every bill again from the chain's logs. It shares no
// arithmetic with the contracts: it uses exact fractions, and the equations as
// docs/settlement.md gives them.
package audit

import (
	"context"
	"fmt"
	"math/big"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/results"
)

// Row is one member's bill for one day, as the chain has it.
type Row struct {
	Date   chain.Date
	Member string
	results.DayBill
}

// Finding is the result of an audit.
type Finding struct {
	Days        int
	Rows        []Row
	Differences []string
}

func (f *Finding) differ(format string, args ...any) {
	f.Differences = append(f.Differences, fmt.Sprintf(format, args...))
}

// Chain checks every settled day, and that the contract holds all balances.
func Chain(ctx context.Context, c *chain.Community) (*Finding, error) {
	if err := c.Check(ctx); err != nil {
		return nil, err
	}
	finding, follower := &Finding{}, c.Follow()
	follower.OnSettled = finding.Day
	if err := follower.Sync(ctx); err != nil {
		return nil, err
	}
	return finding, finding.checkFunds(ctx, follower)
}

// checkFunds reads again if a block came in between.
func (f *Finding) checkFunds(ctx context.Context, c *chain.Follower) error {
	for range 5 {
		before, err := c.Coins(ctx, c.Accounting.Address)
		total := new(big.Int)
		for number := 0; number <= len(c.View().Members) && err == nil; number++ {
			var balance int64
			balance, _, err = c.Balance(ctx, uint32(number))
			total.Add(total, chain.Wei(balance))
		}
		if err != nil || before.Cmp(total) >= 0 {
			return err
		}
	}
	f.differ("the accounting contract holds fewer coins than its balances add up to")
	return nil
}

// Day checks one settled day. A bill may be one unit from its exact value,
// because the contracts round so that the bills add up.
func (f *Finding) Day(v *chain.View, d *chain.Day) {
	f.Days++
	l := newLedger(d)
	near := func(what string, charged int64, exact *big.Rat) {
		if off := new(big.Rat).Sub(big.NewRat(charged, 1), exact); off.Abs(off).Cmp(big.NewRat(1_000_001, 1_000_000)) > 0 {
			f.differ("%s: %s is %s on the chain, and %s by the rules", d.Date, what, results.Money(charged), div(exact, whole(chain.MoneyUnits)).FloatString(6))
		}
	}
	var energy, fines int64
	for _, e := range d.Entries {
		member := v.Member(e.Member)
		exact := l.bill(e, int64(member.ConnectionW))
		near(fmt.Sprintf("the energy bill of %q", member.Name), e.Energy, exact.energy)
		near(fmt.Sprintf("the penalty of %q", member.Name), e.Penalty, exact.penalty)
		near(fmt.Sprintf("the reward of %q", member.Name), e.Reward, exact.reward)
		energy, fines = energy+e.Energy, fines+e.Penalty-e.Reward
		f.Rows = append(f.Rows, Row{d.Date, member.Name, results.DayBill{Energy: e.Energy, Penalty: e.Penalty, Reward: e.Reward}})
	}
	near("what the community owes the grid", d.Owed, l.owed)
	if energy != d.Owed || fines < 0 {
		f.differ("%s: the bills add up to %s and not to %s, or the rewards exceed the penalties", d.Date, results.Money(energy), results.Money(d.Owed))
	}
	for slot, planned := range d.Plan {
		if l.promised[slot] != planned {
			f.differ("%s: the baselines after cover add up to %d W in slot %d, and the plan is %d W", d.Date, l.promised[slot], slot, planned)
		}
	}
}
