package status

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func readAll(t *testing.T, c *chaintest.Community) *Status {
	return testkit.Must(Read(t.Context(), c.Community, c.Latest(), math.MaxInt))
}

// With deposits of 0.50, three members use 1, 3 and 0 kWh at 0.20. The second can pay only 0.50 of its 0.60.
func TestReadSumsUpASettledDay(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 3, operator.Funds{Deposit: 0.5 * chain.MoneyUnits})
	c.Settle(chaintest.PlainDay(chaintest.Today), chaintest.Kept(1000), chaintest.Kept(3000), chaintest.Kept(0))
	testkit.OK(c.Call(1, c.Registry, "announce", "somewhere"))
	testkit.OK(c.Call(3, c.Registry, "remove", uint32(3)))
	account := func(member uint32) string { return chain.Address(c.Accounts[member]).Hex() }

	got := readAll(t, c)

	want := &Status{
		Version:         1,
		Contracts:       chain.LatestVersion,
		Block:           c.View().Block,
		SettledDays:     1,
		OperatorBalance: 0.5 + 0.2 + 0.5,
		Days: []Day{{
			Day:       "2025-01-15",
			Phase:     "settled",
			Round:     1,
			Lead:      "house1",
			Members:   3,
			Mismatch:  true,
			Slots:     4,
			Late:      []string{},
			Estimated: []Estimate{},
			Owed:      0.8,
		}},
		Members: []Member{
			{Number: 1, Name: "house1", Account: account(1), Active: true, Announced: true, Balance: 0.3},
			{Number: 2, Name: "house2", Account: account(2), Active: true, Debt: 0.1},
			{Number: 3, Name: "house3", Account: account(3), Balance: 0.5},
		},
	}
	for i := range want.Members {
		want.Members[i].DailyLoss = chain.ToCoins(int64(chaintest.WideRules().DailyLoss))
	}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got\n%+v, want\n%+v", got, want)
	}
	for i, state := range []string{"active", "never started", "left"} {
		if got.Members[i].State() != state {
			t.Errorf("member %d is %q, want %q", i+1, got.Members[i].State(), state)
		}
	}
}

func TestReadShowsWhatIsEstimatedAndHeld(t *testing.T) {
	const today = chaintest.Today
	c := chaintest.NewNode(t).Deploy(t, 2, operator.Funds{Deposit: 100 * chain.MoneyUnits})
	watts := chaintest.FlatW(0)
	c.Agree(chaintest.PlainDay(today))
	testkit.OK(c.Commit(1, today, c.Baseline(today, 1, watts), c.Baseline(today, 2, watts)))
	testkit.OK(c.File(1, today, c.Statement(today, 1, watts), c.Estimate(today, 2, watts, 3)))
	c.BillAll(today)

	s := readAll(t, c)
	day := s.Days[0]
	// In a slot, 20 kW can hide 5 kWh, at 0.20 + 0.05 and twice the penalty of 0.40.
	want := []Estimate{{Member: "house2", Slots: 1, Held: 5.25}}
	if !day.Provisional || day.ClosesAt.IsZero() || !slices.Equal(day.Estimated, want) {
		t.Errorf("the day is %+v, want it provisional, with house2 estimated", day)
	}
	if s.Members[0].Held != 0 || s.Members[1].Held != 5.25 {
		t.Errorf("the members are %+v, want 5.25 held of house2 only", s.Members)
	}
}

func TestReadListsAtMostSoManyMembersAndNoNull(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 3, operator.Funds{})

	s := testkit.Must(Read(t.Context(), c.Community, c.Latest(), 2))
	if len(s.Members) != 2 || s.Members[1].Name != "house2" {
		t.Errorf("the members are %+v, want the first two", s.Members)
	}
	text := string(testkit.Must(json.Marshal(s)))
	if !strings.Contains(text, `"days":[]`) {
		t.Errorf("with no days, the JSON lacks an empty list of them: %s", text)
	}
}

func TestCollectorIsLateOnlyAfterItsDeadline(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 2, operator.Funds{})
	patient := chaintest.PlainDay(chaintest.Today)
	impatient := chaintest.PlainDay(chaintest.Tomorrow)
	impatient.Terms.Patience = 1
	for _, day := range []operator.Day{patient, impatient} {
		testkit.OK(c.Schedule(chaintest.Operator, day))
		testkit.OK(c.Open(2, day.Date))
	}
	c.Wait(2)

	days := readAll(t, c).Days
	if len(days[0].Late) != 0 {
		t.Errorf("before the deadline, %q are late", days[0].Late)
	}
	if !slices.Equal(days[1].Late, []string{"house2"}) {
		t.Errorf("after the deadline, %q are late, want the collector house2", days[1].Late)
	}
}
