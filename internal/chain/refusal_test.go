package chain_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/audit"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// Short names for what every test of this package uses.
const (
	today       = chaintest.Today
	tomorrow    = chaintest.Tomorrow
	theOperator = chaintest.Operator
	connectionW = chaintest.ConnectionW
)

var flat = chaintest.FlatW

func wantRefusal(t *testing.T, want chain.Refusal, err error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got the error %v, want the refusal %s", err, string(want))
	}
}

func wantCleanAudit(t *testing.T, c *chaintest.Community) {
	t.Helper()
	finding := testkit.Must(audit.Chain(t.Context(), c.Community))
	if finding.Differences != nil {
		t.Errorf("the audit found differences: %q", finding.Differences)
	}
}

// onBothVersions runs a test on a new community of each version of the contracts.
func onBothVersions(t *testing.T, members int, test func(*testing.T, *chaintest.Community)) {
	node := chaintest.NewNode(t)
	t.Run("version 1", func(t *testing.T) { test(t, node.DeployVersion1(t, members, operator.Funds{})) })
	t.Run("version 2", func(t *testing.T) { test(t, node.Deploy(t, members, operator.Funds{})) })
}

// impatientDay allows one second for each step.
func impatientDay(date chain.Date) operator.Day {
	day := chaintest.PlainDay(date)
	day.Terms.Patience = 1
	return day
}

// With under half of the members heard, the others are given up only after 50 more steps of patience.
func TestOneMemberCannotGiveUpOnTheOthers(t *testing.T) {
	onBothVersions(t, 3, giveUpOnTheOthers)
}

func giveUpOnTheOthers(t *testing.T, c *chaintest.Community) {
	c.Agree(impatientDay(today))

	testkit.OK(c.Commit(1, today, c.Baseline(today, 1, flat(0))))
	c.Wait(10)
	wantRefusal(t, chain.TooEarly, c.Seal(1, today))
	c.Wait(45)
	testkit.OK(c.Seal(1, today))

	testkit.OK(c.File(1, today, c.Statement(today, 1, flat(0))))
	missing := chaintest.Missing(2, flat(100))
	c.Wait(10)
	wantRefusal(t, chain.TooEarly, c.File(1, today, missing))
	c.Wait(50)
	testkit.OK(c.File(1, today, missing))
}

// One day of two members goes through all of its phases. In each, the contracts refuse what is out of place.
func TestContractsRefuse(t *testing.T) {
	onBothVersions(t, 2, refuseInEachPhase)
}

func refuseInEachPhase(t *testing.T, c *chaintest.Community) {
	refuseWhileScheduling(t, c)
	refuseDuringRounds(t, c)
	refuseWrongBaselines(t, c)
	refuseWhileCommitting(t, c)
	refuseWhileLive(t, c)
	refuseWrongStatements(t, c)
	if c.Deployment.IsVersion1() {
		refuseWrongNotes(t, c)
	}
	refuseWhileSettling(t, c)
}

func refuseWhileScheduling(t *testing.T, c *chaintest.Community) {
	day := chaintest.PlainDay(today)
	wantRefusal(t, "OwnableUnauthorizedAccount", c.Call(1, c.Registry, "remove", uint32(2)))
	wantRefusal(t, "NotTheOperator", c.Schedule(1, day))
	wantRefusal(t, "OutOfPhase", c.Open(1, today))

	testkit.OK(c.Schedule(theOperator, day))
	wantRefusal(t, "NotAMember", c.Open(theOperator, today))

	testkit.OK(c.Open(1, today))
	wantRefusal(t, "OutOfPhase", c.Schedule(theOperator, day))
}

func refuseDuringRounds(t *testing.T, c *chaintest.Community) {
	// Member 3 joins after the day has opened, so it has no part in it.
	c.AddMember(operator.Funds{Gas: chain.MoneyUnits})
	wantRefusal(t, "NotAMember", c.CloseRound(3, today, 0))

	wantRefusal(t, "NotTheCollector", c.CloseRound(2, today, 0))
	wantRefusal(t, "WrongRound", c.CloseRound(1, today, 1))
	wantRefusal(t, chain.TooEarly, c.Call(2, c.Planning, "takeOver", uint32(today)))
	wantRefusal(t, "OutOfPhase", c.Commit(theOperator, today, c.Baseline(today, 1, flat(1000))))

	// A collector that has been challenged cannot challenge back.
	testkit.OK(c.CloseRound(1, today, 0))
	testkit.OK(challengeFirstRound(c, 2, 1))
	testkit.OK(c.CloseRound(2, today, 0))
	wantRefusal(t, "Barred", challengeFirstRound(c, 1, 2))

	testkit.OK(c.CloseLastRound(2, today, 1))
}

func challengeFirstRound(c *chaintest.Community, caller, collector uint32) error {
	return c.Call(caller, c.Planning, "challenge", uint32(today), collector, uint32(0))
}

func forOtherChain(signer chaintest.Signer) chaintest.Signer {
	signer.Domain.ChainID = 1
	return signer
}

func forOtherContracts(signer chaintest.Signer) chaintest.Signer {
	signer.Domain.Planning = signer.Domain.Registry
	signer.Domain.Accounting = signer.Domain.Registry
	return signer
}

