package mqtt

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"math"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// checksPerStaleAge makes a reading's going stale noticed within a quarter of Broker.Stale.
const checksPerStaleAge = 4

// Bridge is an agent.Site for a real building. It is safe for concurrent use.
type Bridge struct {
	site.Model
	broker     Broker
	connection *connection
	log        *slog.Logger
	stop       chan struct{}

	lock     sync.Mutex
	readings *readings
	// estimate is the devices' states by the model, corrected by the levels that have been read.
	estimate site.StoredStates
	// setpoints hold for appliedSlot. They are nil while the devices follow their own controllers.
	setpoints   []float64
	appliedSlot int
}

// NewBridge connects in the background, and keeps connecting until it is closed.
func NewBridge(model site.Model, broker Broker, log *slog.Logger) (*Bridge, error) {
	if err := broker.check(); err != nil {
		return nil, err
	}

	b := &Bridge{
		Model:    model,
		broker:   broker,
		log:      log,
		stop:     make(chan struct{}),
		readings: newReadings(broker.Stale),
		estimate: site.StoredStates{States: model.Building.Start(model.Calendar)},
	}
	b.connection = connect(broker, log, b.receive)
	go b.watch()
	return b, nil
}

// receive records a reading. It ignores a retained message, whose age is not known.
func (b *Bridge) receive(m message, isRetained bool) {
	value, isNumber := parseReading(m.payload)
	if !isNumber || isRetained || !isReadingTopic(b.Building.Devices, m.topic) {
		b.log.Debug("ignored a reading", "topic", input.Clip(m.topic), "payload", input.Clip(m.payload))
		return
	}

	b.lock.Lock()
	defer b.lock.Unlock()
	b.readings.record(m.topic, value, time.Now())
}

// watch hands the devices back as soon as a reading goes stale, without waiting for the next slot.
func (b *Bridge) watch() {
	ticker := time.NewTicker(b.broker.Stale / checksPerStaleAge)
	defer ticker.Stop()
	for {
		select {
		case <-b.stop:
			return
		case <-ticker.C:
			b.handBackIfStale()
		}
	}
}

func (b *Bridge) handBackIfStale() {
	b.lock.Lock()
	defer b.lock.Unlock()

	err := b.checkFresh()
	if err != nil && b.setpoints != nil {
		b.log.Warn("the devices are handed back to their own controllers", "cause", err)
		b.publish(nil)
	}
}

// checkFresh names a reading that control needs and lacks. The caller holds the lock.
func (b *Bridge) checkFresh() error {
	for _, topic := range neededTopics(b.Building.Devices) {
		_, isFresh := b.readings.fresh(topic, time.Now())
		if !isFresh {
			return fmt.Errorf("no reading on %s for %v", b.broker.fullTopic(topic), b.broker.Stale)
		}
	}
	return nil
}

// publish sends set-points, or hands the devices back if they are nil. The caller holds the lock.
func (b *Bridge) publish(setpoints []float64) {
	b.setpoints = setpoints
	for _, m := range setpointMessages(b.Building.Devices, setpoints) {
		b.connection.sendNow(m)
	}
}

// Uncertainty implements agent.Site. A real building declares the errors of its scenario as they are.
func (b *Bridge) Uncertainty(
	states []planner.State, horizon planner.Horizon, plan planner.Schedule, end int,
) []float64 {
	return b.ScaledUncertainty(1, states, horizon, plan, end)
}

// Observe implements agent.Site. If a reading is stale, it gives its best estimate along with the error.
func (b *Bridge) Observe(slot int) (agent.Observation, error) {
	b.lock.Lock()
	defer b.lock.Unlock()

	description := b.describeAt(slot)
	b.estimateUntil(description, slot, math.NaN())
	for i, d := range b.Building.Devices {
		sensed, hasSensor := d.(device.Sensed)
		level, isFresh := b.readings.fresh(levelTopic(d), time.Now())
		if hasSensor && isFresh {
			sensed.Sense(b.estimate.States[i], level)
		}
	}

	observation := agent.Observation{
		Slot:     b.estimate.Next,
		States:   planner.CopyStates(b.estimate.States),
		Forecast: description.ForecastOn(b.dayAt(slot)),
	}
	return observation, b.checkFresh()
}

// Apply implements agent.Site.
func (b *Bridge) Apply(slot int, setpointsKW []float64) error {
	b.lock.Lock()
	defer b.lock.Unlock()

	// If this slot follows the last, the meter has run for it since that one was measured. Otherwise it holds old time.
	if slot != b.appliedSlot+1 {
		b.readings.restartMeter(time.Now())
	}
	if setpointsKW != nil {
		setpointsKW = b.withinLimits(slot, setpointsKW)
	}
	b.appliedSlot = slot

	b.publish(setpointsKW)
	if !b.connection.isOpen() {
		return paho.ErrNotConnected
	}
	return nil
}

// Measure implements agent.Site. Only the slot that was applied last can be measured.
func (b *Bridge) Measure(slot int) (float64, error) {
	b.lock.Lock()
	defer b.lock.Unlock()

	kW, wasHeard := b.readings.takeMeanKW(time.Now())
	end := slot + 1
	if !wasHeard || slot != b.appliedSlot {
		b.estimateUntil(b.describeAt(end), end, math.NaN())
		return 0, fmt.Errorf("nothing came on %s during most of the slot", b.broker.fullTopic(meterTopic))
	}
	b.estimateUntil(b.describeAt(end), end, kW)
	return kW, nil
}

// Snapshot implements agent.Site.
func (b *Bridge) Snapshot() ([]byte, error) {
	b.lock.Lock()
	defer b.lock.Unlock()
	return json.Marshal(b.estimate)
}

// Restore implements agent.Site.
func (b *Bridge) Restore(snapshot []byte) error {
	var stored site.StoredStates
	if err := json.Unmarshal(snapshot, &stored); err != nil {
		return err
	}

	b.lock.Lock()
	defer b.lock.Unlock()
	if err := stored.CheckFits(b.estimate.States); err != nil {
		return err
	}
	b.estimate = stored
	return nil
}

// Close hands the devices back, and disconnects.
func (b *Bridge) Close() error {
	close(b.stop)

	b.lock.Lock()
	b.publish(nil)
	b.lock.Unlock()

	b.connection.close()
	return nil
}
