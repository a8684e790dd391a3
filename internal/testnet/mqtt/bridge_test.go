package mqtt

import (
	"fmt"
	"log/slog"
	"math"
	"os/exec"
	"testing"
	"time"

	paho "github.com/eclipse/paho.mqtt.golang"

	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim"
)

func TestBridgeAgainstMosquitto(t *testing.T) {
	port := testkit.FreePort(t)
	testkit.Start(t, exec.CommandContext(t.Context(), testkit.Tool(t, "mosquitto"), "-c",
		testkit.Write(t, "mosquitto.conf", fmt.Sprintf("listener %d 127.0.0.1\nallow_anonymous true\n", port))), port)
	url, heard := fmt.Sprint("tcp://127.0.0.1:", port), make(chan string, 100)
	house := paho.NewClient(paho.NewClientOptions().AddBroker(url))
	house.Connect().Wait()
	defer house.Disconnect(0)
	house.SubscribeMultiple(map[string]byte{"h/+/setpoint_w": 0, "h/+/+/setpoint": 0, "h/status": 0}, func(_ paho.Client, m paho.Message) { heard <- m.Topic() + " " + string(m.Payload()) }).Wait()
	house.Publish("h/store/level", 1, true, "1").Wait()
	expect := func(want string) {
		t.Helper()
		select {
		case got := <-heard:
			if got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		case <-time.After(time.Minute):
			t.Fatalf("never got %q", want)
		}
	}

	s := testkit.Must(testkit.Must(scenario.Parse("s", []byte(`{version: 1, start: 2025-01-15, timezone: UTC, tariff: {import_per_kwh: 0.2}, members: [{name: h, devices: [
		{name: store, type: battery, capacity_kwh: 10, initial_kwh: 5, charge_kw: 4, discharge_kw: 4}, {name: base, type: load, power_kw: 1},
		{name: zone, type: state_space, initial: [0], a: [[-1]], b: [[1]], inputs: [{name: fan, max: 2}], outputs: [{name: y, c: [1]}]}],
		terms: [{name: peak, type: demand_charge, per_kw: 1}]}]}`))).Build(scenario.Variant{}))
	bridge := testkit.Must(NewBridge(site.Fixed(sim.Describe(s, 0)), Broker{URL: url, Prefix: "h", Stale: 2 * time.Second}, slog.New(slog.DiscardHandler)))
	expect("h/status online")
	now, err := bridge.Observe(0)
	if err == nil || now.States[0][0] != 5 {
		t.Errorf("with only a retained reading: %v, %v", now.States, err)
	}
	for tries := 0; err != nil && tries < 1000; tries++ {
		for _, message := range [][2]string{{"meter/power_w", "1500"}, {"store/level", "7.5"}, {"store/level", "NaN"}, {"meter/power_w", "unavailable"}} {
			house.Publish("h/"+message[0], 1, false, message[1]).Wait()
		}
		now, err = bridge.Observe(0)
	}
	if err != nil || now.States[0][0] != 7.5 {
		t.Fatalf("%v, %v", now.States, err)
	}
	testkit.OK(bridge.Apply(0, []float64{-2.5, 1, 0.75, 0, 0.75}))
	expect("h/store/setpoint_w -2500")
	expect("h/zone/fan/setpoint 0.7500")
	expect("h/store/setpoint_w auto") // nothing more was measured
	expect("h/zone/fan/setpoint auto")
	if kW, err := bridge.Measure(0); err != nil || math.Abs(kW-1.5) > 1e-9 {
		t.Errorf("%v kW, %v", kW, err)
	}
	if now, _ = bridge.Observe(1); math.Abs(now.States[3][1]-1.5) > 1e-9 {
		t.Errorf("the month's peak is not the meter's: %v", now.States[3])
	}
	testkit.OK(bridge.Close())
	expect("h/store/setpoint_w auto")
	expect("h/zone/fan/setpoint auto")
	expect("h/status offline")
}
