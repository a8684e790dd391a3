package chain_test

import (
	"math"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const today, tomorrow uint32 = 20250115, 20250116

func TestContractsRefuse(t *testing.T) {
	client, owner := newChain(t)
	b, ctx := newBench(t, client, owner, 2, operator.Funds{}), t.Context()
	here, otherChain, otherContracts := b.Deployment, b.Deployment, b.Deployment
	otherChain.ChainID, otherContracts.Planning, otherContracts.Accounting = 1, here.Registry, here.Registry
	terms, tariff := plainTerms()
	commit := func(baseline chain.Baseline) error { return b.plan(0, "commit", today, []chain.Baseline{baseline}) }
	file := func(s chain.Statement) error { return b.account(0, "file", today, []chain.Statement{s}) }
	report := func(member int) error {
		return b.Monitoring.Send(ctx, b.keys[member], "report", today, uint16(0), int64(9000), uint32(2))
	}

	refused(t, "OwnableUnauthorizedAccount", b.Registry.Send(ctx, b.keys[1], "remove", uint32(2)))
	refused(t, "NotTheOperator", b.plan(1, "schedule", today, terms, tariff, []byte{}))
	refused(t, "OutOfPhase", b.plan(1, "open", today))
	testkit.OK(b.plan(0, "schedule", today, terms, tariff, []byte{}))
	refused(t, "NotAMember", b.plan(0, "open", today))
	testkit.OK(b.plan(1, "open", today))

	late := testkit.Must(crypto.GenerateKey())
	testkit.OK(operator.Admit(ctx, b.Community, owner, operator.Funds{Gas: 1e6}, []chain.Applicant{{Account: chain.Address(late), Meter: chain.Address(late), ConnectionW: 1}}))
	b.keys, b.meters = append(b.keys, late), append(b.meters, late)
	refused(t, "OutOfPhase", b.plan(0, "schedule", today, terms, tariff, []byte{}))
	refused(t, "NotAMember", b.record(3, today, 0, false))
	refused(t, "NotTheCollector", b.record(2, today, 0, false))
	refused(t, "WrongRound", b.record(1, today, 1, false))
	refused(t, chain.TooEarly, b.plan(2, "takeOver", today))
	refused(t, "OutOfPhase", commit(b.baseline(here, today, 1, flat(1000)...)))
	testkit.OK(b.record(1, today, 0, false))
	testkit.OK(b.plan(2, "challenge", today, uint32(1), uint32(0)))
	testkit.OK(b.record(2, today, 0, false))
	refused(t, "Barred", b.plan(1, "challenge", today, uint32(2), uint32(0)))
	testkit.OK(b.record(2, today, 1, true))

	forged, edited := b.baseline(here, today, 2, flat(1000)...), b.baseline(here, today, 1, flat(1000)...)
	forged.Member, edited.Watts = 1, chain.Pack(flat(999))
	for _, wrong := range []chain.Baseline{
		forged, edited, b.baseline(here, tomorrow, 1, flat(1000)...), b.baseline(otherChain, today, 1, flat(1000)...), b.baseline(otherContracts, today, 1, flat(1000)...),
	} {
		refused(t, "WrongSignature", commit(wrong))
	}
	refused(t, "NotAMember", commit(b.baseline(here, today, 3, flat(0)...)))
	for slot := range slots {
		for _, beyond := range []int64{connectionW + 1, -connectionW - 1, math.MinInt32} {
			watts := []int64{connectionW, -connectionW, connectionW, -connectionW}
			watts[slot] = beyond
			refused(t, "Implausible", commit(b.baseline(here, today, 1, watts...)))
		}
	}
	refused(t, "OutOfPhase", file(b.statement(here, today, 1, flat(1000))))
	refused(t, "OutOfPhase", report(1))
	testkit.OK(commit(b.baseline(here, today, 1, flat(1000)...)))
	testkit.OK(commit(b.baseline(here, today, 1, flat(5000)...)))
	refused(t, chain.TooEarly, b.plan(1, "seal", today))
	testkit.OK(commit(b.baseline(here, today, 2, flat(-400)...)))
	if d := b.day(today); !slices.Equal(d.Plan, flat(600)) || !d.Mismatch {
		t.Errorf("the first baselines add up to 600 W and not to the agreed total; got %v, %v", d.Plan, d.Mismatch)
	}

	refused(t, "NotAMember", report(3))
	testkit.OK(report(1))
	refused(t, "AlreadyReported", report(2))
	if !b.day(today).Readings[0].OutOfBand {
		t.Error("no tracking error was raised")
	}

	stripped, oneSided := b.statement(here, today, 1, flat(1000), b.note(today, 1, 2, 5)), b.note(today, 1, 2, 5)
	stripped.Notes, oneSided.TakerSignature = nil, oneSided.GiverSignature
	byAccount := chain.Statement{Member: 1, Watts: chain.Pack(flat(1000))}
	byAccount.Signature = testkit.Must(here.StatementDigest(chain.Date(today), byAccount).Sign(b.keys[1]))
	for _, wrong := range []chain.Statement{
		stripped, byAccount, b.statement(here, today, 1, flat(1000), oneSided), b.statement(here, today, 1, flat(1000), b.note(tomorrow, 1, 2, 5)),
		b.statement(here, tomorrow, 1, flat(1000)), b.statement(otherChain, today, 1, flat(1000)), b.statement(otherContracts, today, 1, flat(1000)),
	} {
		refused(t, "WrongSignature", file(wrong))
	}
	refused(t, "Implausible", file(b.statement(here, today, 1, flat(1000), b.note(today, 1, 1, 5))))
	refused(t, "Implausible", file(b.statement(here, today, 1, flat(1000), b.note(today, 1, 2, 5), b.note(today, 1, 2, 5, 5))))
	testkit.OK(file(b.statement(here, today, 1, flat(1000))))
	refused(t, chain.TooEarly, file(chain.Statement{Member: 2, Watts: chain.Pack(flat(-400))}))
	refused(t, "OutOfPhase", b.account(0, "bill", today, tariff, []chain.Record{}))
	testkit.OK(file(b.statement(here, today, 2, flat(-400))))
	cheaper := b.day(today).Entries[0].Record
	cheaper.Watts = chain.Pack(flat(1))
	refused(t, "NotOnRecord", b.account(0, "bill", today, tariff, []chain.Record{cheaper}))
	refused(t, "WrongTariff", b.account(0, "bill", today, make([]byte, len(tariff)), []chain.Record{}))
	if d := b.billAll(today); d.Phase != chain.Settled || d.Owed != 120_000 {
		t.Errorf("0.6 kWh at 0.20 came to %d in phase %v", d.Owed, d.Phase)
	}
}

// The worked example of docs/settlement.md: the band is 1 kW, and the total 4 kW over.
func TestFinesOfTheWorkedExample(t *testing.T) {
	client, owner := newChain(t)
	b := newBench(t, client, owner, 3, operator.Funds{Deposit: 1e6})
	terms, tariff := plainTerms()
	terms.BandShare = 1000
	b.agree(today, terms, tariff)
	var baselines []chain.Baseline
	var statements []chain.Statement
	for i, watts := range [][]int64{{4000, 8000}, {3000, 5000}, {3000, 1000}} {
		baselines = append(baselines, b.baseline(b.Deployment, today, i+1, flat(watts[0])...))
		statements = append(statements, b.statement(b.Deployment, today, i+1, append(flat(watts[0])[1:], watts[1])))
	}
	testkit.OK(b.plan(0, "commit", today, baselines))
	testkit.OK(b.account(0, "file", today, statements))
	entries := b.billAll(today).Entries
	for i, want := range [][2]int64{{300_000, 0}, {150_000, 0}, {0, 75_000}} {
		if entries[i].Penalty != want[0] || entries[i].Reward != want[1] {
			t.Errorf("member %d: penalty %d and reward %d, want %v", i+1, entries[i].Penalty, entries[i].Reward, want)
		}
	}
}

func TestSilenceCostsMoreThanAnyStatement(t *testing.T) {
	client, owner := newChain(t)
	b := newBench(t, client, owner, 2, operator.Funds{Deposit: 1e6})
	terms, tariff := plainTerms()
	terms.Patience = 1
	var totals []int64
	for i, watts := range [][]int64{nil, flat(connectionW), flat(-connectionW)} {
		day := today + uint32(i)
		b.agree(day, terms, tariff)
		testkit.OK(b.plan(1, "commit", day, []chain.Baseline{b.baseline(b.Deployment, day, 1, flat(1000)...)}))
		b.wait(2)
		testkit.OK(b.plan(1, "seal", day))
		testkit.OK(b.account(1, "file", day, []chain.Statement{b.statement(b.Deployment, day, 1, flat(1000))}))
		second := chain.Statement{Member: 2, Watts: chain.Pack(flat(100))}
		if b.wait(5); watts != nil {
			second = b.statement(b.Deployment, day, 2, watts)
		}
		testkit.OK(b.account(1, "file", day, []chain.Statement{second}))
		d := b.billAll(day)
		if totals = append(totals, d.Entries[1].Energy+d.Entries[1].Penalty); !slices.Equal(d.Plan, flat(1100)) || d.Entries[0].Penalty != 0 {
			t.Errorf("the plan with a fallback of 100 W is %v, and the honest member's fine %d", d.Plan, d.Entries[0].Penalty)
		}
	}
	if totals[0] <= max(totals[1], totals[2]) {
		t.Errorf("silence, the most and the least cost %v", totals)
	}
	if balance, debt, err := b.Balance(t.Context(), 2); err != nil || balance != 0 || debt != totals[0]+totals[1]+totals[2]-1e6 {
		t.Errorf("a deposit that is too small left %d and a debt of %d (%v)", balance, debt, err)
	}
	if finding := testkit.Must(audit.Chain(t.Context(), b.Community)); finding.Days != 3 || finding.Differences != nil {
		t.Errorf("%+v", finding)
	}
}

func TestOneMemberCannotGiveUpOnTheOthers(t *testing.T) {
	client, owner := newChain(t)
	b := newBench(t, client, owner, 3, operator.Funds{})
	terms, tariff := plainTerms()
	terms.Patience = 1
	b.agree(today, terms, tariff)
	testkit.OK(b.plan(1, "commit", today, []chain.Baseline{b.baseline(b.Deployment, today, 1, flat(0)...)}))
	b.wait(10)
	refused(t, chain.TooEarly, b.plan(1, "seal", today))
	b.wait(45)
	testkit.OK(b.plan(1, "seal", today))
	testkit.OK(b.account(1, "file", today, []chain.Statement{b.statement(b.Deployment, today, 1, flat(0))}))
	missing := []chain.Statement{{Member: 2, Watts: chain.Pack(flat(100))}}
	b.wait(10)
	refused(t, chain.TooEarly, b.account(1, "file", today, missing))
	b.wait(50)
	testkit.OK(b.account(1, "file", today, missing))
}

func TestHostilePayeeHarmsNobodyElse(t *testing.T) {
	client, owner := newChain(t)
	b, ctx := newBench(t, client, owner, 1, operator.Funds{Deposit: 7}), t.Context()
	text := func(name string) string {
		return strings.TrimSpace(string(testkit.Must(os.ReadFile("testdata/HostilePayee" + name))))
	}
	payee := testkit.Must(client.Deploy(ctx, owner, &chain.Code{ABI: testkit.Must(abi.JSON(strings.NewReader(text(".abi.json")))), Bytecode: common.FromHex(text(".bin"))}))
	testkit.OK(b.Admit(ctx, owner, []chain.Applicant{{Account: payee.Address, Meter: payee.Address, ConnectionW: 1}}))
	testkit.OK(b.Deposit(ctx, owner, 5, 2))
	if payee.Send(ctx, owner, "pull", b.Accounting.Address, uint32(2), big.NewInt(2), true) == nil {
		t.Error("a payment that was refused counted")
	}
	testkit.OK(payee.Send(ctx, owner, "pull", b.Accounting.Address, uint32(2), big.NewInt(2), false))
	if got := testkit.Must(b.Coins(ctx, payee.Address)); got.Cmp(chain.Wei(4)) != 0 {
		t.Errorf("asking again and again for 2 of its 5 units gave %v wei", got)
	}
	for member := range 2 {
		testkit.OK(b.account(member, "withdraw", uint32(member), chain.Address(owner), big.NewInt(7)))
	}
}
