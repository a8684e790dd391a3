package chain_test

import (
	"math/big"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func deployWithToken(t *testing.T, decimals uint8, fee int64) *chaintest.Community {
	node := chaintest.NewNode(t)
	rules := chaintest.WideRules()
	rules.Token = node.NewToken(t, decimals, fee)
	return node.DeployUnder(t, rules, 1, operator.Funds{})
}

// The bill of 0.2468 is finer than the token.
func TestTokenIsPaidInAndOutInItsOwnDecimals(t *testing.T) {
	ctx := t.Context()
	c := deployWithToken(t, 2, 0)
	testkit.OK(c.Deposit(ctx, c.Accounts[theOperator], chain.MoneyUnits, 1))
	c.Settle(chaintest.PlainDay(today), chaintest.Kept(1234))

	wantAvailable(t, c, 1, 75*cent)
	wantRefusal(t, "NotWholeUnits", c.Withdraw(1, cent/2))
	testkit.OK(c.Withdraw(1, 75*cent))

	currency := testkit.Must(c.Currency(ctx))
	held := testkit.Must(currency.Holdings(ctx, chain.Address(c.Accounts[1])))
	if held.Cmp(big.NewInt(75)) != 0 {
		t.Errorf("the member was paid %v hundredths of the token, want 75", held)
	}
	wantCleanAudit(t, c)
}

func TestDepositSaysWhyATokenCannotPay(t *testing.T) {
	c := deployWithToken(t, 2, 0)
	for want, err := range map[string]error{
		"only 2 decimals":  c.Deposit(t.Context(), c.Accounts[theOperator], cent/2, 1),
		"holds too little": c.Deposit(t.Context(), c.Accounts[1], cent, 1),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestTokenThatTakesAFeeIsRefused(t *testing.T) {
	c := deployWithToken(t, 6, 1)
	wantRefusal(t, "WrongPayment", c.Deposit(t.Context(), c.Accounts[theOperator], chain.MoneyUnits, 1))
}

func TestDepositOfCoinsMustBringThem(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})
	wantRefusal(t, "WrongPayment", c.Call(1, c.Accounting, "deposit", []uint32{1}, uint64(cent)))
}
