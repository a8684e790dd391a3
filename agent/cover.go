package agent

import (
	"context"
	"slices"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/units"
)

// Cover lets members with room to move make up for the errors of others. It takes one pass up the tree and one down,
// at the start of a slot:
//
//  1. Each member posts an offer, and the lead gathers their sum (cover_offer.go).
//  2. Each parent, from the lead down, hands each child the total and a signed note. The note moves the share of the
//     child's branch from the parent's baseline to the child's (cover_deal.go).
//  3. Each member sets its devices to meet its baseline after those notes, and shifts its targets for the slots ahead
//     (cover_shift.go).
//
// Baseline is only moved between members, so the community's baseline stays the same.

// noSlot is the value of day.dealingSlot between deals.
const noSlot = -1

// cover takes part in a slot's cover, and returns the member's set-points. It blocks until the deal has come or ctx
// ends. With no deal, the member keeps to its best set-points.
func (c *controller) cover(ctx context.Context, found options, slot int) []float64 {
	d := c.day
	bestW := c.powerW(found.best)
	baselineW := d.baselineW(slot)
	own := c.newOffer(found, baselineW)

	d.setDealingSlot(slot)
	d.board.post(d.topic(mesh.KindOffer, slot), contribution{report: own.report()})
	d.awaitDeal(ctx, slot)
	// From here on the member takes no more notes for this slot, as its set-points could not follow them.
	d.setDealingSlot(noSlot)

	takenW := netTakenW(d.readJournal().Notes, d.agent.number, slot)
	posted, dealt := d.board.peek(d.topic(mesh.KindDeal, slot))
	var total offer
	if dealt {
		total = offerFrom(posted.report)
	}
	d.updateShift(slot, found, total)

	if !dealt && takenW == 0 {
		return found.best
	}
	moveW := baselineW + takenW - bestW
	if moveW < 0 {
		return moveToward(found.best, found.lowest, -moveW, own.roomDownW)
	}
	return moveToward(found.best, found.highest, moveW, own.roomUpW)
}

// newOffer is the member's own offer for a slot.
func (c *controller) newOffer(found options, baselineW int64) offer {
	// Two powers within the connection are at most twice the connection apart. A parent refuses anything more.
	maxW := 2 * c.day.agent.connectionW()
	bestW := c.powerW(found.best)

	return offer{
		roomUpW:        clamp(c.powerW(found.highest)-bestW, 0, maxW),
		roomDownW:      clamp(bestW-c.powerW(found.lowest), 0, maxW),
		overW:          clamp(bestW-baselineW, 0, maxW),
		underW:         clamp(baselineW-bestW, 0, maxW),
		expectedErrorW: consensus.Watts(found.expectedErrorKW),
		flexibilityW:   int64(units.WattsPerKW * found.flexibilityKW),
	}
}

// powerW is the building's power at some set-points. The first ones are the devices' powers, and any after them are
// other controls.
func (c *controller) powerW(setpoints []float64) int64 {
	totalKW := 0.0
	for _, kW := range setpoints[:len(c.building.Devices)] {
		totalKW += kW
	}
	return units.Watts(totalKW)
}

// moveToward goes from the best set-points toward the furthest ones, which are roomW away, until the power has moved
// by moveW or the room is used up.
func moveToward(best, furthest []float64, moveW, roomW int64) []float64 {
	if roomW == 0 {
		return best
	}

	share := min(1, float64(moveW)/float64(roomW))
	setpoints := slices.Clone(best)
	for i := range furthest {
		setpoints[i] += share * (furthest[i] - best[i])
	}
	return setpoints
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
