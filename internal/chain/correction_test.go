package chain_test

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	dailyLoss = 5 * chain.MoneyUnits
	deposit   = 50 * chain.MoneyUnits
	// window is the seconds that the days of these tests can be corrected for.
	window = 30
)

func newStrictCommunity(t *testing.T, members int) *chaintest.Community {
	rules := chaintest.WideRules()
	rules.DailyLoss = dailyLoss
	rules.Limits.Window = window
	return chaintest.NewNode(t).DeployUnder(t, rules, members, operator.Funds{Deposit: deposit})
}

// settleWithoutSecond bills a day on which both members promise 1 kW. The first keeps to that, and the statement of the
// second does not come.
func settleWithoutSecond(c *chaintest.Community, day operator.Day) *chain.Day {
	c.Agree(day)
	testkit.OK(c.Commit(1, day.Date, c.Baseline(day.Date, 1, flat(1000)), c.Baseline(day.Date, 2, flat(1000))))
	testkit.OK(c.File(1, day.Date, c.Statement(day.Date, 1, flat(1000))))
	c.Wait(5)
	testkit.OK(c.File(1, day.Date, chaintest.Missing(2, flat(1000))))
	return c.BillAll(day.Date)
}

func wantBill(t *testing.T, entry chain.Entry, want chain.Bill) {
	t.Helper()
	if entry.Bill != want {
		t.Errorf("member %d has the bill %+v, want %+v", entry.Member, entry.Bill, want)
	}
}

func wantAvailable(t *testing.T, c *chaintest.Community, party uint32, want int64) {
	t.Helper()
	got := c.Available(party)
	if got != want {
		t.Errorf("party %d can withdraw %d, want %d", party, got, want)
	}
}

// It makes no difference whether the member was down, or the collector has left its statement out.
func TestLateStatementGivesTheBillsOfATimelyOne(t *testing.T) {
	c := newStrictCommunity(t, 2)
	late := chaintest.Conduct{BaselineW: flat(1000), UsedW: []int64{500, 4000, -1000, 1000}}
	timely := c.Settle(impatientDay(today), chaintest.Kept(1000), late)
	paidBefore := timely.Entries[1].Charged()

	provisional := settleWithoutSecond(c, impatientDay(tomorrow))
	wantBill(t, provisional.Entries[1], chain.Bill{Energy: 200_000, Held: dailyLoss - 200_000})
	wantAvailable(t, c, 2, deposit-paidBefore-dailyLoss)
	if !provisional.IsProvisional() {
		t.Error("a day with a missing statement is final")
	}

	testkit.OK(c.Correct(2, tomorrow, c.Statement(tomorrow, 2, late.UsedW)))
	corrected := c.BillAll(tomorrow)
	for i, entry := range corrected.Entries {
		wantBill(t, entry, timely.Entries[i].Bill)
	}
	wantAvailable(t, c, 2, deposit-2*paidBefore)
	if !corrected.Final {
		t.Error("a day with every slot measured is not final")
	}
	wantCleanAudit(t, c)
}

func TestHoldIsForfeitedOnlyAfterTheWindow(t *testing.T) {
	c := newStrictCommunity(t, 2)
	day := settleWithoutSecond(c, impatientDay(today))
	wantRefusal(t, chain.TooEarly, c.Clerk(theOperator).Forfeit(t.Context(), day))

	// The operator may have to pay back what it has been paid.
	wantAvailable(t, c, theOperator, deposit)

	c.Wait(window + 1)
	wantRefusal(t, "TooLate", c.Correct(2, today, c.Statement(today, 2, flat(1000))))
	testkit.OK(c.Clerk(1).Forfeit(t.Context(), day))

	wantBill(t, c.Day(today).Entries[1], chain.Bill{Energy: 200_000, Forfeited: dailyLoss - 200_000})
	wantAvailable(t, c, 2, deposit-dailyLoss)
	wantAvailable(t, c, theOperator, deposit+200_000+dailyLoss)
	wantCleanAudit(t, c)
}

