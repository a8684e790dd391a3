package agent

import (
	"context"
	"time"

	"github.com/gridmoot/gridmoot/internal/chain"
)

// ownDocument is the member's baseline or its statement, as submitIfLeftOut sees it.
type ownDocument struct {
	// ready is closed when the document has been signed, or never will be.
	ready <-chan struct{}
	// isAwaited tells whether the journal has the document, and the chain lacks it and would still take it.
	isAwaited func(public *chain.Day, entry chain.Entry, stored journal) bool
	submit    func(public *chain.Day, stored journal) error
}

// submitOwnBaseline sends the member's baseline to the chain if the lead does not. So no other member can make this
// one miss a deadline.
func (d *day) submitOwnBaseline(ctx context.Context) {
	d.submitIfLeftOut(ctx, ownDocument{
		ready: d.planned,
		isAwaited: func(public *chain.Day, entry chain.Entry, stored journal) bool {
			return stored.Baseline != nil && !entry.Signed && public.Phase == chain.Baselines
		},
		submit: func(public *chain.Day, stored journal) error {
			return d.agent.clerk().Commit(ctx, public, []chain.Baseline{*stored.Baseline})
		},
	})
}

// submitOwnStatement does the same for the statement. One that comes too late corrects its stand-in.
func (d *day) submitOwnStatement(ctx context.Context) {
	d.submitIfLeftOut(ctx, ownDocument{
		ready: d.lived,
		isAwaited: func(public *chain.Day, entry chain.Entry, stored journal) bool {
			canBeCorrected := entry.Missing && !public.Final && !isPastCorrecting(public)
			return stored.Statement != nil && public.Phase >= chain.Live && (!entry.IsFiled() || canBeCorrected)
		},
		submit: func(public *chain.Day, stored journal) error {
			if public.Entries[d.placeIn(public)].Missing {
				d.log.Info("correcting the provisional bill")
				return d.agent.clerk().Correct(ctx, public, *stored.Statement)
			}
			return d.agent.clerk().File(ctx, public, []chain.Statement{*stored.Statement})
		},
	})
}

// isPastCorrecting tells whether a stand-in can no longer be replaced. In version 1 it never can.
func isPastCorrecting(public *chain.Day) bool {
	return public.Version == 1 || (public.Settlements > 0 && time.Now().After(public.ClosesAt))
}

// submitIfLeftOut submits a document whenever the chain awaits it, and has shown no progress for a while. It blocks
// until ctx ends, because a reorganisation can drop a document that was taken.
func (d *day) submitIfLeftOut(ctx context.Context, document ownDocument) {
	if err := awaitClosed(ctx, document.ready); err != nil {
		return
	}
	readyAt := time.Now()

	for ctx.Err() == nil {
		view := d.agent.chain.View()
		stored := d.readJournal()
		public := d.publicIn(view)
		place := d.placeIn(public)
		if place < 0 || !document.isAwaited(public, public.Entries[place], stored) {
			_ = awaitClosed(ctx, view.Stale)
			continue
		}

		patience := public.Terms.StepTimeout()
		due := later(readyAt, public.Moved).Add(ownSubmissionDelay(patience))
		if time.Now().Before(due) {
			_ = sleepUntil(ctx, due, view.Stale)
			continue
		}

		if d.hasMovedSince(ctx, public) {
			continue
		}

		err := document.submit(public, stored)
		if err != nil && ctx.Err() == nil {
			d.log.Debug("cannot submit; trying again", "cause", err)
			pauseBeforeRetry(ctx, patience)
		}
	}
}

// ownSubmissionDelay is 0.6 steps of patience. That is longer than the half step in which the lead gathers documents,
// and shorter than the whole step after which a day can be sealed.
func ownSubmissionDelay(patience time.Duration) time.Duration {
	return patience * 6 / 10
}
