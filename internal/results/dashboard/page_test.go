package dashboard

import (
	"fmt"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/status"
	"github.com/gridmoot/gridmoot/internal/results/report"
)

func TestTheCurrentDayIsTheFirstThatIsNotSettled(t *testing.T) {
	settled := status.Day{Phase: "settled"}
	open := status.Day{Phase: "planning"}

	if currentDay([]status.Day{settled, open, open}) != 1 {
		t.Error("the first open day is not the current one")
	}
	if currentDay([]status.Day{settled, settled, settled}) != 2 {
		t.Error("of settled days, the last is not the current one")
	}
}

func TestADaysFactsSayWhatIsNotKnownYet(t *testing.T) {
	facts := dayFacts(status.Day{Round: 2, Heard: 3, Members: 4})

	wantFacts := []report.Fact{
		{Key: "round", Label: "Round", Value: "2", Note: "led by nobody yet"},
		{Key: "gap", Label: "Certified gap", Value: "none yet"},
		{Key: "heard", Label: "Members heard", Value: "3/4"},
	}
	for _, want := range wantFacts {
		if !slices.Contains(facts, want) {
			t.Errorf("the facts %+v lack %+v", facts, want)
		}
	}
}

func TestBeforeTheFirstDayThePageListsTheMembersThatWereRead(t *testing.T) {
	view := &chain.View{Members: make([]chain.Member, 3)}
	state := &status.Status{Block: 7, Members: []status.Member{{Name: "bakery", Balance: 1.5, Debt: 0.25}}}

	page := buildPage(view, state)
	if page.Lead != "Block 7. Settled days: 0." || len(page.Sections) != 1 {
		t.Fatalf("the page is %+v, want block 7 and only the members", page)
	}

	members := page.Sections[0]
	bakery := members.Table[len(members.Table)-1]
	if !slices.Equal(bakery[:3], []string{"bakery", "1.50", "0.25"}) {
		t.Errorf("the bakery's row is %q", bakery)
	}
	if members.Note != "The first 1 of 3; gridmoot status lists them all." {
		t.Errorf("the note on the other members is %q", members.Note)
	}
}

func TestOnlyReportedSlotsAreDrawnAgainstThePlan(t *testing.T) {
	day := &chain.Day{
		Date:     20250115,
		Terms:    chain.Terms{SlotSeconds: 3600},
		Plan:     []int64{1000, -2500, 0},
		Band:     []int64{100, 200, 300},
		Readings: map[int]chain.Reading{0: {TotalW: 1200}, 2: {TotalW: 0}},
	}

	lines := trackingChart(day).Lines
	got := fmt.Sprint(lines[0].Y, " ± ", lines[0].Spread, ", actual ", lines[1].Y)
	want := "[1 -2.5 0] ± [0.1 0.2 0.3], actual [1.2 NaN 0]"
	if got != want {
		t.Errorf("the chart has %s, want %s", got, want)
	}
}

func TestASlotIsNamedByItsTimeEvenOnADayOf25Hours(t *testing.T) {
	const slots = 100
	day := &chain.Day{
		Date:  20251026,
		Terms: chain.Terms{SlotSeconds: 900},
		Plan:  make([]int64, slots),
		Band:  make([]int64, slots),
	}

	got := trackingChart(day).FormatX(slots - 1)
	if got != "24 h 45 min after midnight, slot 99" {
		t.Errorf("the last slot is named %q", got)
	}
}
