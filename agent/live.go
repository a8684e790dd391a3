package agent

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/agent/internal/mesh"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/chain"
	"github.com/gridmoot/gridmoot/planner"
)

// live controls and measures each slot, then signs the statement. On a clock it
// needs neither the chain nor any peer to do so.
func (d *day) live(ctx context.Context) error {
	if err := d.awaitMidnight(ctx); err != nil {
		return err
	}
	terms := d.public().Terms
	building, h, err := d.outlook(int(terms.Slots))
	if err != nil {
		return err
	}
	for slot := range int(terms.Slots) {
		if slot >= len(d.read().Readings) {
			if err := d.liveSlot(ctx, terms, building, h, slot); err != nil {
				return err
			}
		}
		off := d.read().Readings[slot] - d.baselineW(slot)
		d.board.post(d.topic(mesh.Reading, slot), part{report: consensus.Report{Count: 1, Watts: []int64{off}}})
	}
	return d.signStatement()
}

func (d *day) awaitMidnight(ctx context.Context) error {
	for v := d.Chain.View(); time.Now().Before(d.in(v).Terms.SlotStart(0)); v = d.Chain.View() {
		if err := sleepUntil(ctx, d.in(v).Terms.SlotStart(0), v.Stale); err != nil {
			return err
		}
	}
	d.mutex.Lock()
	waits := []<-chan struct{}{}
	if d.before != nil {
		waits = append(waits, d.before.lived)
	}
	d.mutex.Unlock()
	if d.public().Terms.SlotMillis == 0 {
		waits = append(waits, d.planned)
	}
	for _, done := range waits {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-done:
		}
	}
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.before = nil // or each day would keep all earlier ones in memory
	return nil
}

// baselineW is what the member is held to, before cover.
func (d *day) baselineW(slot int) int64 {
	public, signed := d.public(), d.read().Baseline
	var packed []byte
	if place := public.Place(d.number); place >= 0 && (public.Phase >= chain.Live || signed == nil) {
		packed = public.Entries[place].Baseline
	} else if signed != nil {
		packed = signed.Watts
	} else {
		return 0
	}
	return chain.Unpack(packed[4*slot:][:4])[0]
}

func (d *day) liveSlot(ctx context.Context, terms chain.Terms, b planner.Building, h planner.Horizon, slot int) error {
	// With no clock, a slot starts when the last one has been reported.
	within := terms.Step()
	if terms.SlotMillis > 0 {
		within = min(within, time.Until(terms.SlotStart(slot+1))/2)
	} else if _, err := d.await(ctx, func(p *chain.Day) bool { return p.Phase == chain.Live && p.Reported >= slot || p.Phase > chain.Live }); err != nil {
		return err
	}
	if within > 0 {
		deciding, cancel := context.WithTimeout(ctx, within)
		setpoints, err := d.decide(deciding, b, h, slot)
		if cancel(); ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			d.counters.Fallbacks.Add(1)
			d.log.Warn("the devices follow their safe rules", "slot", slot, "cause", err)
		}
		if err := d.Site.Apply(h.First+slot, setpoints); err != nil {
			d.log.Warn("cannot send the set-points", "slot", slot, "cause", err)
		}
	}
	if err := sleepUntil(ctx, terms.SlotStart(slot+1), nil); err != nil {
		return err
	}
	kW, err := d.Site.Measure(h.First + slot)
	watts, most := int64(math.Round(1000*kW)), d.connectionW()
	if err != nil {
		watts = d.baselineW(slot)
		d.log.Warn("no reading; the baseline stands in for it", "slot", slot, "cause", err)
	}
	if max(watts, -watts) > most {
		d.log.Warn("the reading is beyond the registered connection, and is cut", "slot", slot, "watts", watts)
	}
	d.counters.Slots.Add(1)
	return d.write(func(j *journal) { j.Readings = append(slices.Clip(j.Readings), min(max(watts, -most), most)) })
}

// decide gives a slot's set-points before ctx ends, or nil and the reason.
func (d *day) decide(ctx context.Context, b planner.Building, h planner.Horizon, slot int) ([]float64, error) {
	plan := d.read().Plan
	if len(plan) != b.Rows() {
		return nil, errors.New("there is no plan")
	}
	now, err := d.Site.Observe(h.First + slot)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(slices.Concat(now.States...), math.IsNaN) {
		return nil, errors.New("a device's state is not a number")
	}
	if d.Tracking == TrackNone {
		return plan.Column(slot), nil
	}
	type solved struct {
		options
		err error
	}
	done := make(chan solved, 1)
	go func() {
		o, err := d.solve(b, h, now, d.replan(ctx, b, h, now, slot), slot)
		done <- solved{o, err}
	}()
	select {
	case <-ctx.Done():
		return nil, errors.New("the solver is late")
	case s := <-done:
		if s.err != nil || d.Tracking == TrackLocal {
			return s.own, s.err
		}
		return d.cover(ctx, s.options, slot), nil
	}
}

// trackingHorizon is how far the controller looks ahead.
const trackingHorizon = 24 * time.Hour

func (d *day) solve(b planner.Building, h planner.Horizon, now Observation, plan planner.Schedule, slot int) (o options, err error) {
	end := min(len(plan[0]), slot+int(trackingHorizon/h.Calendar.Step()))
	rest := make(planner.Schedule, len(plan))
	for i := range plan {
		rest[i] = plan[i][slot:end]
	}
	h.First, h.End, h.Forecast = h.First+slot, h.First+end, now.Forecast
	tracker, err := planner.NewTracker(b, now.States, h, rest)
	if err != nil {
		return o, err
	}
	shift := append(slices.Clone(d.helping(slot)), 0)
	best, err := tracker.Steer(shift)
	if o.own = best.Column(0); err != nil || d.Tracking == TrackLocal {
		return o, err
	}
	o.devices, o.flexibilityKW, o.expectedKW = len(b.Devices), tracker.FlexibilityKW(), b.Net(best)
	for k, kW := range b.Net(rest) {
		o.expectedKW[k] -= kW
	}
	reach, first := o.flexibilityKW/4, shift[0]
	for side, sign := range []float64{up: 1, down: -1} {
		if o.stretched[side], shift[0] = o.own, first+sign*reach; reach > 0 {
			if stretched, err := tracker.Steer(shift); err == nil {
				o.stretched[side] = stretched.Column(0)
			}
		}
	}
	return o, nil
}

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

func (d *day) signStatement() (err error) {
	j := d.read()
	if j.Statement == nil {
		s := &chain.Statement{Member: d.number, Watts: chain.Pack(j.Readings), Notes: j.Notes}
		if s.Signature, err = d.Chain.Deployment.StatementDigest(d.date, *s).Sign(d.MeterKey); err != nil {
			return err
		}
		if err := d.write(func(j *journal) { j.Statement = s }); err != nil {
			return err
		}
		d.log.Info("signed the statement")
	}
	return d.postItem(mesh.Statement, d.read().Statement)
}
