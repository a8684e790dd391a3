// Package mqtt is a real building behind an MQTT broker, for an agent to run.
package mqtt

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"math"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// Auto is the set-point that hands a device back to its own controller.
const Auto = "auto"

const meterTopic = "meter/power_w"

// Broker says where a building's devices are.
type Broker struct {
	URL, Prefix string
	// Stale is the age at which a reading no longer counts.
	Stale time.Duration
}

type reading struct {
	value float64
	at    time.Time
}

// Bridge is a real building behind an MQTT broker. docs/mqtt.md gives the topics.
type Bridge struct {
	site.Model
	broker Broker
	client paho.Client
	log    *slog.Logger
	stop   chan struct{}

	lock      sync.Mutex
	readings  map[string]reading
	estimate  site.StoredStates
	setpoints []float64 // nil while the devices are on their own
	slot      int       // for which they are
	// The meter's integral over the slot, up to a time.
	wattSeconds, seconds float64
	counted              time.Time
}

// NewBridge connects in the background, and keeps connecting.
func NewBridge(m site.Model, broker Broker, log *slog.Logger) (*Bridge, error) {
	if u, err := url.Parse(broker.URL); err != nil || u.Host == "" || broker.Prefix == "" || strings.ContainsAny(broker.Prefix, "+#") {
		return nil, input.Errorf("", 0, "the MQTT broker must look like tcp://127.0.0.1:1883, and the prefix like gridmoot/house1")
	}
	b := &Bridge{Model: m, broker: broker, log: log, stop: make(chan struct{}), readings: map[string]reading{}}
	b.estimate.States = m.Building.Start(m.Calendar)
	b.client = paho.NewClient(paho.NewClientOptions().AddBroker(broker.URL).
		SetConnectRetry(true).SetConnectRetryInterval(time.Second).SetMaxReconnectInterval(5*time.Second).SetOrderMatters(true).
		SetWill(broker.Prefix+"/status", "offline", 1, true).
		SetConnectionLostHandler(func(_ paho.Client, err error) { log.Warn("lost the MQTT broker", "cause", err) }).
		SetOnConnectHandler(func(c paho.Client) {
			c.SubscribeMultiple(map[string]byte{broker.Prefix + "/" + meterTopic: 0, broker.Prefix + "/+/level": 0}, b.receive)
			c.Publish(broker.Prefix+"/status", 1, true, "online")
		}))
	b.client.Connect()
	go b.watch()
	return b, nil
}

func (b *Bridge) devices() []planner.Device { return b.Building.Devices }

var topicSafe = strings.NewReplacer("/", "_", "+", "_", "#", "_")

func topic(d planner.Device, leaf string) string { return topicSafe.Replace(d.Name()) + "/" + leaf }

