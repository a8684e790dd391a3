package agent

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/ethereum/go-ethereum/crypto"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// grace is the contract's steps of patience before a statement is missing.
const grace = 4

// duty is the next thing that someone must do for a day, and from when.
type duty struct {
	from time.Time
	do   func(context.Context, *chain.Day) error
}

// doDuties acts at once if this member leads the day. Otherwise it waits for the
// lead, and the further down the roster it is from the lead, the longer.
func (d *day) doDuties(ctx context.Context) {
	collector := &collector{day: d}
	for ctx.Err() == nil {
		v := d.Chain.View()
		public := d.in(v)
		rank := d.rank(v, public)
		if public.Phase == chain.Settled || rank < 0 {
			return
		}
		next, step := d.nextDuty(public, collector), public.Terms.Step()
		at := next.from
		if rank > 0 {
			at = later(at, public.Moved).Add(time.Duration(float64(step) * (1 + math.Log2(float64(rank))/2)))
		}
		if time.Now().Before(at) {
			_ = sleepUntil(ctx, at, v.Stale)
			continue
		}
		const longest = 20 // steps, for all batches of a large community
		acting, cancel := context.WithTimeout(ctx, longest*step)
		err := next.do(acting, public)
		cancel()
		if refusal := chain.Refusal(""); errors.As(err, &refusal) {
			d.log.Debug("a duty was refused", "phase", public.Phase.String(), "cause", err)
		} else if err != nil && ctx.Err() == nil {
			d.log.Warn("a duty failed; trying again", "phase", public.Phase.String(), "cause", err)
		}
		if d.public().Steps == public.Steps {
			_ = sleepUntil(ctx, time.Now().Add(min(step/4, time.Second)), nil)
		}
	}
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// rank is this member's distance from the lead. The first lead changes every day.
func (d *day) rank(v *chain.View, public *chain.Day) int {
	roster, lead := public.Roster, public.Place(public.Lead)
	if public.Phase == chain.Scheduled {
		for _, m := range v.Members {
			if m.Left == 0 {
				roster = append(roster, m.Number)
			}
		}
		lead = int(d.date) % max(1, len(roster))
	}
	place, found := slices.BinarySearch(roster, d.number)
	if !found {
		return -1
	}
	return (place - lead + len(roster)) % len(roster)
}

func (d *day) nextDuty(p *chain.Day, c *collector) duty {
	call := func(method string) func(context.Context, *chain.Day) error {
		return func(ctx context.Context, _ *chain.Day) error {
			d.log.Info("calling the planning contract", "method", method)
			err := d.send(ctx, d.Chain.Planning, method, uint32(d.date))
			if err == nil && method == "takeOver" {
				d.counters.TakeOvers.Add(1)
			}
			return err
		}
	}
	slots := int(p.Terms.Slots)
	ended := p.Terms.SlotMillis > 0 && time.Now().After(p.Terms.SlotStart(slots).Add(p.Terms.Step()))
	switch {
	case p.Phase == chain.Scheduled:
		return duty{time.Unix(p.Terms.OpensAt.Int64(), 0), call("open")}
	case p.Phase == chain.Rounds && p.Lead == d.number:
		return duty{do: c.closeRound}
	case p.Phase == chain.Rounds:
		return duty{do: call("takeOver")}
	case p.Phase == chain.Baselines && p.Signed == 0:
		return duty{do: d.collectBaselines}
	case p.Phase == chain.Baselines:
		return duty{p.Moved.Add(p.Terms.Step()), call("seal")}
	case p.Phase == chain.Live && p.Reported < slots && !ended:
		return duty{p.Terms.SlotStart(p.Reported + 1), d.reportSlot}
	case p.Phase == chain.Live:
		return duty{do: d.collectStatements}
	case p.Phase == chain.Statements:
		return duty{p.Moved.Add(grace * p.Terms.Step()), d.fileMissing}
	}
	return duty{do: d.bill}
}

// collector closes rounds. Its coordinator follows the chain, not its own wishes.
type collector struct {
	*day
	coordinator *consensus.Coordinator
	seen        []chain.Round
}

// closing is the arguments of the contract's record.
type closing struct {
	round        int
	sum, signal  []byte
	root, agreed [32]byte
}

func (c *collector) catchUp(p *chain.Day) error {
	if n := len(c.seen); c.coordinator == nil || n > len(p.Rounds) || n > 0 && !slices.Equal(c.seen[n-1].Sum, p.Rounds[n-1].Sum) {
		terms, err := p.PlanningTerms()
		if err != nil {
			return err
		}
		c.coordinator, c.seen = consensus.NewCoordinator(terms), nil
	}
	for _, r := range p.Rounds[len(c.seen):] {
		c.coordinator.AdvanceEncoded(r.Sum)
	}
	c.seen = slices.Clone(p.Rounds)
	return nil
}

func (c *collector) closeRound(ctx context.Context, p *chain.Day) error {
	if err := c.catchUp(p); err != nil {
		return err
	}
	topic := c.topic(mesh.Round, len(p.Rounds))
	topic.Epoch = uint32(p.Challenges)
	b, _, err := c.lead(ctx, mesh.Request{Topic: topic}, p.Terms.Step()/2)
	if err != nil {
		return err
	}
	c.coordinator.AdvanceEncoded(b.Sum)
	c.seen = append(c.seen, chain.Round{Sum: b.Sum})
	next := c.coordinator.Signal()
	record := closing{round: len(p.Rounds), sum: b.Sum, signal: next.Encode(), root: b.Hash}
	if next.Stage == consensus.Done {
		record.agreed = crypto.Keccak256Hash(chain.Pack(c.coordinator.Best().Watts[:p.Terms.Slots]))
	}
	if c.tamper != nil {
		c.tamper(&record)
	}
	return c.send(ctx, c.Chain.Planning, "record", uint32(c.date), uint32(record.round), record.sum, record.root, record.signal, record.agreed)
}

func (d *day) reportSlot(ctx context.Context, p *chain.Day) error {
	slot, within := p.Reported, p.Terms.Step()/2
	if p.Terms.SlotMillis > 0 {
		// A lead that has fallen behind skips to the present.
		length := time.Duration(p.Terms.SlotMillis) * time.Millisecond
		slot = max(slot, min(int(time.Since(p.Terms.SlotStart(1))/length), int(p.Terms.Slots)-1))
	}
	_, off, err := d.lead(ctx, mesh.Request{Topic: d.topic(mesh.Reading, slot)}, within)
	if err != nil {
		return err
	}
	return d.send(ctx, d.Chain.Monitoring, "report", uint32(d.date), uint16(slot), p.Plan[slot]+off.Watts[0], uint32(off.Count))
}
