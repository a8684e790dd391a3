package mqtt

import (
	"errors"
	"fmt"
	"time"
)

// A set-point has its own end, because the agent may be dead, or cut off, when that comes. It is repeated while it
// holds, so a device that has heard nothing for orderLife goes back to its own controller.
const (
	repeatEvery = 30 * time.Second
	orderLife   = 3 * repeatEvery
)

// watchEvery is how soon set-points are ended when they lapse, or when a reading goes stale.
const watchEvery = 250 * time.Millisecond

// orders are what the devices have last been told.
type orders struct {
	// setpoints are nil while the devices follow their own controllers.
	setpoints []float64
	slot      int
	until     time.Time
	sentAt    time.Time
}

// Apply implements agent.Site. The set-points lapse after the length of a slot.
func (b *Bridge) Apply(slot int, setpointsKW []float64) error {
	return b.ApplyUntil(slot, setpointsKW, time.Now().Add(b.Calendar.Step()))
}

// ApplyUntil is Apply for set-points that lapse at a time, unless others have replaced them.
func (b *Bridge) ApplyUntil(slot int, setpointsKW []float64, until time.Time) error {
	description, err := b.describeAt(slot)
	b.lock.Lock()
	defer b.lock.Unlock()

	// If this slot follows the last, the meter has run for it since that one was measured. Otherwise it holds old time.
	if slot != b.orders.slot+1 {
		b.readings.restartMeter(time.Now())
	}
	if err != nil {
		setpointsKW = nil
	}
	if setpointsKW != nil {
		setpointsKW = b.withinLimits(description, slot, setpointsKW)
	}

	b.orders = orders{setpoints: setpointsKW, slot: slot, until: until}
	b.sendOrders()
	return errors.Join(err, b.connection.check())
}

// HandBack ends the set-points at once.
func (b *Bridge) HandBack() {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.orders.setpoints = nil
	b.sendOrders()
}

// watch repeats the orders, and ends them when they no longer hold.
func (b *Bridge) watch() {
	ticker := time.NewTicker(watchEvery)
	defer ticker.Stop()
	for {
		select {
		case <-b.stop:
			return
		case <-ticker.C:
			b.repeatIfDue(repeatEvery)
		}
	}
}

// repeatIfDue says what holds now, if that has changed or was last said at least so long ago.
func (b *Bridge) repeatIfDue(interval time.Duration) {
	b.lock.Lock()
	defer b.lock.Unlock()

	err := b.checkOrders()
	if err != nil {
		b.log.Warn("the devices are handed back to their own controllers", "cause", err)
		b.orders.setpoints = nil
	}
	if err != nil || time.Since(b.orders.sentAt) >= interval {
		b.sendOrders()
	}
}

// checkOrders says why set-points no longer hold. The caller holds the lock.
func (b *Bridge) checkOrders() error {
	switch {
	case b.orders.setpoints == nil:
		return nil
	case time.Now().After(b.orders.until):
		return fmt.Errorf("no set-points have followed those of slot %d", b.orders.slot)
	}
	return b.checkFresh()
}

// sendOrders sends their end first, so that no set-point is read against an older one. The caller holds the lock.
func (b *Bridge) sendOrders() {
	now := time.Now()
	b.orders.sentAt = now

	var messages []message
	if b.orders.setpoints != nil {
		end := now.Add(min(orderLife, b.orders.until.Sub(now)))
		wholeSeconds := end.Add(time.Second - 1).UTC().Format(time.RFC3339)
		messages = append(messages, message{topic: validUntilTopic, payload: wholeSeconds})
	}
	messages = append(messages, setpointMessages(b.Building.Devices, b.orders.setpoints)...)

	for _, m := range messages {
		m.topic = b.broker.fullTopic(m.topic)
		b.connection.send(m, notRetained)
	}
}
