package agent

import (
	"context"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/tracking"
)

// Cover lets members make up for each other's errors without being fined for it. It takes one pass up the tree and one
// down, at the start of a slot:
//
//  1. Each member posts an offer, and the lead gathers their sum.
//  2. Each parent, from the lead down, hands each child the total and a signed note. The note moves the share of the
//     child's branch from the parent's baseline to the child's (cover_deal.go).
//  3. If the total is outside the band, each member plans the slot again. It keeps the total for the next slot.
//
// Baseline is only moved between members, so the community's baseline stays the same. Package tracking makes the offers
// and works out the shares.
//
// From version 2 of the contracts on there are no notes, and only the total is handed down.

// noSlot is the value of day.dealingSlot between deals.
const noSlot = -1

// cover takes part in a slot's cover. It blocks until the deal has come or ctx ends.
func (d *day) cover(ctx context.Context, own tracking.Offer, slot int) {
	d.setDealingSlot(slot)
	d.board.post(d.topic(mesh.KindOffer, slot), contribution{report: own.Report()})
	d.awaitDeal(ctx, slot)
	// From here on the member takes no more notes for this slot, as cover is agreed before the slot is lived.
	d.setDealingSlot(noSlot)

	posted, dealt := d.board.peek(d.topic(mesh.KindDeal, slot))
	if !dealt {
		return
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.heard = tracking.Heard{Slot: slot, Own: own, Total: tracking.OfferFrom(posted.report)}
}

func (d *day) lastHeard() tracking.Heard {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	return d.heard
}

// awaitDeal blocks until the member has its deal for a slot and has dealt with its own children, or until ctx ends.
// The lead gets no deal from above, and starts it instead.
func (d *day) awaitDeal(ctx context.Context, slot int) {
	public := d.public()
	dealCanCome := public.Phase == chain.Live && public.Reported <= slot
	if !dealCanCome {
		return
	}

	if public.Lead == d.agent.number {
		d.leadDeal(ctx, slot)
	} else {
		d.board.await(ctx, d.topic(mesh.KindDeal, slot))
	}
}

// leadDeal gathers the community's offers in half of the time that is left, and hands the deal down in the rest.
func (d *day) leadDeal(ctx context.Context, slot int) {
	offers, total, err := d.gatherAll(ctx, d.topic(mesh.KindOffer, slot), timeLeft(ctx)/2)
	if err != nil {
		return
	}
	d.handDown(ctx, offers, slotDeal{slot: slot, root: d.agent.number, total: total})
}

func (d *day) setDealingSlot(slot int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.dealingSlot = slot
}