// A member with no readings that signs 0 W is billed 0.00, but the day does not cost it less for that.
func TestEstimatedSlotsAreHeldUntilTheyAreMeasured(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{Deposit: deposit})
	day := impatientDay(today)
	day.Terms.PenaltyPrice = 0
	c.Agree(day)
	testkit.OK(c.Commit(1, today, c.Baseline(today, 1, flat(0))))
	testkit.OK(c.File(1, today, c.Estimate(today, 1, flat(0), 0, 1, 2)))

	// In a slot, 20 kW can hide 5 kWh. They count at 0.20 + 0.05.
	const perSlot = 1_250_000
	wantBill(t, c.BillAll(today).Entries[0], chain.Bill{Held: 3 * perSlot})

	wantRefusal(t, "NotACorrection", c.Correct(1, today, c.Estimate(today, 1, flat(0), 1, 2, 3)))
	testkit.OK(c.Correct(1, today, c.Estimate(today, 1, []int64{4000, 0, 0, 0}, 1, 2)))
	wantBill(t, c.BillAll(today).Entries[0], chain.Bill{Energy: 200_000, Held: 2 * perSlot})

	// One partial correction is taken, and then only the whole truth.
	wantRefusal(t, "NotACorrection", c.Correct(1, today, c.Estimate(today, 1, flat(0), 1)))
	testkit.OK(c.Correct(1, today, c.Statement(today, 1, flat(4000))))
	wantBill(t, c.BillAll(today).Entries[0], chain.Bill{Energy: 800_000})

	wantRefusal(t, "NotACorrection", c.Correct(1, today, c.Statement(today, 1, flat(0))))
	wantCleanAudit(t, c)
}

func TestNobodyCanForgeAStandInOrACorrection(t *testing.T) {
	c := newStrictCommunity(t, 2)
	c.Agree(impatientDay(today))
	testkit.OK(c.Commit(1, today, c.Baseline(today, 1, flat(1000)), c.Baseline(today, 2, flat(1000))))
	testkit.OK(c.File(1, today, c.Statement(today, 1, flat(1000))))
	c.Wait(5)

	unmarked := chaintest.Missing(2, flat(1000))
	unmarked.Estimated = nil
	wantRefusal(t, "Implausible", c.File(1, today, unmarked))
	wantRefusal(t, "NotOnRecord", c.File(1, today, chaintest.Missing(2, flat(9000))))

	testkit.OK(c.File(1, today, chaintest.Missing(2, flat(1000))))
	forged := c.Statement(today, 1, flat(9000))
	forged.Member = 2
	wantRefusal(t, "WrongSignature", c.Correct(1, today, forged))
}

// The second member's stand-in has a peak of 11 kW. Once it is corrected, that peak is not paid for.
func TestPeakThatIsCorrectedAwayIsChargedWhenItComes(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 2, operator.Funds{Deposit: deposit})
	monthly := func(date chain.Date) operator.Day {
		day := impatientDay(date)
		day.Tariff = chain.PackTariff(chaintest.Flat(0.0), chaintest.Flat(0.0), chaintest.Flat(0.0))
		day.Terms.PeakPrice = chain.PriceUnits
		day.Terms.PeakPeriod = 202501
		return day
	}

	c.Agree(monthly(today))
	testkit.OK(c.Commit(1, today, c.Baseline(today, 1, flat(1000)), c.Baseline(today, 2, flat(10_000))))
	testkit.OK(c.File(1, today, c.Statement(today, 1, flat(1000))))
	c.Wait(5)
	testkit.OK(c.File(1, today, chaintest.Missing(2, flat(10_000))))
	c.BillAll(today)
	second := c.Settle(monthly(today+1), chaintest.Kept(1000), chaintest.Kept(2000))

	testkit.OK(c.Correct(2, today, c.Statement(today, 2, flat(1000))))
	first := c.BillAll(today)
	third := c.Settle(monthly(today+2), chaintest.Kept(1000), chaintest.Kept(4000))

	got := [3]int64{first.Owed, second.Owed, third.Owed}
	if got != [3]int64{2 * chain.MoneyUnits, 0, 3 * chain.MoneyUnits} {
		t.Errorf("the days owe %v, want 2, 0 and 3 for a month's peak of 5 kW", got)
	}
	wantCleanAudit(t, c)
}
