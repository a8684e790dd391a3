package chain_test

import (
	"bytes"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// The worked example of docs/settlement.md: in the last slot the band is 1 kW, and the total is 4 kW over.
func TestVersion1FinesTheWorkedExample(t *testing.T) {
	c := chaintest.NewNode(t).DeployVersion1(t, 3, operator.Funds{Deposit: chain.MoneyUnits})
	day := chaintest.PlainDay(today)
	day.Terms.BandShare = 0.1 * chain.ShareUnits

	settled := c.Settle(day,
		chaintest.Conduct{BaselineW: flat(4000), UsedW: []int64{4000, 4000, 4000, 8000}},
		chaintest.Conduct{BaselineW: flat(3000), UsedW: []int64{3000, 3000, 3000, 5000}},
		chaintest.Conduct{BaselineW: flat(3000), UsedW: []int64{3000, 3000, 3000, 1000}},
	)

	wants := []struct{ penalty, reward int64 }{{penalty: 300_000}, {penalty: 150_000}, {reward: 75_000}}
	for i, want := range wants {
		got := settled.Entries[i]
		if got.Penalty != want.penalty || got.Reward != want.reward {
			t.Errorf("member %d has the penalty %d and the reward %d, want %+v", i+1, got.Penalty, got.Reward, want)
		}
	}
}

func TestVersion1ChargesMoreForSilenceThanForAnyStatement(t *testing.T) {
	const deposit = chain.MoneyUnits
	c := chaintest.NewNode(t).DeployVersion1(t, 2, operator.Funds{Deposit: deposit})

	silence := costToSecondMember(t, c, today, chaintest.Missing(2, flat(100)))
	most := costToSecondMember(t, c, today+1, c.Statement(today+1, 2, flat(connectionW)))
	least := costToSecondMember(t, c, today+2, c.Statement(today+2, 2, flat(-connectionW)))
	if silence <= max(most, least) {
		t.Errorf("silence costs %d, stating the most %d, and stating the least %d", silence, most, least)
	}

	balance, debt, err := c.Balance(t.Context(), 2)
	testkit.OK(err)
	wantDebt := silence + most + least - deposit
	if balance != 0 || debt != wantDebt {
		t.Errorf("a deposit that is too small left %d and a debt of %d, want 0 and %d", balance, debt, wantDebt)
	}

	finding := testkit.Must(audit.Chain(t.Context(), c.Community))
	if finding.Days != 3 || finding.Differences != nil {
		t.Errorf("the audit saw %d days and the differences %q, want 3 and none", finding.Days, finding.Differences)
	}
}

// costToSecondMember settles a day on which member 1 keeps its promise, and member 2 signs no baseline.
func costToSecondMember(t *testing.T, c *chaintest.Community, date chain.Date, second chain.Statement) int64 {
	t.Helper()
	c.Agree(impatientDay(date))
	testkit.OK(c.Commit(1, date, c.Baseline(date, 1, flat(1000))))
	c.Wait(2)
	testkit.OK(c.Seal(1, date))
	testkit.OK(c.File(1, date, c.Statement(date, 1, flat(1000))))
	c.Wait(5)
	testkit.OK(c.File(1, date, second))
	day := c.BillAll(date)

	if !slices.Equal(day.Plan, flat(1100)) {
		t.Errorf("%s: the plan of 1000 W and a fallback of 100 W is %v", date, day.Plan)
	}
	if day.Entries[0].Penalty != 0 {
		t.Errorf("%s: the member that kept its promise is fined %d", date, day.Entries[0].Penalty)
	}
	return day.Entries[1].Energy + day.Entries[1].Penalty
}

func TestVersion1PaysAHostilePayeeNoMoreThanItHas(t *testing.T) {
	const deposit = 7
	const payeeNumber uint32 = 2
	ctx := t.Context()
	node := chaintest.NewNode(t)
	c := node.DeployVersion1(t, 1, operator.Funds{Deposit: deposit})

	payee := testkit.Must(node.Client.Deploy(ctx, node.Faucet, hostilePayeeCode()))
	applicant := chain.Applicant{Account: payee.Address, Meter: payee.Address, ConnectionW: 1}
	testkit.OK(c.Admit(ctx, node.Faucet, []chain.Applicant{applicant}))
	testkit.OK(c.Deposit(ctx, node.Faucet, 5, payeeNumber))
	pullTwoUnits := func(refuse bool) error {
		return c.Call(theOperator, payee, "pull", c.Accounting.Address, payeeNumber, big.NewInt(2), refuse)
	}

	if pullTwoUnits(true) == nil {
		t.Error("a payment that the payee refused counted as made")
	}
	testkit.OK(pullTwoUnits(false))
	paidWei := testkit.Must(c.Coins(ctx, payee.Address))
	if paidWei.Cmp(chain.Wei(4)) != 0 {
		t.Errorf("asking again and again for 2 of its 5 units gave %v wei, want %v", paidWei, chain.Wei(4))
	}

	for _, party := range []uint32{theOperator, 1} {
		err := c.Call(party, c.Accounting, "withdraw", party, chain.Address(node.Faucet), big.NewInt(deposit))
		if err != nil {
			t.Errorf("party %d cannot withdraw its whole deposit: %v", party, err)
		}
	}
}

// hostilePayeeCode is a member that refuses its money, or asks for it again while it is being paid.
func hostilePayeeCode() *chain.Code {
	abiJSON := testkit.Must(os.ReadFile("testdata/HostilePayee.abi.json"))
	hex := testkit.Must(os.ReadFile("testdata/HostilePayee.bin"))
	return &chain.Code{
		ABI:      testkit.Must(abi.JSON(bytes.NewReader(abiJSON))),
		Bytecode: common.FromHex(strings.TrimSpace(string(hex))),
	}
}
