package operator_test

import (
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestAdmitFundsOnlyTheNewMembersAndTheOperator(t *testing.T) {
	ctx := t.Context()
	c := chaintest.NewNode(t).Deploy(t, 2, operator.Funds{Deposit: 100})
	c.AddMember(operator.Funds{Deposit: 7, Gas: 3})

	for party, want := range map[uint32]int64{chain.OperatorNumber: 107, 1: 100, 2: 100, 3: 7} {
		balance, _, err := c.Balance(ctx, party)
		if err != nil || balance != want {
			t.Errorf("party %d has the balance %d (%v), want %d", party, balance, err, want)
		}
	}
	for member, want := range map[uint32]int64{1: operator.GasMoney, 2: operator.GasMoney, 3: 3} {
		wei := testkit.Must(c.Coins(ctx, chain.Address(c.Accounts[member])))
		if wei.Cmp(chain.Wei(want)) != 0 {
			t.Errorf("member %d has %v wei for gas, want %v", member, wei, chain.Wei(want))
		}
	}
}

func TestDeployFixesTheReserve(t *testing.T) {
	rules := chaintest.WideRules()
	rules.Reserve = 30
	c := chaintest.NewNode(t).DeployUnder(t, rules, 1, operator.Funds{Deposit: 100})

	available := testkit.Must(chain.Read[*big.Int](t.Context(), c.Accounting, "available", uint32(1)))
	if available.Int64() != 70 {
		t.Errorf("of a deposit of 100 with a reserve of 30, %v can be withdrawn", available)
	}
}

func TestScheduleFillsInTheClock(t *testing.T) {
	type times struct {
		opensAt, startsAt    int64
		slotMillis, patience uint32
	}
	tests := []struct {
		name  string
		clock operator.Clock
		want  times
	}{
		{name: "no clock", clock: operator.Clock{Patience: time.Minute}, want: times{patience: 60}},
		{
			name: "a fast clock, whose patience is rounded up",
			clock: operator.Clock{
				Opens:      time.Unix(1000, 0),
				Starts:     time.Unix(1050, 0),
				SlotLength: 1250 * time.Millisecond,
				Patience:   2100 * time.Millisecond,
			},
			want: times{opensAt: 1000, startsAt: 1050, slotMillis: 1250, patience: 3},
		},
	}

	node := chaintest.NewNode(t)
	c := node.Deploy(t, 1, operator.Funds{})
	day := chaintest.PlainDay(chaintest.Today)
	for _, test := range tests {
		testkit.OK(operator.Schedule(t.Context(), c.Community, node.Faucet, day, test.clock))

		terms := c.Day(day.Date).Terms
		got := times{
			opensAt:    terms.OpensAt.Int64(),
			startsAt:   terms.StartsAt.Int64(),
			slotMillis: terms.SlotMillis,
			patience:   terms.Patience,
		}
		if got != test.want {
			t.Errorf("%s: the chain has %+v, want %+v", test.name, got, test.want)
		}
	}
}

func TestScheduleNamesTheLimitThatADayPasses(t *testing.T) {
	node := chaintest.NewNode(t)
	c := node.Deploy(t, 1, operator.Funds{})
	day := chaintest.PlainDay(chaintest.Today)
	day.Terms.PenaltyPrice = chaintest.WideRules().Limits.Penalty + 1

	err := operator.Schedule(t.Context(), c.Community, node.Faucet, day, operator.Clock{Patience: time.Minute})
	if err == nil || !strings.Contains(err.Error(), "the penalty of 2025-01-15 is beyond the limits") {
		t.Errorf("got the error %v, want one that names the penalty", err)
	}
}

func TestAdmitNamesAnApplicantThatHasNotConsented(t *testing.T) {
	node := chaintest.NewNode(t)
	c := node.Deploy(t, 1, operator.Funds{})
	applicant := c.NewApplicant()
	applicant.DailyLoss++

	err := operator.Admit(t.Context(), c.Community, node.Faucet, operator.Funds{}, []chain.Applicant{applicant})
	if !input.IsBad(err) || !strings.Contains(err.Error(), `"house2" has not signed`) {
		t.Errorf("got the error %v, want bad input that names house2", err)
	}
}

func TestLimitsComeBackFromTheirUnits(t *testing.T) {
	limits := *chaintest.WideRules().Limits
	read := operator.LimitsFrom(limits)
	if read.Check() != nil || read.OnChain() != limits {
		t.Errorf("%+v came back as %+v, with the error %v", limits, read.OnChain(), read.Check())
	}
}

// storedDeployment is the format of version 1, which folders in the field hold.
const storedDeployment = `{
  "version": 1,
  "chain_id": 1337,
  "block": 7,
  "registry": "0x0000000000000000000000000000000000000001",
  "planning": "0x0000000000000000000000000000000000000002",
  "monitoring": "0x0000000000000000000000000000000000000003",
  "accounting": "0x0000000000000000000000000000000000000004"
}
`

func TestDeploymentFileKeepsItsFormat(t *testing.T) {
	deployment := chain.Deployment{
		Version:    1,
		ChainID:    1337,
		Block:      7,
		Registry:   common.HexToAddress("1"),
		Planning:   common.HexToAddress("2"),
		Monitoring: common.HexToAddress("3"),
		Accounting: common.HexToAddress("4"),
	}

	path := filepath.Join(t.TempDir(), operator.DeploymentFile)
	testkit.OK(operator.WriteDeployment(path, deployment))
	written := string(testkit.Must(os.ReadFile(path)))
	if written != storedDeployment {
		t.Errorf("wrote\n%s\nwant\n%s", written, storedDeployment)
	}

	read, err := operator.ReadDeployment(path)
	if err != nil || read != deployment {
		t.Errorf("read %+v with the error %v, want %+v", read, err, deployment)
	}
}

func TestReadDeploymentRefusesAnotherVersion(t *testing.T) {
	_, err := operator.ReadDeployment(testkit.Write(t, operator.DeploymentFile, `{"version": 3}`))
	if !input.IsBad(err) {
		t.Errorf("got the error %v, want bad input", err)
	}
}
