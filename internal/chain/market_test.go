package chain_test

import (
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func marketDay(date chain.Date) operator.Day {
	day := impatientDay(date)
	day.Terms.Rule = chain.Market
	day.Terms.PenaltyPrice = 0
	return day
}

// signPrices commits a member to a flat baseline and a flat price.
func signPrices(c *chaintest.Community, date chain.Date, member uint32, watts int64, perKWh float64) {
	signer := c.Signer
	signer.Prices = chain.PackPrices(chaintest.Flat(perKWh))
	testkit.OK(c.Commit(member, date, signer.Baseline(date, member, flat(watts))))
}

// billFlat files flat statements, in the order of the members' numbers, and gives the energy bills in coins.
func billFlat(c *chaintest.Community, date chain.Date, usedW ...int64) []float64 {
	for i, watts := range usedW {
		testkit.OK(c.File(1, date, c.Statement(date, uint32(i+1), flat(watts))))
	}
	var bills []float64
	for _, entry := range c.BillAll(date).Entries {
		bills = append(bills, chain.ToCoins(entry.Energy))
	}
	return bills
}

func wantBills(t *testing.T, got []float64, want ...float64) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("the bills are %v, want %v", got, want)
	}
}

// The example of docs/settlement.md. The plan is balanced at 0.12. The day ends 3 kWh short, and those cost 0.20.
func TestMarketBillsTheWorkedExample(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 3, operator.Funds{})
	c.Agree(marketDay(today))
	for i, watts := range []int64{4000, 2000, -6000} {
		signPrices(c, today, uint32(i+1), watts, 0.12)
	}

	wantBills(t, billFlat(c, today, 8000, 1000, -6000), 4*0.12+4*0.20, 2*0.12-1*0.20, -6*0.12)
	wantCleanAudit(t, c)
}

func TestPricesCountOnlyIfMostMembersHaveSignedThem(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 3, operator.Funds{})
	settle := func(date chain.Date, signed ...float64) []float64 {
		c.Agree(marketDay(date))
		for i, watts := range []int64{1000, 0, -1000} {
			signPrices(c, date, uint32(i+1), watts, signed[i])
		}
		return billFlat(c, date, 1000, 0, -1000)
	}

	wantBills(t, settle(today, 0.06, 0.12, 0.12), 0.12, 0, -0.12)
	// With no majority, a balanced slot has the export price.
	wantBills(t, settle(tomorrow, 0.06, 0.12, 0.19), 0.05, 0, -0.05)
	wantCleanAudit(t, c)
}

func TestMajorityCannotSetAPriceThatTheTariffDoesNotBearOut(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 3, operator.Funds{})
	settle := func(date chain.Date, signed float64, watts ...int64) []float64 {
		c.Agree(marketDay(date))
		for i := range watts {
			signPrices(c, date, uint32(i+1), watts[i], signed)
		}
		return billFlat(c, date, watts...)
	}

	wantBills(t, settle(today, 9, 2000, -1000, -1000), 2*0.20, -0.20, -0.20)
	wantBills(t, settle(today+1, -9, 1000, 1000, -2000), 0.05, 0.05, -2*0.05)
	// A community that imports more than any one connection can only have the import price.
	wantBills(t, settle(today+2, 0.05, 20_000, 2000, -1000), 20*0.20, 2*0.20, -0.20)
	wantCleanAudit(t, c)
}

func TestBillRefusesOtherPricesThanTheSignedOnes(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})
	c.Agree(marketDay(today))
	signPrices(c, today, 1, 0, 0.12)
	testkit.OK(c.File(1, today, c.Statement(today, 1, flat(0))))

	day := c.Day(today)
	records := []chain.Record{day.Entries[0].Record}
	for _, prices := range [][]byte{nil, chain.PackPrices(chaintest.Flat(0.13))} {
		wantRefusal(t, "WrongPrices", c.Call(1, c.Accounting, "bill", uint32(today), day.Tariff, prices, records))
	}
}

func TestDeclaredUncertaintyDoesNotMoveTheBand(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})
	day := chaintest.PlainDay(today)
	day.Terms.BandW = 100
	day.Terms.BandSigmas = 2 * chain.ShareUnits
	c.Agree(day)
	wantRefusal(t, "NotTheOperator", c.Call(1, c.Planning, "widen", uint32(today), chain.Pack(flat(9000))))
	wantRefusal(t, "BadTerms", c.Call(theOperator, c.Planning, "widen", uint32(today), chain.Pack(flat(99))))

	baseline := c.Baseline(today, 1, flat(0))
	baseline.Spread = chain.Pack(flat(connectionW))
	testkit.OK(c.Commit(1, today, baseline))
	if !slices.Equal(c.Day(today).Band, flat(100)) {
		t.Errorf("the band is %v, want the operator's 100 W", c.Day(today).Band)
	}
}

// The second member challenges for no reason, and then closes no round.
func TestNoMemberHoldsTheRoundsUpTwice(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 3, operator.Funds{})
	testkit.OK(c.Schedule(theOperator, impatientDay(today)))
	testkit.OK(c.Open(1, today))
	testkit.OK(c.CloseRound(1, today, 0))
	testkit.OK(challengeFirstRound(c, 2, 1))

	c.Wait(2)
	wantRefusal(t, "Barred", c.Call(2, c.Planning, "takeOver", uint32(today)))
	testkit.OK(c.Call(3, c.Planning, "takeOver", uint32(today)))
	testkit.OK(c.CloseRound(3, today, 0))
	wantRefusal(t, "Barred", challengeFirstRound(c, 2, 3))
}
