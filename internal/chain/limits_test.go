package chain_test

import (
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func flatTariff(importPrice, exportPrice, quadratic float64) []byte {
	return chain.PackTariff(chaintest.Flat(importPrice), chaintest.Flat(exportPrice), chaintest.Flat(quadratic))
}

func TestOperatorCannotPassTheLimits(t *testing.T) {
	limits := *chaintest.WideRules().Limits
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})

	for breach, edit := range map[string]func(*operator.Day){
		"the import price":    func(day *operator.Day) { day.Tariff = flatTariff(10.01, 0, 0) },
		"the export price":    func(day *operator.Day) { day.Tariff = flatTariff(0, -10.01, 0) },
		"the quadratic price": func(day *operator.Day) { day.Tariff = flatTariff(0, 0, 1.01) },
		"the local price":     func(day *operator.Day) { day.Terms.LocalPrice = limits.Price + 1 },
		"the penalty":         func(day *operator.Day) { day.Terms.PenaltyPrice = limits.Penalty + 1 },
		"the peak charge":     func(day *operator.Day) { day.Terms.PeakPrice = limits.PeakPrice + 1 },
		"the fixed charge":    func(day *operator.Day) { day.Terms.FixedCharge = limits.FixedCharge + 1 },
		"the patience":        func(day *operator.Day) { day.Terms.Patience = limits.MaxPatience + 1 },
	} {
		day := chaintest.PlainDay(today)
		edit(&day)
		wantRefusal(t, "BeyondLimits", c.Schedule(theOperator, day))
		named := limits.Breach(day.Terms, day.Tariff)
		if named != breach {
			t.Errorf("%s is named as %q", breach, named)
		}
	}

	stretched := chaintest.PlainDay(today)
	stretched.Terms.SlotSeconds = 975
	wantRefusal(t, "BadTerms", c.Schedule(theOperator, stretched))

	atTheLimits := chaintest.PlainDay(today)
	atTheLimits.Tariff = flatTariff(10, -10, 1)
	testkit.OK(c.Schedule(theOperator, atTheLimits))
}

func TestNobodyIsAdmittedWithoutHavingSignedTheLimits(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})
	signed := c.NewApplicant()
	lowerLimits := *chaintest.WideRules().Limits
	lowerLimits.Price--

	for name, edit := range map[string]func(*chain.Applicant){
		"a higher daily loss": func(a *chain.Applicant) { a.DailyLoss++ },
		"another meter":       func(a *chain.Applicant) { a.Meter = chain.Address(c.Accounts[theOperator]) },
		"a larger connection": func(a *chain.Applicant) { a.ConnectionW++ },
		"another fallback":    func(a *chain.Applicant) { a.FallbackW = -1 },
		"other limits": func(a *chain.Applicant) {
			testkit.OK(a.Sign(chain.Address(c.Accounts[theOperator]), lowerLimits, c.Accounts[2]))
		},
	} {
		t.Run(name, func(t *testing.T) {
			applicant := signed
			edit(&applicant)
			wantRefusal(t, "NoConsent", c.Call(theOperator, c.Registry, "admit", []chain.Applicant{applicant}))
		})
	}
	testkit.OK(c.Call(theOperator, c.Registry, "admit", []chain.Applicant{signed}))
}

func TestDayNeverCostsMoreThanTheDailyLimit(t *testing.T) {
	c := newStrictCommunity(t, 1)
	day := chaintest.PlainDay(today)
	day.Tariff = flatTariff(10, 0, 0)

	settled := c.Settle(day, chaintest.Kept(3000))
	wantBill(t, settled.Entries[0], chain.Bill{Energy: 30 * chain.MoneyUnits, Waived: 25 * chain.MoneyUnits})
	wantAvailable(t, c, 1, deposit-dailyLoss)
	wantCleanAudit(t, c)
}

// The days say that they have no clock, and the operator has a member's help.
func TestDaysCannotSettleFasterThanTheAgreedClock(t *testing.T) {
	const daySeconds = 60
	rules := chaintest.WideRules()
	rules.Limits.DaySeconds = daySeconds
	rules.Limits.Horizon = daySeconds + 20
	c := chaintest.NewNode(t).DeployUnder(t, rules, 1, operator.Funds{})
	c.Settle(chaintest.PlainDay(today), chaintest.Kept(1000))

	c.Agree(chaintest.PlainDay(tomorrow))
	testkit.OK(c.Commit(1, tomorrow, c.Baseline(tomorrow, 1, flat(1000))))
	statement := c.Statement(tomorrow, 1, flat(1000))
	wantRefusal(t, chain.TooEarly, c.File(1, tomorrow, statement))

	// Nor can days be opened in advance, to bind a member that wants to leave.
	testkit.OK(c.Schedule(theOperator, chaintest.PlainDay(tomorrow+1)))
	wantRefusal(t, chain.TooEarly, c.Open(1, tomorrow+1))

	c.Wait(daySeconds)
	testkit.OK(c.File(1, tomorrow, statement))
	testkit.OK(c.Open(1, tomorrow+1))
}

func TestMemberLeavesWithItsMoneyDuringANotice(t *testing.T) {
	const notice = 40
	rules := chaintest.WideRules()
	rules.Reserve = 10 * chain.MoneyUnits
	rules.Limits.Notice = notice
	c := chaintest.NewNode(t).DeployUnder(t, rules, 2, operator.Funds{Deposit: deposit})
	dearDay := chaintest.PlainDay(tomorrow)
	dearDay.Tariff = flatTariff(1000, 0, 0)

	// A second proposal, with a shorter notice, does not shorten the present one.
	higher := *rules.Limits
	higher.Price = 1000 * chain.PriceUnits
	higher.Notice = 1
	wantRefusal(t, "OwnableUnauthorizedAccount", c.Call(1, c.Registry, "propose", higher))
	testkit.OK(c.Call(theOperator, c.Registry, "propose", higher))
	testkit.OK(c.Call(theOperator, c.Registry, "propose", higher))
	c.Wait(3)
	wantRefusal(t, "BeyondLimits", c.Schedule(theOperator, dearDay))
	wantRefusal(t, "LimitsAreChanging", c.Call(theOperator, c.Registry, "admit", []chain.Applicant{c.NewApplicant()}))

	// The reserve stays until the last day that the member is bound to is final.
	c.Agree(chaintest.PlainDay(today))
	testkit.OK(c.Call(2, c.Registry, "remove", uint32(2)))
	wantAvailable(t, c, 2, deposit-rules.Reserve)
	testkit.OK(c.Commit(1, today, c.Baseline(today, 1, flat(0)), c.Baseline(today, 2, flat(1000))))
	testkit.OK(c.File(1, today, c.Statement(today, 1, flat(0)), c.Statement(today, 2, flat(1000))))
	c.BillAll(today)
	testkit.OK(c.Withdraw(2, deposit-200_000))

	c.Wait(notice)
	c.Agree(dearDay)
	if c.Day(tomorrow).Place(2) >= 0 {
		t.Error("the member that has left is bound to a day under the new limits")
	}
}

func TestOperatorCannotRenounce(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})
	wantRefusal(t, "NeedsAnOperator", c.Call(theOperator, c.Registry, "renounceOwnership"))
}
