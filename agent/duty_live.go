package agent

import (
	"context"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/internal/chain"
)

// reportSlot gathers the readings of a slot that has ended, and reports the community's power to the Monitoring
// contract. Whoever reports a slot is the lead from then on.
func (d *day) reportSlot(ctx context.Context, public *chain.Day) error {
	slot := public.Reported
	if hasClock(public.Terms) {
		// A lead that has fallen behind skips to the present.
		slot = max(slot, lastEndedSlot(public.Terms))
	}

	_, sum, err := d.gatherAll(ctx, d.topic(mesh.KindReading, slot), timeToGather(public))
	if err != nil {
		return err
	}
	errorW := sum.Watts[0]
	totalW := public.Plan[slot] + errorW
	membersHeard := uint32(sum.Count)
	return d.send(ctx, d.agent.chain.Monitoring, "report", uint16(slot), totalW, membersHeard)
}

// lastEndedSlot is the latest slot that has ended by the clock, once the first one has.
func lastEndedSlot(terms chain.Terms) int {
	slotLength := time.Duration(terms.SlotMillis) * time.Millisecond
	sinceFirstEnded := time.Since(terms.SlotStart(1))
	return min(int(sinceFirstEnded/slotLength), int(terms.Slots)-1)
}
