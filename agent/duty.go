package agent

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// These times are in steps of patience.
const (
	// graceSteps is how long the Accounting contract waits after the latest statement before one counts as missing.
	graceSteps = 4
	// maxDutySteps bounds one attempt at a duty. It is long because a large community needs many transactions.
	maxDutySteps = 20
)

// duty is the next thing that some member must do to move a day on.
type duty struct {
	// from is the earliest time for it. The zero time means at once.
	from time.Time
	do   func(context.Context, *chain.Day) error
}

// doDuties moves the day on until it is final or ctx ends. Every member runs it. The lead does each duty as soon as
// it is due. The others wait, and act only if the chain shows no progress, so a day never depends on one member.
func (d *day) doDuties(ctx context.Context) {
	rounds := &collector{day: d}
	for ctx.Err() == nil {
		view := d.agent.chain.View()
		public := d.publicIn(view)
		rank := rankBehindLead(view, public, d.agent.number)
		if public.Final || rank < 0 {
			return
		}

		patience := public.Terms.StepTimeout()
		next := d.nextDuty(public, rounds)
		due := next.from
		if rank > 0 {
			due = later(due, public.Moved).Add(standInDelay(patience, rank))
		}
		if time.Now().Before(due) {
			// A new view may bring another duty, so the loop starts again however the sleep ends.
			_ = sleepUntil(ctx, due, view.Stale)
			continue
		}

		if rank > 0 && d.hasMovedSince(ctx, public) {
			continue
		}

		d.attempt(ctx, next, public)
		madeProgress := d.public().Steps != public.Steps
		if !madeProgress {
			pauseBeforeRetry(ctx, patience)
		}
	}
}

// hasMovedSince reads the chain afresh, before the member acts on the belief that nothing has happened. An idle
// follower can be a few seconds behind.
func (d *day) hasMovedSince(ctx context.Context, public *chain.Day) bool {
	// If no node answers, the act fails too, and says why.
	_ = d.agent.chain.Sync(ctx)
	return d.public().Steps != public.Steps
}

// rankBehindLead counts the places in the roster from the lead to a member. It is 0 for the lead, and -1 for a member
// that is not on the roster.
func rankBehindLead(view *chain.View, public *chain.Day, member uint32) int {
	roster := public.Roster
	lead := public.Place(public.Lead)

	// A day has no roster and no lead until it is opened. The date picks who opens it, so the work goes round.
	if public.Phase == chain.Scheduled {
		roster = presentMembers(view)
		lead = int(public.Date) % max(1, len(roster))
	}

	place, found := slices.BinarySearch(roster, member)
	if !found {
		return -1
	}
	return (place - lead + len(roster)) % len(roster)
}

// presentMembers lists the numbers of the members that have not left, in rising order.
func presentMembers(view *chain.View) []uint32 {
	var numbers []uint32
	for _, member := range view.Members {
		if member.Left == 0 {
			numbers = append(numbers, member.Number)
		}
	}
	return numbers
}

// standInDelay is how long a member leaves a duty to those before it. The first behind the lead waits one step of
// patience, and each doubling of the rank adds half a step. So members do not all act at once, and the wait stays short
// even if many are down.
func standInDelay(patience time.Duration, rank int) time.Duration {
	steps := 1 + math.Log2(float64(rank))/2
	return time.Duration(float64(patience) * steps)
}

// nextDuty is what the day needs next. The cases follow the course of a day.
func (d *day) nextDuty(public *chain.Day, rounds *collector) duty {
	terms := public.Terms
	patience := terms.StepTimeout()

	switch public.Phase {
	case chain.Scheduled:
		return duty{from: time.Unix(terms.OpensAt.Int64(), 0), do: d.open}

	case chain.Rounds:
		if public.Lead == d.agent.number {
			return duty{do: rounds.closeRound}
		}
		return duty{do: d.takeOver}

	case chain.Baselines:
		if public.Signed == 0 {
			return duty{do: d.collectBaselines}
		}
		// Members that were left out have one step of patience to submit their own. The last one seals the day.
		return duty{from: public.Moved.Add(patience), do: d.seal}

	case chain.Live:
		if public.Reported < int(terms.Slots) && !isPastReporting(terms) {
			slotEnd := terms.SlotStart(public.Reported + 1)
			return duty{from: slotEnd, do: d.reportSlot}
		}
		return duty{do: d.collectStatements}

	case chain.Statements:
		return duty{from: public.Moved.Add(graceSteps * patience), do: d.agent.clerk().FileMissing}

	case chain.Billing:
		return duty{do: d.agent.clerk().Bill}

	default:
		return duty{from: public.ClosesAt.Add(time.Second), do: d.agent.clerk().Forfeit}
	}
}

// isPastReporting tells whether a day on a clock ended more than a step of patience ago. Reports of slots move no
// money, so those that are still missing then do not hold up the bills.
func isPastReporting(terms chain.Terms) bool {
	end := terms.SlotStart(int(terms.Slots))
	return hasClock(terms) && time.Now().After(end.Add(terms.StepTimeout()))
}

// attempt does a duty once. It only logs an error, as the loop will find the same duty again.
func (d *day) attempt(ctx context.Context, next duty, public *chain.Day) {
	acting, cancel := context.WithTimeout(ctx, maxDutySteps*public.Terms.StepTimeout())
	var watching sync.WaitGroup
	watching.Go(func() {
		defer cancel()
		// Nobody answers for a step that a reorganisation has taken back, so the attempt ends at once.
		_, _ = d.await(acting, func(now *chain.Day) bool { return now.Steps < public.Steps })
	})
	err := next.do(acting, public)
	cancel()
	watching.Wait()

	var refusal chain.Refusal
	switch {
	case errors.As(err, &refusal):
		// Refusals are normal: another member was first, or a deadline has not passed.
		d.log.Debug("a duty was refused", "phase", public.Phase.String(), "cause", err)
	case errors.Is(err, chain.ErrNoAnswer):
		// The follower warns of an outage once, and not for each attempt.
		d.log.Debug("a duty must wait for a node", "phase", public.Phase.String(), "cause", err)
	case err != nil && ctx.Err() == nil:
		d.log.Warn("a duty failed; trying again", "phase", public.Phase.String(), "cause", err)
	}
}

// timeToGather is the time that a duty gives the members to answer. It is half a step of patience, which leaves the
// other half for the transaction.
func timeToGather(public *chain.Day) time.Duration {
	return public.Terms.StepTimeout() / 2
}
