package mqtt

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// inverterSources take both readings from one message: the power in kW, and the charge in percent of 10 kWh.
var inverterSources = map[string]Source{
	meterTopic:    {Topic: "tele/inverter", Path: "grid.kw", Scale: 1000},
	"store/level": {Topic: "tele/inverter", Path: "packs.0.soc", Scale: 0.1},
}

const inverterPayload = `{"grid": {"kw": -1.5}, "packs": [{"soc": "75"}]}`

func TestJSONIsReadByItsPath(t *testing.T) {
	url := startMosquitto(t)
	h := connectHouse(t, url)
	bridge, _ := newLoggedBridge(t, Broker{URL: url, Sources: inverterSources})
	h.expect(t, "h/status online")
	h.publish("tele/inverter", inverterPayload)

	testkit.Eventually(t, "the readings are there", func() bool {
		observation, err := bridge.Observe(0)
		return err == nil && storedKWh(observation) == 7.5
	})
	testkit.OK(bridge.Apply(0, nil))
	testkit.Near(t, "the slot's kW", testkit.Must(bridge.Measure(0)), -1.5, 1e-9)
}

func TestPayloadThatCannotBeReadIsNamedOnce(t *testing.T) {
	url := startMosquitto(t)
	h := connectHouse(t, url)
	_, log := newLoggedBridge(t, Broker{URL: url})
	h.expect(t, "h/status online")

	for range 3 {
		h.publish("h/meter/power_w", `{"power": 1500}`)
	}
	h.publish("h/stroe/level", "5")
	log.Await(t, "topic=h/meter/power_w", "give the number's path under mqtt_readings", "topic=h/stroe/level")
	if strings.Count(log.String(), "topic=h/meter/power_w") != 1 {
		t.Errorf("the warning is repeated:\n%s", log)
	}
}

func TestOnlyANumberIsAReading(t *testing.T) {
	source := Source{Path: "p", Scale: 1e9}
	payloads := []string{`5`, `{"p": null}`, `{"p": true}`, `{"p": "off"}`, `{"p": [1]}`, `{"p": 1`, `{"p": 99}`}
	for _, payload := range payloads {
		value, err := source.read(payload)
		if err == nil {
			t.Errorf("%s is read as %v", payload, value)
		}
	}
}

func TestSourceMustBeForAReadingThatTheBuildingHas(t *testing.T) {
	for want, given := range map[string]map[string]Source{
		"the nearest is store/level": {"stor/level": {}},
		"must have no + or #":        {meterTopic: {Topic: "tele/#"}},
	} {
		_, err := newSources(Broker{Prefix: "h", Sources: given}, houseModel().Building.Devices)
		if !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
}

func TestListenTellsFreshReadingsFromOthers(t *testing.T) {
	url := startMosquitto(t)
	h := connectHouse(t, url)
	h.client.Publish("h/meter/power_w", atLeastOnce, retained, "1500").Wait()
	h.client.Publish("h/store/level", atLeastOnce, retained, "unavailable").Wait()
	broker := Broker{URL: url, Prefix: "h"}

	testkit.Eventually(t, "both retained messages are found wanting", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		heard := testkit.Must(Listen(ctx, broker, houseModel().Building.Devices))
		return errors.Is(heard[0].Trouble, errOnlyRetained) && errors.Is(heard[1].Trouble, ErrUnreadable)
	})
}

func FuzzSourceRead(f *testing.F) {
	f.Add(inverterPayload, "grid.kw")
	f.Add(`{"p": 1e999}`, "p")
	f.Add(`[[["NaN"]]]`, "0.0.0")
	f.Fuzz(func(t *testing.T, payload, path string) {
		value, err := Source{Path: path}.read(payload)
		if err == nil && (math.IsNaN(value) || math.Abs(value) >= maxReading) {
			t.Errorf("%q at %q is read as %v", payload, path, value)
		}
	})
}
