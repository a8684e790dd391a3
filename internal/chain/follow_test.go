package chain_test

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/chain/chaintest"
	"github.com/gridmoot/gridmoot/internal/chain/devchain"
	"github.com/gridmoot/gridmoot/internal/chain/operator"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestViewFollowsADayThroughItsPhases(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 2, operator.Funds{})
	wantPhase := func(want chain.Phase, err error) {
		t.Helper()
		testkit.OK(err)
		if c.Day(today).Phase != want {
			t.Fatalf("the phase is %v, want %v", c.Day(today).Phase, want)
		}
	}

	wantPhase(chain.Scheduled, c.Schedule(theOperator, chaintest.PlainDay(today)))
	wantPhase(chain.Rounds, c.Open(1, today))
	wantPhase(chain.Rounds, c.CloseRound(1, today, 0))
	wantPhase(chain.Baselines, c.CloseLastRound(1, today, 1))
	wantPhase(chain.Baselines, c.Commit(1, today, c.Baseline(today, 1, flat(1000))))
	wantPhase(chain.Live, c.Commit(2, today, c.Baseline(today, 2, flat(500))))
	wantPhase(chain.Live, c.Report(2, today, 0, 1500))
	wantPhase(chain.Statements, c.File(1, today, c.Statement(today, 1, flat(1000))))
	wantPhase(chain.Billing, c.File(2, today, c.Statement(today, 2, flat(500))))

	day := c.Day(today)
	wantPhase(chain.Billing, c.Bill(1, today, day.Tariff, day.Entries[0].Record))
	wantPhase(chain.Settled, c.Bill(2, today, day.Tariff, day.Entries[1].Record))
}

func TestChallengeVoidsRoundsOnlyInTheNewView(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 2, operator.Funds{})
	testkit.OK(c.Schedule(theOperator, chaintest.PlainDay(today)))
	testkit.OK(c.Open(1, today))
	testkit.OK(c.CloseRound(1, today, 0))
	testkit.OK(c.CloseRound(1, today, 1))
	before := c.Latest()

	testkit.OK(challengeFirstRound(c, 2, 1))
	testkit.OK(c.CloseRound(2, today, 0))

	day := c.Day(today)
	if len(day.Rounds) != 1 || day.Rounds[0].Collector != 2 || day.Lead != 2 || day.Challenges != 1 {
		t.Errorf("after the challenge, the day is %+v; want one round by member 2, and one challenge", day)
	}
	old := before.Days[today]
	if len(old.Rounds) != 2 || old.Rounds[0].Collector != 1 || old.Challenges != 0 {
		t.Errorf("the older view has changed: %+v", old)
	}
	select {
	case <-before.Stale:
	default:
		t.Error("the older view is not marked as stale")
	}
}

func TestRosterLeavesOutMembersThatHaveLeft(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 3, operator.Funds{})
	testkit.OK(c.Call(2, c.Registry, "remove", uint32(2)))
	c.Agree(chaintest.PlainDay(today))

	day := c.Day(today)
	if !slices.Equal(day.Roster, []uint32{1, 3}) || day.Place(3) != 1 || day.Place(2) != -1 {
		t.Fatalf("the roster is %v, with members 2 and 3 at %d and %d", day.Roster, day.Place(2), day.Place(3))
	}
	if !slices.Equal(day.Entries[1].Promised(), flat(200)) {
		t.Errorf("before it signs, member 3 promises %v, want its fallback of 200 W", day.Entries[1].Promised())
	}
}

func TestViewKeepsOnlyTheLatestSettledDays(t *testing.T) {
	c := chaintest.NewNode(t).Deploy(t, 1, operator.Funds{})
	const unsettled = today - 1
	testkit.OK(c.Schedule(theOperator, chaintest.PlainDay(unsettled)))
	for date := today; date < today+4; date++ {
		c.Settle(chaintest.PlainDay(date), chaintest.Kept(1000))
	}

	// A late report for a day that has been dropped must neither stop the follower nor bring the day back.
	testkit.OK(c.Call(1, c.Monitoring, "report", uint32(today), uint16(0), int64(9000), uint32(1)))

	view := c.Latest()
	want := []chain.Date{unsettled, today + 1, today + 2, today + 3}
	if !slices.Equal(view.Dates(), want) || view.SettledDays != 4 {
		t.Errorf("the view holds %v and counts %d settled days, want %v and 4", view.Dates(), view.SettledDays, want)
	}
}

func TestFollowerReadsAgainWhenBlocksAreLost(t *testing.T) {
	dir := t.TempDir()
	node := chaintest.StartNode(t, chaintest.NewKey(), devchain.Config{Dir: dir})
	c := node.Deploy(t, 1, operator.Funds{})

	backup := t.TempDir()
	resume := node.Chain.Pause()
	err := os.CopyFS(backup, os.DirFS(dir))
	resume()
	testkit.OK(err)
	testkit.OK(c.Schedule(theOperator, chaintest.PlainDay(today)))
	if c.Day(today) == nil {
		t.Fatal("the view lacks the day that was scheduled")
	}

	restored := chaintest.StartNode(t, node.Faucet, devchain.Config{Dir: backup})
	c.Community = chain.Bind(restored.Client, c.Deployment)

	view := c.Latest()
	if len(view.Days) != 0 || len(view.Members) != 1 {
		t.Errorf("on the restored chain, the view has the days %v and %d members, want none and 1",
			view.Dates(), len(view.Members))
	}
}

func TestFollowerNoticesMissingLogs(t *testing.T) {
	node := chaintest.NewNode(t)
	c := node.Deploy(t, 1, operator.Funds{})
	afterFirstAdmission := c.Deployment
	afterFirstAdmission.Block = c.Latest().Block
	c.AddMember(operator.Funds{})

	err := chain.Bind(node.Client, afterFirstAdmission).Follow().Sync(t.Context())
	if err == nil || !strings.Contains(err.Error(), "it must keep all logs") {
		t.Errorf("got the error %v, want that logs are missing", err)
	}
}

func TestAwaitGivesTheCauseWhenItsContextEnds(t *testing.T) {
	follower := chain.Bind(chain.Attach(nil), chain.Deployment{}).Follow()
	cause := errors.New("an agent has failed")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)

	_, err := follower.Await(ctx, func(*chain.View) bool { return false })
	if !errors.Is(err, cause) {
		t.Errorf("got the error %v, want %v", err, cause)
	}
}
