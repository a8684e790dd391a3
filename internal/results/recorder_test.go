package results

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestTheDaysSlacksMakeTheBound(t *testing.T) {
	first := plannedDay(0)
	first.Slack = 0.01
	first.History = make([]consensus.Progress, 9)
	second := plannedDay(1)
	second.Slack = 0.02
	second.History = make([]consensus.Progress, 4)

	s := record("", first, second).Summary
	wantNear(t, "the lower bound", s.LowerBound, 2*usualCost-0.03)
	wantNear(t, "the gap", s.Gap, 0.03/(2*usualCost))
	if s.Days != 2 || s.Slots != 96 || s.Rounds != 9 {
		t.Errorf("%d days, %d slots and %d rounds, want 2, 96 and the first day's 9", s.Days, s.Slots, s.Rounds)
	}
}

func TestALargeGapIsNullOnlyIfThePlanMissesARequest(t *testing.T) {
	missed := []consensus.Request{ceiling("cap", 0, 1)}
	tests := []struct {
		name     string
		slack    float64
		requests []consensus.Request
		wantGap  bool
	}{
		{name: "large gap", slack: 1, wantGap: true},
		{name: "small gap, missed request", slack: 0.01, requests: missed, wantGap: true},
		{name: "large gap, missed request", slack: 1, requests: missed, wantGap: false},
	}
	for _, test := range tests {
		day := plannedDay(0)
		day.Slack = test.slack
		day.Requests = test.requests

		text := string(testkit.Must(json.Marshal(record("", day).Summary)))
		isNull := strings.Contains(text, `"lower_bound":null,"gap":null`)
		hasReason := strings.Contains(text, `"no_bound"`)
		if isNull == test.wantGap || hasReason == test.wantGap {
			t.Errorf("%s: the summary is %s", test.name, text)
		}
	}
}

func TestADayWithNoBoundIsKeptAndNamed(t *testing.T) {
	day := plannedDay(1)
	day.Slack = math.Inf(1)

	s := record("", plannedDay(0), day).Summary
	if s.Days != 2 || !strings.Contains(s.NoBound, "2025-01-16 has no lower bound") {
		t.Errorf("%d days are kept, with the note %q, want 2 and one that names the day", s.Days, s.NoBound)
	}
	if _, err := s.MarshalJSON(); err != nil {
		t.Error(err)
	}
}

func TestLivedDaysAddUp(t *testing.T) {
	s := record("", livedDay(0), livedDay(1)).Summary

	wantNear(t, "the planned peak", s.PeakKW, 3)
	wantNear(t, "the lived peak", s.Actual.PeakKW, 6)
	wantNear(t, "the worst error", s.Tracking.WorstErrorKW, 3)
	wantNear(t, "the RMS of 3 kW in one slot of 48", s.Tracking.RMSErrorKW, math.Sqrt(9.0/48))
	if s.Tracking.SlotsOutOfBand != 2 || *s.Chain != (Chain{Transactions: 20, Gas: 2000}) {
		t.Errorf("%d slots outside the band and %+v, want twice one day's", s.Tracking.SlotsOutOfBand, *s.Chain)
	}

	home := s.Bills[0]
	farm := s.Bills[1]
	wantNear(t, "the home's total, with its penalty", home.Total, 2*(1.5+0.1))
	wantNear(t, "the home's bill alone", *home.Alone, 2*1.8)
	wantNear(t, "the farm's total, with its reward", farm.Total, 2*(-0.2-0.05))
	if home.IsWorseOff() || farm.IsWorseOff() {
		t.Errorf("nobody should be worse off: %+v", s.Bills)
	}
}

func TestEachSlotKeepsItsTightestLimits(t *testing.T) {
	second := plannedDay(1)
	second.Requests = []consensus.Request{
		ceiling("a", 0, 5, 9),
		ceiling("b", 0, 7, 8),
		floor("c", 1, -2, -3),
		floor("d", 1, -4, -1),
		ceiling("into the look-ahead", slotsPerDay-1, 6, 6),
	}

	r := record("", plannedDay(0), second)
	aroundMidnight := func(limitsKW []float64) string { return fmt.Sprint(limitsKW[slotsPerDay-1 : slotsPerDay+3]) }
	if aroundMidnight(r.CeilingKW) != "[NaN 5 8 NaN]" {
		t.Errorf("the ceilings are %s, want [NaN 5 8 NaN]", aroundMidnight(r.CeilingKW))
	}
	if aroundMidnight(r.FloorKW) != "[NaN NaN -2 -1]" {
		t.Errorf("the floors are %s, want [NaN NaN -2 -1]", aroundMidnight(r.FloorKW))
	}
	if len(r.CeilingKW) != 2*slotsPerDay {
		t.Errorf("the ceilings cover %d slots, want two days", len(r.CeilingKW))
	}
}

func TestOnlyDevicesThatCostSomethingAreListed(t *testing.T) {
	if record("", livedDay(0)).MembersDiffer() {
		t.Error("members differ although none has costs or a controller of its own")
	}

	day := livedDay(0)
	day.Lived.Actual[1].Cost[0] = 0.75
	r := record("", day)

	got := string(testkit.Must(json.Marshal(r.Summary.OwnCosts)))
	want := `[{"member":"farm","item":"roof","planned":0,"actual":0.75}]`
	if got != want || !r.MembersDiffer() {
		t.Errorf("the own costs are %s, want %s and members that differ", got, want)
	}
}

func TestFailedSolvesAddUpOverStrategiesDaysAndRuns(t *testing.T) {
	first := plannedDay(0)
	first.FailedSolves = 1
	first.Others = map[Strategy]Outcome{Individual: {Plan: first.Plan, FailedSolves: 2}}
	second := plannedDay(1)
	second.FailedSolves = 4
	run := record("", first, second)

	var sample Sample
	sample.Add(run)
	sample.Add(run)
	if run.Summary.FailedSolves != 7 || sample.Summary().FailedSolves != 14 {
		t.Errorf("the counts are %d and %d, want 7 and 14", run.Summary.FailedSolves, sample.Summary().FailedSolves)
	}
}
