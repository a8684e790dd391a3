package audit

import (
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func wantDifferences(t *testing.T, finding *Finding, want []string) {
	t.Helper()
	if !slices.Equal(finding.Differences, want) {
		t.Errorf("the differences are\n%q, want\n%q", finding.Differences, want)
	}
}

func TestChainAgreesWithTheContractsAndListsTheirBills(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 2, operator.Funds{Deposit: chain.MoneyUnits})
	c.Settle(chaintest.PlainDay(chaintest.Today), chaintest.Kept(1000), chaintest.Kept(3000))
	c.Agree(chaintest.PlainDay(chaintest.Tomorrow)) // it is not settled, so it does not count

	finding := testkit.Must(Chain(t.Context(), c.Community))

	wantDifferences(t, finding, nil)
	wantRows := []Row{
		{Date: chaintest.Today, Member: "house1", DayBill: results.DayBill{Energy: 200_000}},
		{Date: chaintest.Today, Member: "house2", DayBill: results.DayBill{Energy: 600_000}},
	}
	if finding.Days != 1 || !slices.Equal(finding.Rows, wantRows) {
		t.Errorf("found %d days with the bills %+v, want 1 with %+v", finding.Days, finding.Rows, wantRows)
	}
}

// honestDay bills 1 kWh and 3 kWh at 0.20. Both members have kept their promises.
func honestDay() *chain.Day {
	entry := func(member uint32, watts, energy int64) chain.Entry {
		profile := chain.Pack(chaintest.FlatW(watts))
		record := chain.Record{Member: member, Baseline: profile, Watts: profile}
		return chain.Entry{Record: record, Bill: chain.Bill{Energy: energy}}
	}
	plain := chaintest.PlainDay(chaintest.Today)
	return &chain.Day{
		Date:    plain.Date,
		Terms:   plain.Terms,
		Tariff:  plain.Tariff,
		Entries: []chain.Entry{entry(1, 1000, 200_000), entry(2, 3000, 600_000)},
		Plan:    chaintest.FlatW(4000),
		Band:    chaintest.FlatW(100),
		Owed:    800_000,
	}
}

// The real contracts make none of these mistakes, so the days are edited by hand.
var editedDays = []struct {
	name string
	edit func(*chain.Day)
	want []string
}{
	{
		name: "one unit moved by rounding",
		edit: func(day *chain.Day) {
			day.Entries[0].Energy++
			day.Entries[1].Energy--
		},
	},
	{
		name: "two units moved",
		edit: func(day *chain.Day) {
			day.Entries[0].Energy += 2
			day.Entries[1].Energy -= 2
		},
		want: []string{
			`2025-01-15: the energy bill of "ann" is 0.200002 on the chain, and 0.200000 by the rules`,
			`2025-01-15: the energy bill of "bob" is 0.599998 on the chain, and 0.600000 by the rules`,
		},
	},
	{
		name: "a fine with no cause",
		edit: func(day *chain.Day) {
			day.Entries[0].Penalty = 5
			day.Entries[1].Reward = 5
		},
		want: []string{
			`2025-01-15: the penalty of "ann" is 0.000005 on the chain, and 0.000000 by the rules`,
			`2025-01-15: the reward of "bob" is 0.000005 on the chain, and 0.000000 by the rules`,
		},
	},
	{
		name: "a reward that no penalty pays",
		edit: func(day *chain.Day) { day.Entries[1].Reward = 1 },
		want: []string{
			"2025-01-15: the bills add up to 0.800000 and not to 0.800000, or the rewards exceed the penalties",
		},
	},
	{
		name: "too much owed to the grid",
		edit: func(day *chain.Day) { day.Owed = 900_000 },
		want: []string{
			"2025-01-15: what the community owes the grid is 0.900000 on the chain, and 0.800000 by the rules",
			"2025-01-15: the bills add up to 0.800000 and not to 0.900000, or the rewards exceed the penalties",
		},
	},
	{
		name: "cover that nobody gave",
		edit: func(day *chain.Day) {
			day.Entries[0].Transfers = []chain.Transfer{{Taken: true, Watts: chain.Pack([]int64{0, 50})}}
		},
		want: []string{"2025-01-15: the baselines after cover add up to 4050 W in slot 1, and the plan is 4000 W"},
	},
}

func TestCheckDayNamesWhatIsWrong(t *testing.T) {
	view := &chain.View{Members: []chain.Member{
		{Applicant: chain.Applicant{Name: "ann", ConnectionW: chaintest.ConnectionW}},
		{Applicant: chain.Applicant{Name: "bob", ConnectionW: chaintest.ConnectionW}},
	}}
	for _, test := range editedDays {
		t.Run(test.name, func(t *testing.T) {
			day := honestDay()
			test.edit(day)

			finding := &Finding{}
			finding.checkDay(view, day)
			wantDifferences(t, finding, test.want)
		})
	}
}