func refuseWrongBaselines(t *testing.T, c *chaintest.Community) {
	forged := c.Baseline(today, 2, flat(1000))
	forged.Member = 1
	edited := c.Baseline(today, 1, flat(1000))
	edited.Watts = chain.Pack(flat(999))

	for name, baseline := range map[string]chain.Baseline{
		"signed by another member": forged,
		"edited":                   edited,
		"for another day":          c.Baseline(tomorrow, 1, flat(1000)),
		"for another chain":        forOtherChain(c.Signer).Baseline(today, 1, flat(1000)),
		"for other contracts":      forOtherContracts(c.Signer).Baseline(today, 1, flat(1000)),
	} {
		t.Run("baseline "+name, func(t *testing.T) {
			wantRefusal(t, "WrongSignature", c.Commit(theOperator, today, baseline))
		})
	}

	wantRefusal(t, "NotAMember", c.Commit(theOperator, today, c.Baseline(today, 3, flat(0))))
	for slot := range chaintest.Slots {
		for _, beyondW := range []int64{connectionW + 1, -connectionW - 1, math.MinInt32} {
			watts := []int64{connectionW, -connectionW, connectionW, -connectionW}
			watts[slot] = beyondW
			wantRefusal(t, "Implausible", c.Commit(theOperator, today, c.Baseline(today, 1, watts)))
		}
	}
}

func refuseWhileCommitting(t *testing.T, c *chaintest.Community) {
	wantRefusal(t, "OutOfPhase", c.File(theOperator, today, c.Statement(today, 1, flat(1000))))
	wantRefusal(t, "OutOfPhase", c.Report(1, today, 0, 9000))

	// A member's first baseline stands, and its second is passed over.
	testkit.OK(c.Commit(theOperator, today, c.Baseline(today, 1, flat(1000))))
	testkit.OK(c.Commit(theOperator, today, c.Baseline(today, 1, flat(5000))))
	wantRefusal(t, chain.TooEarly, c.Seal(1, today))

	testkit.OK(c.Commit(theOperator, today, c.Baseline(today, 2, flat(-400))))
	day := c.Day(today)
	if !slices.Equal(day.Plan, flat(600)) {
		t.Errorf("the plan is %v, want the sum of the first baselines, 600 W", day.Plan)
	}
	if !day.Mismatch {
		t.Error("a plan that is not the agreed total is not marked as a mismatch")
	}
}

func refuseWhileLive(t *testing.T, c *chaintest.Community) {
	wantRefusal(t, "NotAMember", c.Report(3, today, 0, 9000))
	testkit.OK(c.Report(1, today, 0, 9000))
	wantRefusal(t, "AlreadyReported", c.Report(2, today, 0, 9000))

	if !c.Day(today).Readings[0].OutOfBand {
		t.Error("9000 W against a plan of 600 W raised no tracking error")
	}
}

func refuseWrongStatements(t *testing.T, c *chaintest.Community) {
	watts := flat(1000)
	accountsAsMeters := c.Signer
	accountsAsMeters.Meters = c.Accounts
	stripped := c.Estimate(today, 1, watts, 0)
	if c.Deployment.IsVersion1() {
		stripped = c.Statement(today, 1, watts, c.Note(today, 1, 2, 5))
	}
	stripped.Notes = nil
	stripped.Estimated = nil

	for name, statement := range map[string]chain.Statement{
		"stripped of its notes or marks": stripped,
		"signed by the account":          accountsAsMeters.Statement(today, 1, watts),
		"for another day":                c.Statement(tomorrow, 1, watts),
		"for another chain":              forOtherChain(c.Signer).Statement(today, 1, watts),
		"for other contracts":            forOtherContracts(c.Signer).Statement(today, 1, watts),
	} {
		t.Run("statement "+name, func(t *testing.T) {
			wantRefusal(t, "WrongSignature", c.File(theOperator, today, statement))
		})
	}
	wantRefusal(t, "Implausible", c.File(theOperator, today, c.Statement(today, 1, flat(connectionW+1))))
}

func refuseWrongNotes(t *testing.T, c *chaintest.Community) {
	fileWith := func(notes ...chain.Note) error {
		return c.File(theOperator, today, c.Statement(today, 1, flat(1000), notes...))
	}
	oneSided := c.Note(today, 1, 2, 5)
	oneSided.TakerSignature = oneSided.GiverSignature

	wantRefusal(t, "WrongSignature", fileWith(oneSided))
	wantRefusal(t, "WrongSignature", fileWith(c.Note(tomorrow, 1, 2, 5)))
	wantRefusal(t, "Implausible", fileWith(c.Note(today, 1, 1, 5)))
	wantRefusal(t, "Implausible", fileWith(c.Note(today, 1, 2, 5), c.Note(today, 1, 2, 5, 5)))
}

func refuseWhileSettling(t *testing.T, c *chaintest.Community) {
	tariff := c.Day(today).Tariff
	testkit.OK(c.File(theOperator, today, c.Statement(today, 1, flat(1000))))
	wantRefusal(t, chain.TooEarly, c.File(theOperator, today, chaintest.Missing(2, flat(-400))))
	wantRefusal(t, "OutOfPhase", c.Bill(theOperator, today, tariff))

	testkit.OK(c.File(theOperator, today, c.Statement(today, 2, flat(-400))))
	cheaper := c.Day(today).Entries[0].Record
	cheaper.Watts = chain.Pack(flat(1))
	wantRefusal(t, "NotOnRecord", c.Bill(theOperator, today, tariff, cheaper))
	wantRefusal(t, "WrongTariff", c.Bill(theOperator, today, make([]byte, len(tariff))))

	day := c.BillAll(today)
	if day.Phase != chain.Settled || day.Owed != 120_000 {
		t.Errorf("0.6 kWh at 0.20 came to %d in the phase %v, want 120000 and settled", day.Owed, day.Phase)
	}
}
