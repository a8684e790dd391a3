package agent

import (
	"math/big"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

func ranksOfFive(view *chain.View, public *chain.Day) []int {
	var ranks []int
	for member := uint32(1); member <= 5; member++ {
		ranks = append(ranks, rankBehindLead(view, public, member))
	}
	return ranks
}

func TestRanksGoRoundTheRosterFromTheLead(t *testing.T) {
	public := &chain.Day{Phase: chain.Rounds, Roster: []uint32{1, 2, 4, 5}, Lead: 4}
	checkEqual(t, "the ranks", ranksOfFive(&chain.View{}, public), []int{2, 3, -1, 0, 1})
}

func TestTheDatePicksWhoOpensADay(t *testing.T) {
	view := &chain.View{Members: []chain.Member{
		{Number: 1}, {Number: 2}, {Number: 3, Left: 6}, {Number: 4}, {Number: 5},
	}}

	// Four members are present. Divided by four, the dates leave 3 and 0.
	checkEqual(t, "the ranks", ranksOfFive(view, &chain.Day{Date: 20250115}), []int{1, 2, -1, 3, 0})
	checkEqual(t, "the ranks a day later", ranksOfFive(view, &chain.Day{Date: 20250116}), []int{0, 1, -1, 2, 3})
}

func TestStandInsWaitLongerFurtherBack(t *testing.T) {
	for rank, want := range map[int]time.Duration{1: 10 * time.Second, 2: 15 * time.Second, 1024: time.Minute} {
		checkEqual(t, "the delay", standInDelay(10*time.Second, rank), want)
	}
}

func TestWhenDutiesAreDue(t *testing.T) {
	// The day lies in the year 2286, so that it has not ended.
	start := time.Unix(1e10, 0)
	opening := start.Add(-time.Hour)
	moved := start.Add(time.Second)
	terms := chain.Terms{
		Slots:      24,
		OpensAt:    big.NewInt(opening.Unix()),
		StartsAt:   big.NewInt(start.Unix()),
		SlotMillis: 60_000,
		Patience:   5,
	}
	var atOnce time.Time

	cases := []struct {
		name   string
		public chain.Day
		want   time.Time
	}{
		{"opening", chain.Day{Phase: chain.Scheduled}, opening},
		{"closing a round", chain.Day{Phase: chain.Rounds, Lead: 1}, atOnce},
		{"collecting baselines", chain.Day{Phase: chain.Baselines}, atOnce},
		{"sealing", chain.Day{Phase: chain.Baselines, Signed: 1}, moved.Add(5 * time.Second)},
		{"reporting the third slot", chain.Day{Phase: chain.Live, Reported: 2}, start.Add(3 * time.Minute)},
		{"collecting statements", chain.Day{Phase: chain.Live, Reported: 24}, atOnce},
		{"filing missing statements", chain.Day{Phase: chain.Statements}, moved.Add(20 * time.Second)},
		{"billing", chain.Day{Phase: chain.Billing}, atOnce},
	}
	for _, c := range cases {
		c.public.Terms = terms
		c.public.Moved = moved

		due := newLoneDay(1).nextDuty(&c.public, &collector{}).from
		if !due.Equal(c.want) {
			t.Errorf("%s is due at %v, want %v", c.name, due, c.want)
		}
	}
}

func TestReportsEndOnlyOnAClock(t *testing.T) {
	longAgo := chain.Terms{Slots: 24, StartsAt: big.NewInt(0), SlotMillis: 60_000, Patience: 5}
	checkEqual(t, "past reporting on a clock", isPastReporting(longAgo), true)
	checkEqual(t, "the last slot that has ended", lastEndedSlot(longAgo), 23)

	longAgo.SlotMillis = 0
	checkEqual(t, "past reporting with no clock", isPastReporting(longAgo), false)
}

func TestCollectorNoticesRoundsThatTheChainLacks(t *testing.T) {
	rounds := func(sums ...string) []chain.Round {
		var list []chain.Round
		for _, sum := range sums {
			list = append(list, chain.Round{Sum: []byte(sum)})
		}
		return list
	}
	c := collector{applied: rounds("a", "b")}

	checkEqual(t, "the same rounds", c.hasDiverged(&chain.Day{Rounds: rounds("a", "b")}), false)
	checkEqual(t, "a further round", c.hasDiverged(&chain.Day{Rounds: rounds("a", "b", "c")}), false)
	checkEqual(t, "a lost round", c.hasDiverged(&chain.Day{Rounds: rounds("a")}), true)
	checkEqual(t, "a replaced round", c.hasDiverged(&chain.Day{Rounds: rounds("a", "x", "c")}), true)
}

func TestDayThatStartsAgainFollowsTheOneBeforeIt(t *testing.T) {
	a := &Agent{log: quiet, days: map[chain.Date]*day{}}
	for _, date := range []chain.Date{testDate - 1, testDate, testDate + 2} {
		a.days[date] = newDay(a, date)
		a.days[date].started = true
	}
	if a.dayBefore(testDate+1) != a.days[testDate] || a.dayBefore(testDate-1) != nil {
		t.Error("a day does not follow the latest one before its date")
	}
}
