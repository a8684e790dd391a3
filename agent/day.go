package agent

import (
	"context"
	"log/slog"
	"math/big"
	"sync"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

// day is a member's work on one date. Three loops share it: one plans, one lives
// and signs the statement, and one does the collector's duties when they fall to
// this member. Each acts on what the chain shows, so any can restart anywhere.
type day struct {
	*Agent
	date    chain.Date
	log     *slog.Logger
	started bool
	board   board
	// planned and lived are closed when those loops end.
	planned, lived chan struct{}

	mutex    sync.Mutex // guards all below
	before   *day
	journal  journal
	branches map[mesh.Topic]*branch
	proved   map[uint32]bool // per round: whether the path to the chain's root held
	help     help
	dealing  int // the slot for which cover is still welcome
}

func newDay(a *Agent, date chain.Date) *day {
	return &day{
		Agent: a, date: date, log: a.Log.With("day", date.String()), planned: make(chan struct{}), lived: make(chan struct{}),
		branches: map[mesh.Topic]*branch{}, proved: map[uint32]bool{}, dealing: -1,
	}
}

// forgotten stands for a day that the view no longer holds.
var forgotten = &chain.Day{Phase: chain.Settled, Terms: chain.Terms{Slots: 1, OpensAt: new(big.Int), StartsAt: new(big.Int)}}

func (d *day) in(v *chain.View) *chain.Day {
	if public := v.Days[d.date]; public != nil {
		return public
	}
	return forgotten
}

func (d *day) public() *chain.Day { return d.in(d.Chain.View()) }

func (d *day) await(ctx context.Context, ready func(*chain.Day) bool) (*chain.Day, error) {
	v, err := d.Chain.Await(ctx, func(v *chain.View) bool { return ready(d.in(v)) })
	return d.in(v), err
}

func (d *day) topic(kind mesh.Kind, step int) mesh.Topic {
	return mesh.Topic{Day: uint32(d.date), Kind: kind, Step: uint32(step)}
}

func (d *day) run(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	var loops sync.WaitGroup
	defer func() {
		stop()
		loops.Wait()
		d.lock.Lock()
		defer d.lock.Unlock()
		delete(d.days, d.date)
	}()
	stored, err := d.Store.journal(d.date)
	if err != nil {
		d.fail(ctx, err)
	}
	d.mutex.Lock()
	d.journal = stored
	d.mutex.Unlock()
	loops.Go(func() { d.doDuties(ctx) })
	loops.Go(func() {
		defer close(d.planned)
		if err == nil {
			d.fail(ctx, d.plan(ctx))
		}
	})
	loops.Go(func() {
		defer close(d.lived)
		if err == nil {
			d.fail(ctx, d.live(ctx))
		}
	})
	loops.Go(func() { d.submitOwn(ctx) })
	public, waitErr := d.await(ctx, func(p *chain.Day) bool {
		return p.Phase == chain.Settled || p.Phase > chain.Scheduled && p.Place(d.number) < 0
	})
	if place := public.Place(d.number); waitErr == nil && place >= 0 {
		e := public.Entries[place]
		d.log.Info("settled", "energy", float64(e.Energy)/chain.MoneyUnits, "penalty", float64(e.Penalty)/chain.MoneyUnits, "reward", float64(e.Reward)/chain.MoneyUnits)
	}
}

func (d *day) fail(ctx context.Context, err error) {
	if err == nil || ctx.Err() != nil {
		return
	}
	if d.log.Error("cannot go on with the day", "cause", err); d.OnFailure != nil {
		d.OnFailure(err)
	}
}

// write changes the journal. The change counts only once it is on disk.
func (d *day) write(change func(*journal)) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.writeLocked(change)
}

func (d *day) writeLocked(change func(*journal)) error {
	changed := d.journal
	change(&changed)
	if err := d.Store.save(d.date, changed, d.Site); err != nil {
		return err
	}
	d.journal = changed
	return nil
}

func (d *day) read() journal {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.journal
}

// outlook is the building, with a horizon of so many slots.
func (d *day) outlook(slots int) (planner.Building, planner.Horizon, error) {
	b, h, err := d.Site.Outlook(d.date.String())
	public := d.public()
	if public == forgotten {
		return b, h, errForgotten
	}
	if terms := public.Terms; err == nil {
		c := h.Calendar
		if h.End-h.First != int(terms.Slots) || c.Step() != time.Duration(terms.SlotSeconds)*time.Second || h.First+slots > c.Slots() {
			return b, h, errCalendar
		}
		h.End = h.First + slots
	}
	return b, h, err
}