func (b *Bridge) receive(_ paho.Client, m paho.Message) {
	name := strings.TrimPrefix(m.Topic(), b.broker.Prefix+"/")
	value, err := strconv.ParseFloat(strings.TrimSpace(string(m.Payload())), 64)
	known := name == meterTopic
	for _, d := range b.devices() {
		known = known || name == topic(d, "level")
	}
	// A retained message is of unknown age.
	if err != nil || !(math.Abs(value) < 1e10) || !known || m.Retained() {
		b.log.Debug("ignored a reading", "topic", input.Clip(name), "payload", input.Clip(string(m.Payload())))
		return
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	b.count()
	b.readings[name] = reading{value, time.Now()}
}

// count holds the meter's last reading until now, or until it went stale.
func (b *Bridge) count() {
	last, now := b.readings[meterTopic], time.Now()
	if held := min(now.Sub(b.counted), last.at.Add(b.broker.Stale).Sub(b.counted)); held > 0 && !last.at.IsZero() {
		b.wattSeconds, b.seconds = b.wattSeconds+last.value*held.Seconds(), b.seconds+held.Seconds()
	}
	b.counted = now
}

func (b *Bridge) fresh(name string) bool { return time.Since(b.readings[name].at) < b.broker.Stale }

// stale names a reading that control needs and lacks. A car may be away.
func (b *Bridge) stale() error {
	needed := []string{meterTopic}
	for _, d := range b.devices() {
		_, sensed := d.(device.Sensed)
		if _, mobile := d.(*device.EV); sensed && !mobile {
			needed = append(needed, topic(d, "level"))
		}
	}
	for _, name := range needed {
		if !b.fresh(name) {
			return fmt.Errorf("no reading on %s/%s for %v", b.broker.Prefix, name, b.broker.Stale)
		}
	}
	return nil
}

// watch hands the devices back as soon as a reading goes stale.
func (b *Bridge) watch() {
	ticker := time.NewTicker(b.broker.Stale / 4)
	defer ticker.Stop()
	for {
		select {
		case <-b.stop:
			return
		case <-ticker.C:
		}
		b.lock.Lock()
		if err := b.stale(); err != nil && b.setpoints != nil {
			b.log.Warn("the devices are handed back to their own controllers", "cause", err)
			b.publish(nil)
		}
		b.lock.Unlock()
	}
}

// publish sends at most once and retains nothing, so no set-point arrives late.
func (b *Bridge) publish(setpointsKW []float64) {
	b.setpoints = setpointsKW
	send := func(topic string, row int, spell func(float64) string) {
		payload := Auto
		if setpointsKW != nil {
			payload = spell(setpointsKW[row])
		}
		if b.client.IsConnectionOpen() {
			b.client.Publish(b.broker.Prefix+"/"+topic, 0, false, payload)
		}
	}
	row := len(b.devices())
	for i, d := range b.devices() {
		if steered, ok := d.(planner.Steered); ok {
			for _, control := range steered.Controls() {
				send(topic(d, topicSafe.Replace(control)+"/setpoint"), row, func(x float64) string { return strconv.FormatFloat(x, 'f', 4, 64) })
				row++
			}
		} else if _, fixed := d.(*device.Load); !fixed && device.Physical(d) {
			send(topic(d, "setpoint_w"), i, func(kW float64) string { return strconv.Itoa(int(math.Round(1000 * kW))) })
		}
	}
}

// estimateUntil moves the model on, for what is not measured. The member's own
// terms count the last slot at meterKW, if that is not NaN.
func (b *Bridge) estimateUntil(slot int, meterKW float64) *planner.Horizon {
	c := b.Calendar
	s, err := b.Latest(c.Day(min(slot, c.Slots()-1)))
	if err != nil {
		s = b.Description
	}
	h, building, states := &planner.Horizon{Calendar: c, Forecast: s.Weather}, s.Building, b.estimate.States
	for ; b.estimate.Next < slot; b.estimate.Next++ {
		at, setpoints, before := h.Moment(b.estimate.Next), b.setpoints, planner.CopyStates(states)
		if setpoints == nil || b.slot != at.Slot {
			setpoints = nil
			for i, d := range building.Devices {
				setpoints = append(setpoints, device.Unplanned(d, states[i], at, 0, 0))
			}
		}
		building.Step(states, at, setpoints, nil)
		at.OthersKW = meterKW
		for i, d := range building.Devices {
			if _, term := d.(device.Term); term && at.Slot == slot-1 && !math.IsNaN(meterKW) {
				states[i] = before[i]
				d.Step(states[i], at, 0)
			}
		}
	}
	return h
}

// Uncertainty implements agent.Site.
func (b *Bridge) Uncertainty(states []planner.State, h planner.Horizon, plan planner.Schedule, end int) []float64 {
	return b.Declared(1, states, h, plan, end)
}

// Observe implements agent.Site.
func (b *Bridge) Observe(slot int) (agent.Observation, error) {
	b.lock.Lock()
	defer b.lock.Unlock()
	h := b.estimateUntil(slot, math.NaN())
	for i, d := range b.devices() {
		if sensed, ok := d.(device.Sensed); ok && b.fresh(topic(d, "level")) {
			sensed.Sense(b.estimate.States[i], b.readings[topic(d, "level")].value)
		}
	}
	return agent.Observation{Slot: b.estimate.Next, States: planner.CopyStates(b.estimate.States), Forecast: h.Forecast}, b.stale()
}

// Apply implements agent.Site.
func (b *Bridge) Apply(slot int, setpointsKW []float64) error {
	b.lock.Lock()
	defer b.lock.Unlock()
	if b.count(); slot != b.slot+1 {
		b.wattSeconds, b.seconds = 0, 0
	}
	b.slot = slot
	if b.publish(setpointsKW); !b.client.IsConnectionOpen() {
		return paho.ErrNotConnected
	}
	return nil
}

// Measure implements agent.Site.
func (b *Bridge) Measure(slot int) (float64, error) {
	b.lock.Lock()
	defer b.lock.Unlock()
	b.count()
	kW, err := b.wattSeconds/b.seconds/1000, error(nil)
	if b.seconds == 0 || slot != b.slot {
		kW, err = math.NaN(), fmt.Errorf("nothing came on %s/%s during the slot", b.broker.Prefix, meterTopic)
	}
	b.wattSeconds, b.seconds = 0, 0
	if b.estimateUntil(slot+1, kW); err != nil {
		return 0, err
	}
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
	if !site.SameShape(stored.States, b.estimate.States) {
		return site.ErrOtherDevices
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
	b.client.Publish(b.broker.Prefix+"/status", 1, true, "offline").WaitTimeout(time.Second)
	b.client.Disconnect(250)
	return nil
}
