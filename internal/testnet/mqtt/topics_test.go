package mqtt

import (
	"math"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

func TestSetpointsGoOnlyToWhatCanBeControlled(t *testing.T) {
	got := setpointMessages(houseModel().Building.Devices, houseSetpoints)

	want := []message{{topic: "store/setpoint_w", payload: "-2500"}, {topic: "zone/fan/setpoint", payload: "0.7500"}}
	if !slices.Equal(got, want) {
		t.Errorf("the messages are %v, want %v", got, want)
	}
}

func TestVehiclesLevelIsReadButNotNeeded(t *testing.T) {
	devices := []planner.Device{&device.Battery{Label: "shed/store#1"}, &device.EV{Label: "car"}}

	want := []string{"meter/power_w", "shed_store_1/level"}
	if !slices.Equal(neededTopics(devices), want) {
		t.Errorf("control needs %q, want %q", neededTopics(devices), want)
	}
	all := testkit.Must(newSources(Broker{Prefix: "h"}, devices))
	if _, err := all.readAll(message{topic: "h/car/level", payload: "1"}); err != nil {
		t.Errorf("the vehicle's level is not read: %v", err)
	}
	if _, err := all.readAll(message{topic: "h/pool/level", payload: "1"}); err == nil {
		t.Error("the level of a device that the building lacks is read")
	}
}

func TestParseReadingTakesOnlyPlainNumbers(t *testing.T) {
	value, ok := parseReading(" -1500.5\n")
	if !ok || value != -1500.5 {
		t.Errorf("got %v (a number: %v), want -1500.5", value, ok)
	}

	for _, payload := range []string{"", "unavailable", "1500 W", "NaN", "-Inf", "1e10"} {
		_, ok := parseReading(payload)
		if ok {
			t.Errorf("%q passes for a reading", payload)
		}
	}
}

func FuzzParseReading(f *testing.F) {
	f.Add("7.5")
	f.Add("nan")
	f.Fuzz(func(t *testing.T, payload string) {
		value, ok := parseReading(payload)
		if ok && (math.IsNaN(value) || math.IsInf(value, 0)) {
			t.Errorf("%q is read as %v", payload, value)
		}
	})
}

func TestBrokerNeedsAURLAndAPrefixWithoutWildcards(t *testing.T) {
	for _, broker := range []Broker{
		{URL: "no scheme", Prefix: "h"},
		{URL: "tcp://broker.invalid"},
		{URL: "tcp://broker.invalid", Prefix: "h/#"},
	} {
		if !input.IsBad(broker.Check()) {
			t.Errorf("%+v gives the error %v, want bad input", broker, broker.Check())
		}
	}
}
