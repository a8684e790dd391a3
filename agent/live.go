package agent

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/internal/tracking"
	"github.com/gridmoot/gridmoot/planner"
)

// controller takes a building through the slots of one day. Its fields never change.
//
// Its methods count slots from the start of the day, as the chain does. The site counts them from the start of its
// calendar, and siteSlot converts.
type controller struct {
	day      *day
	terms    chain.Terms
	building planner.Building
	// horizon covers the day's slots.
	horizon planner.Horizon
}

func (c *controller) siteSlot(slot int) int {
	return c.horizon.First + slot
}

// live controls and measures each slot, and then signs the statement. On a clock, it needs neither the chain nor any
// peer to do so.
func (d *day) live(ctx context.Context) error {
	if err := d.awaitMidnight(ctx); err != nil {
		return err
	}
	defer d.handBackDevices()

	// After a restart, a day that waits for somebody else's correction needs none of the member's old forecasts.
	if d.readJournal().Statement != nil && d.public().Phase > chain.Live {
		return d.signStatement()
	}

	terms := d.public().Terms
	building, horizon, err := d.outlook(int(terms.Slots))
	if err != nil {
		return err
	}
	c := &controller{day: d, terms: terms, building: building, horizon: horizon}

	for slot := range int(terms.Slots) {
		// After a restart, the slots that have a reading are only posted again.
		if slot >= len(d.readJournal().ReadingsW) {
			if err := c.liveSlot(ctx, slot); err != nil {
				return err
			}
		}
		d.postReading(slot)
	}
	return d.signStatement()
}

// awaitMidnight blocks until the day's first slot may start.
func (d *day) awaitMidnight(ctx context.Context) error {
	// The operator can move the start until the day opens, so each new view is read again.
	for {
		view := d.agent.chain.View()
		start := d.publicIn(view).Terms.SlotStart(0)
		if !time.Now().Before(start) {
			break
		}
		if err := sleepUntil(ctx, start, view.Stale); err != nil {
			return err
		}
	}

	previous := d.previousDay()
	onClock := hasClock(d.public().Terms)

	// The building lives one day at a time.
	if previous != nil {
		if err := awaitClosed(ctx, previous.lived); err != nil {
			return err
		}
	}
	// A clock does not wait for the plan. The devices follow their safe rules until there is one.
	if !onClock {
		if err := awaitClosed(ctx, d.planned); err != nil {
			return err
		}
	}

	// If the link stayed, each day would keep all earlier ones in memory.
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.previous = nil
	return nil
}

// liveSlot sets the devices for a slot, waits for its end, and stores its reading.
func (c *controller) liveSlot(ctx context.Context, slot int) error {
	if !hasClock(c.terms) {
		if err := c.awaitReportBefore(ctx, slot); err != nil {
			return err
		}
	}

	// There is no time left if the slot has ended already, as after an outage. It is then only measured.
	timeout := c.timeToDecide(slot)
	if timeout > 0 {
		if err := c.control(ctx, slot, timeout); err != nil {
			return err
		}
	}

	if err := sleepUntil(ctx, c.terms.SlotStart(slot+1), nil); err != nil {
		return err
	}
	return c.measure(slot)
}

// awaitReportBefore blocks until the chain has the total of the slot before. That keeps members in step when there is
// no clock.
func (c *controller) awaitReportBefore(ctx context.Context, slot int) error {
	_, err := c.day.await(ctx, func(public *chain.Day) bool {
		reported := public.Phase == chain.Live && public.Reported >= slot
		return reported || public.Phase > chain.Live
	})
	return err
}

// timeToDecide is the time allowed for finding a slot's set-points. It is the patience, but on a clock at most half of
// what is left of the slot, so that the set-points still have time to act.
func (c *controller) timeToDecide(slot int) time.Duration {
	patience := c.terms.StepTimeout()
	if !hasClock(c.terms) {
		return patience
	}
	restOfSlot := time.Until(c.terms.SlotStart(slot + 1))
	return min(patience, restOfSlot/2)
}

// control finds a slot's set-points and applies them. If it finds none, it applies nil, so that no earlier set-point
// stays. It fails only when ctx ends.
func (c *controller) control(ctx context.Context, slot int, timeout time.Duration) error {
	d := c.day

	deciding, cancel := context.WithTimeout(ctx, timeout)
	setpoints, err := c.decide(deciding, slot)
	cancel()
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		d.agent.counters.fallbacks.Add(1)
		d.log.Warn("the devices follow their safe rules", "slot", slot, "cause", err)
	}

	if err := c.apply(slot, setpoints); err != nil {
		d.log.Warn("cannot send the set-points", "slot", slot, "cause", err)
	}
	return nil
}

// measure adds the reading of a slot that has ended to the journal.
func (c *controller) measure(slot int) error {
	d := c.day

	kW, err := d.agent.site.Measure(c.siteSlot(slot))
	readingW := units.Watts(kW)
	isEstimated := err != nil || math.IsNaN(kW)
	if isEstimated {
		readingW = d.baselineW(slot)
		d.log.Warn("no reading; the baseline stands in for it as an estimate", "slot", slot, "cause", err)
	}

	cutW := tracking.WithinConnection(readingW, d.agent.connectionW)
	if cutW != readingW {
		d.log.Warn("the reading is beyond the registered connection, and is cut", "slot", slot, "watts", readingW)
	}

	d.agent.counters.slots.Add(1)
	return d.writeJournal(func(j *journal) {
		// Clip makes append copy the slice, which older copies of the journal share.
		j.ReadingsW = append(slices.Clip(j.ReadingsW), cutW)
		if isEstimated {
			j.Estimated = append(slices.Clip(j.Estimated), slot)
		}
	})
}

// postReading posts how far a slot's reading is from the baseline. The lead adds the sum of these errors to the sealed
// plan, so a member that is not heard counts as being at its baseline.
func (d *day) postReading(slot int) {
	errorW := d.readJournal().ReadingsW[slot] - d.baselineW(slot)
	report := consensus.Report{Count: 1, Watts: []int64{errorW}}
	d.board.post(d.topic(mesh.KindReading, slot), contribution{report: report})
}
