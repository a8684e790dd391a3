package agent

import (
	"context"
	"errors"
	"log/slog"
	"math/big"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

var (
	errForgotten = errors.New("the chain no longer holds the day")
	errCalendar  = errors.New("the day's slots on the chain are not those of this member's scenario: " +
		"check start, days, timezone and step")
)

// day is a member's work on one date. It is shared by the goroutines that run starts, and by those that answer peers.
type day struct {
	agent *Agent
	date  chain.Date
	log   *slog.Logger
	board board

	// started is used only by the goroutine of Agent.startDays.
	started bool
	// seenBeforeOpening tells that the agent was running when the day's rounds began. It never changes.
	seenBeforeOpening bool
	// planned and lived are closed when plan and live have ended, with or without an error.
	planned chan struct{}
	lived   chan struct{}
	// sealedAgreement is nil until tracking has asked for it on a sealed day.
	sealedAgreement atomic.Pointer[tracking.Agreement]

	// mutex guards all fields below. It is held while the journal is written to disk, but never while waiting for a
	// peer or the chain.
	mutex sync.Mutex
	// previous is the day before this one, if that was still being worked on. It is nil once this one is lived.
	previous *day
	journal  journal
	// branches holds the member's latest gatherings of rounds or offers, which the request after them refers to.
	branches map[mesh.Topic]*branch
	// proofs holds the outcome for each round whose path this member was shown.
	proofs map[int]proof
	// heard is the outcome of the last cover.
	heard tracking.Heard
	// dealingSlot is the slot for which the member still takes cover, or noSlot.
	dealingSlot int
}

func newDay(a *Agent, date chain.Date) *day {
	return &day{
		agent:       a,
		date:        date,
		log:         a.log.With("day", date.String()),
		planned:     make(chan struct{}),
		lived:       make(chan struct{}),
		branches:    map[mesh.Topic]*branch{},
		proofs:      map[int]proof{},
		dealingSlot: noSlot,
	}
}

// run does the member's work until the day is final, the day opens without the member, or ctx ends.
func (d *day) run(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer func() {
		stop()
		running.Wait()
		d.agent.dropDay(d.date)
	}()

	// A member that cannot read its journal does not know what it has signed, so it neither plans nor lives the day.
	// It can still do its duties for the others.
	journalErr := d.loadJournal(ctx)

	running.Go(func() { d.doDuties(ctx) })
	running.Go(func() {
		defer close(d.planned)
		if journalErr == nil {
			d.reportFailure(ctx, d.plan(ctx))
		}
	})
	running.Go(func() {
		defer close(d.lived)
		if journalErr == nil {
			d.reportFailure(ctx, d.live(ctx))
		}
	})
	running.Go(func() { d.submitOwnBaseline(ctx) })
	running.Go(func() { d.submitOwnStatement(ctx) })

	// The day is settled again after each correction, and each of its bills is logged.
	for logged := 0; ; {
		public, err := d.await(ctx, func(public *chain.Day) bool {
			return d.isOver(public) || (public.Phase == chain.Settled && public.Settlements > logged)
		})
		if err != nil {
			return
		}
		d.logBill(public)
		if d.isOver(public) {
			return
		}
		logged = public.Settlements
	}
}

// isOver tells whether the member has nothing more to do with the day.
func (d *day) isOver(public *chain.Day) bool {
	openedWithoutMember := isOpened(public) && d.placeIn(public) < 0
	return public.Final || openedWithoutMember
}

// isOpened tells whether a day has been opened, which fixes its roster.
func isOpened(public *chain.Day) bool {
	return public.Phase > chain.Scheduled
}

// hasClock tells whether a day's slots follow the wall clock. With no clock, each step follows the last at once.
func hasClock(terms chain.Terms) bool {
	return terms.SlotMillis > 0
}

// reportFailure tells the log and the agent's owner of an error, unless there is none or the day was stopped.
func (d *day) reportFailure(ctx context.Context, err error) {
	if err == nil || ctx.Err() != nil {
		return
	}
	d.log.Error("cannot go on with the day", "cause", err)
	if d.agent.OnFailure != nil {
		d.agent.OnFailure(err)
	}
}

// forgotten stands in for a day that the view no longer holds, because it was settled long ago or its blocks were
// lost. It looks final, so every loop ends.
var forgotten = &chain.Day{
	Phase: chain.Settled,
	Final: true,
	Terms: chain.Terms{Slots: 1, OpensAt: new(big.Int), StartsAt: new(big.Int)},
}

// public is the day as the chain shows it at present. The value never changes, and is never nil.
func (d *day) public() *chain.Day {
	return d.publicIn(d.agent.chain.View())
}

// publicIn is the day as one view of the chain shows it.
func (d *day) publicIn(view *chain.View) *chain.Day {
	public := view.Days[d.date]
	if public == nil {
		return forgotten
	}
	return public
}

// await blocks until the chain shows the day in a state that is ready, and returns that state.
func (d *day) await(ctx context.Context, ready func(*chain.Day) bool) (*chain.Day, error) {
	view, err := d.agent.chain.Await(ctx, func(view *chain.View) bool {
		return ready(d.publicIn(view))
	})
	return d.publicIn(view), err
}

// placeIn is the member's index in the day's roster, or -1.
func (d *day) placeIn(public *chain.Day) int {
	return public.Place(d.agent.number)
}

// send calls a contract's method whose first argument is the day.
func (d *day) send(ctx context.Context, contract chain.Contract, method string, args ...any) error {
	return d.agent.clerk().Call(ctx, contract, method, d.date, args...)
}

func (d *day) previousDay() *day {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.previous
}

// outlook returns the building, and a horizon of so many slots from the start of the day.
func (d *day) outlook(slots int) (planner.Building, planner.Horizon, error) {
	building, horizon, err := d.agent.site.Outlook(d.date.String())
	public := d.public()
	if public == forgotten {
		return building, horizon, errForgotten
	}
	if err != nil {
		return building, horizon, err
	}

	sameSlotCount := horizon.End-horizon.First == int(public.Terms.Slots)
	sameSlotLength := horizon.Calendar.Step() == time.Duration(public.Terms.SlotSeconds)*time.Second
	fitsCalendar := horizon.First+slots <= horizon.Calendar.Slots()
	if !sameSlotCount || !sameSlotLength || !fitsCalendar {
		return building, horizon, errCalendar
	}

	horizon.End = horizon.First + slots
	return building, horizon, nil
}
