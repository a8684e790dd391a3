package mqtt

import (
	"log/slog"
	"math"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim"
)

const houseScenario = `
version: 1
start: 2025-01-15
timezone: UTC
tariff: {import_per_kwh: 0.2}
members:
  - name: h
    devices:
      - {name: store, type: battery, capacity_kwh: 10, initial_kwh: 5, charge_kw: 4, discharge_kw: 4}
      - {name: base, type: load, power_kw: 1}
      - name: zone
        type: state_space
        initial: [0]
        a: [[-1]]
        b: [[1]]
        inputs: [{name: fan, max: 2}]
        outputs: [{name: y, c: [1]}]
    terms:
      - {name: peak, type: demand_charge, per_kw: 1}
`

// houseSetpoints are the powers of the house's four devices, and then the control of the zone's fan.
var houseSetpoints = []float64{-2.5, 1, 0.75, 0, 0.75}

func houseModel() site.Model {
	file := testkit.Must(scenario.Parse("house.yaml", []byte(houseScenario)))
	return site.Fixed(sim.Describe(testkit.Must(file.Build(scenario.Variant{})), 0))
}

func storedKWh(observation agent.Observation) float64 {
	return observation.States[0][0]
}

func peakKW(observation agent.Observation) float64 {
	return observation.States[3][1]
}

// startMosquitto runs a broker until the test ends, and gives its URL.
func startMosquitto(t *testing.T) string {
	const isOpen = true
	return testkit.StartMosquitto(t, isOpen).URL
}

// house is the building's side of the broker, under the prefix "h".
type house struct {
	client paho.Client
	// heard has a topic and its payload for each message from the bridge.
	heard chan string
}

func connectHouse(t *testing.T, url string) *house {
	h := &house{client: paho.NewClient(paho.NewClientOptions().AddBroker(url)), heard: make(chan string, 100)}
	h.client.Connect().Wait()
	t.Cleanup(func() { h.client.Disconnect(0) })

	topics := map[string]byte{"h/+/setpoint_w": atMostOnce, "h/+/+/setpoint": atMostOnce, "h/status": atMostOnce}
	h.client.SubscribeMultiple(topics, func(_ paho.Client, m paho.Message) {
		h.heard <- m.Topic() + " " + string(m.Payload())
	}).Wait()
	return h
}

func (h *house) publish(topic, payload string) {
	h.client.Publish(topic, atLeastOnce, notRetained, payload).Wait()
}

func (h *house) expect(t *testing.T, wants ...string) {
	t.Helper()
	for _, want := range wants {
		select {
		case got := <-h.heard:
			if got != want {
				t.Errorf("the house got %q, want %q", got, want)
			}
		case <-time.After(time.Minute):
			t.Fatalf("the house never got %q", want)
		}
	}
}

// publishUntilObserved repeats good readings, each followed by one to be ignored, until the bridge has all it needs.
func (h *house) publishUntilObserved(t *testing.T, bridge *Bridge) agent.Observation {
	t.Helper()
	for range 1000 {
		h.publish("h/meter/power_w", "1500")
		h.publish("h/store/level", "7.5")
		h.publish("h/store/level", "NaN")
		h.publish("h/meter/power_w", "unavailable")

		observation, err := bridge.Observe(0)
		if err == nil {
			return observation
		}
	}
	t.Fatal("the bridge never had fresh readings")
	return agent.Observation{}
}

func TestBridgeAgainstMosquitto(t *testing.T) {
	url := startMosquitto(t)
	h := connectHouse(t, url)
	h.client.Publish("h/store/level", atLeastOnce, retained, "1").Wait()

	broker := Broker{URL: url, Prefix: "h", Stale: 2 * time.Second}
	bridge := testkit.Must(NewBridge(houseModel(), broker, slog.New(slog.DiscardHandler)))
	h.expect(t, "h/status online", "h/store/setpoint_w auto", "h/zone/fan/setpoint auto")

	observation, err := bridge.Observe(0)
	if err == nil || storedKWh(observation) != 5 {
		t.Errorf("with only a retained reading, got %v kWh and the error %v; want the model's 5 kWh and an error",
			storedKWh(observation), err)
	}
	observation = h.publishUntilObserved(t, bridge)
	if storedKWh(observation) != 7.5 {
		t.Fatalf("the battery holds %v kWh, want the 7.5 kWh that were read", storedKWh(observation))
	}

	testkit.OK(bridge.Apply(0, houseSetpoints))
	h.expect(t, "h/store/setpoint_w -2500", "h/zone/fan/setpoint 0.7500")
	// The house publishes nothing more, so its readings go stale.
	h.expect(t, "h/store/setpoint_w auto", "h/zone/fan/setpoint auto")

	kW, err := bridge.Measure(0)
	if err != nil || math.Abs(kW-1.5) > 1e-9 {
		t.Errorf("the slot measures %v kW with the error %v, want 1.5", kW, err)
	}
	observation, _ = bridge.Observe(1) // the readings are stale
	if math.Abs(peakKW(observation)-1.5) > 1e-9 {
		t.Errorf("the month's peak is %v kW, want the meter's 1.5", peakKW(observation))
	}

	testkit.OK(bridge.Close())
	h.expect(t, "h/store/setpoint_w auto", "h/zone/fan/setpoint auto", "h/status offline")
}

func TestBridgeCarriesItsEstimateOverARestart(t *testing.T) {
	broker := Broker{URL: startMosquitto(t), Prefix: "h", Stale: time.Hour}
	newBridge := func() *Bridge {
		bridge := testkit.Must(NewBridge(houseModel(), broker, slog.New(slog.DiscardHandler)))
		t.Cleanup(func() { testkit.OK(bridge.Close()) })
		return bridge
	}

	first := newBridge()
	first.receive(message{topic: "h/store/level", payload: "7.5"}, notRetained)
	if _, err := first.Measure(0); err == nil {
		t.Error("a slot was measured with no reading of the meter")
	}
	_, _ = first.Observe(1) // it takes the level in, although the meter is stale

	second := newBridge()
	testkit.OK(second.Restore(testkit.Must(first.Snapshot())))
	observation, _ := second.Observe(0) // it has no readings
	if observation.Slot != 1 || storedKWh(observation) != 7.5 {
		t.Errorf("the restored bridge is at slot %d with %v kWh, want 1 and 7.5",
			observation.Slot, storedKWh(observation))
	}
	if err := second.Restore([]byte(`{"states": [[1]]}`)); err == nil {
		t.Error("the states of another building were restored")
	}
}
