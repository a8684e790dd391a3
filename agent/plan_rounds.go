package agent

import (
	"context"
	"errors"
	"time"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// errVoided means that closed rounds were taken back, by a challenge or because the chain lost blocks.
var errVoided = errors.New("rounds were voided")

// negotiation is one pass of a member through a day's rounds, from the first. Only the planning goroutine uses it.
type negotiation struct {
	day   *day
	terms *consensus.Terms
	// coordinator works out each round's price from the recorded totals, so the member need not trust the collector's.
	coordinator *consensus.Coordinator
	// member solves the building's problem at that price.
	member *consensus.Member
	// epoch is the number of challenges that the day had when the pass began.
	epoch int
	// posted has the member's encoded reports for the latest rounds, if they were ready while those were open.
	posted map[int][]byte
	// roundsLeftOut lists the rounds in a row for which the member was due a path to the total, and was shown none.
	roundsLeftOut []int
	// unheard lists the present collector's rounds whose totals are not proven to hold a report of the member.
	unheard []int
	// last is the latest round that the coordinator has taken.
	last  chain.Round
	began time.Time
	// foundFault tells that the member has seen a fault of the collector in this pass.
	foundFault bool
}

func newNegotiation(d *day, terms *consensus.Terms, place int, problem *planner.Problem) *negotiation {
	return &negotiation{
		day:         d,
		terms:       terms,
		coordinator: consensus.NewCoordinator(terms),
		member:      consensus.NewMember(terms, place, problem),
		epoch:       d.public().Challenges,
		began:       time.Now(),
		posted:      map[int][]byte{},
	}
}

// run answers each round, waits until the chain has recorded it, and checks what was recorded. It returns the member's
// part of the agreed plan. Rounds that are closed already take the same steps with no wait, which is how a member
// catches up.
func (n *negotiation) run(ctx context.Context) (planner.Schedule, error) {
	n.day.clearProofs()

	for round := 0; ; round++ {
		if err := n.answer(round); err != nil {
			return nil, err
		}
		public, err := n.awaitRound(ctx, round)
		if err != nil {
			return nil, err
		}
		if len(public.Rounds) <= round {
			if err := n.checkEnd(ctx, public); err != nil {
				return nil, err
			}
			return n.finish()
		}

		n.last = public.Rounds[round]
		found := n.advanceAndCheck(ctx, public.Rounds, round)
		if found != nil {
			n.challenge(ctx, found)
		}
		// No later check needs that report.
		delete(n.posted, round-1)
	}
}

// answer solves a round, and posts the report for the member's parent if the round is still open.
func (n *negotiation) answer(round int) error {
	failedBefore := n.member.FailedSolves()
	report, err := n.member.Answer(n.coordinator.Signal())
	if err != nil {
		return err
	}
	failed := n.member.FailedSolves() - failedBefore
	if failed > 0 {
		n.day.agent.counters.failedSolves.Add(int64(failed))
		n.day.log.Warn("a solve failed; the last answer stands", "round", round)
	}

	if n.coordinator.Signal().Stage == consensus.Reach {
		// A building's range can be wider than its connection, and a parent would refuse such a report.
		for slot, watts := range report.Watts {
			report.Watts[slot] = tracking.WithinConnection(watts, n.day.agent.connectionW)
		}
	}

	// The report is empty in another member's turn, and when the rounds are done.
	if report.Count > 0 && len(n.day.public().Rounds) == round {
		n.posted[round] = report.Encode()
		n.day.board.post(n.day.roundTopic(round, n.epoch), contribution{report: report})
		n.day.agent.counters.rounds.Add(1)
	}
	return nil
}

// awaitRound blocks until a round is recorded, or the rounds have ended without it.
func (n *negotiation) awaitRound(ctx context.Context, round int) (*chain.Day, error) {
	public, err := n.day.await(ctx, func(public *chain.Day) bool {
		return len(public.Rounds) > round || public.Phase > chain.Rounds || n.isVoided(public, round)
	})
	switch {
	case err != nil:
		return nil, err
	case public == forgotten:
		return nil, errForgotten
	case n.isVoided(public, round):
		return nil, errVoided
	}
	return public, nil
}

// isVoided tells whether the chain has taken back rounds that the member has built on to reach the given one.
func (n *negotiation) isVoided(public *chain.Day, round int) bool {
	if public.Challenges != n.epoch || len(public.Rounds) < round {
		return true
	}
	// After a reorganisation, the round before can have been recorded again with another total.
	return round > 0 && public.Rounds[round-1].Root != n.last.Root
}

// finish tells the member that the rounds are over, and returns its plan. The contract can end the rounds before the
// member's own coordinator would. A member that has kept no plan by then makes one alone.
func (n *negotiation) finish() (planner.Schedule, error) {
	if _, err := n.member.Answer(consensus.Signal{Stage: consensus.Done}); err != nil {
		return nil, err
	}
	return n.member.Plan(), nil
}
