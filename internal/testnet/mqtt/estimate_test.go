package mqtt

import (
	"log/slog"
	"slices"
	"testing"
	"time"

	"github.com/gridmoot/gridmoot/internal/physics/site"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim"
)

// equippedScenario starts on a Wednesday night. With no sun, the wall sees half of the sky and half of the ground,
// which reflects 0.2. So it gives 10 kW · (0.5 + 0.5 · 0.2) = 6 kW of this made-up light.
const equippedScenario = `
version: 2
start: 2025-01-15
timezone: UTC
location: {latitude: 50, longitude: 0}
step: 1h
weather: {temperature_c: 0, irradiance_w_m2: 1000}
tariff: {import_per_kwh: 0.2}
members:
  - name: h
    devices:
      - {name: pv, type: pv, peak_kw: 10, tilt: 90, azimuth: 180, current_per_k: 0, voltage_per_k: 0}
      - {name: store, type: battery, capacity_kwh: 10, initial_kwh: 0, charge_kw: 4, discharge_kw: 4}
      - {name: tank, type: water_heater, volume_l: 900, power_kw: 3, min_kw: 2, min_run: 2h, loss_w_per_k: 0,
         ambient_c: 20, inlet_c: 10, draw_l_per_h: 0, initial_c: 50, min_c: 40, max_c: 70}
      - {name: car, type: ev, capacity_kwh: 40, charge_kw: 5, initial_kwh: 30,
         trips: [{days: [wed], months: [1], until: "02:00", kwh: 8}]}
    terms:
      - {name: hybrid, type: inverter, devices: [pv, store], power_kw: 3}
`

func equippedModel() site.Model {
	file := testkit.Must(scenario.Parse("house.yaml", []byte(equippedScenario)))
	return site.Fixed(sim.Describe(testkit.Must(file.Build(scenario.Variant{})), 0))
}

func TestBridgeKeepsToTheEquipmentsLimits(t *testing.T) {
	url := startMosquitto(t)
	h := connectHouse(t, url)
	broker := Broker{URL: url, Prefix: "h", Stale: time.Hour}
	bridge := testkit.Must(NewBridge(equippedModel(), broker, slog.New(slog.DiscardHandler)))
	t.Cleanup(func() { testkit.OK(bridge.Close()) })
	h.expect(t, "h/status online")
	h.expect(t, "h/pv/setpoint_w auto", "h/store/setpoint_w auto", "h/tank/setpoint_w auto", "h/car/setpoint_w auto")
	// Set-points hold only while there are readings. These are the model's own after the first slot.
	for topic, payload := range map[string]string{meterTopic: "0", "store/level": "2", "tank/level": "52.9"} {
		bridge.receive(message{topic: "h/" + topic, payload: payload}, notRetained)
	}

	expectWatts := func(pv, store, tank string) {
		t.Helper()
		h.expect(t, "h/pv/setpoint_w "+pv, "h/store/setpoint_w "+store, "h/tank/setpoint_w "+tank, "h/car/setpoint_w 0")
	}

	// Of the 6 kW, the store takes 2 and the inverter 3.
	testkit.OK(bridge.Apply(0, []float64{-6, 2, 3, 0, 0}))
	expectWatts("-5000", "2000", "3000")

	bridge.receive(message{topic: "h/car/level", payload: "20"}, notRetained)
	testkit.Must(bridge.Observe(1)) // it takes the level in

	// The store takes all that would be clipped, and the tank has run for only one of its two hours.
	testkit.OK(bridge.Apply(1, []float64{-6, 4, 0, 0, 0}))
	expectWatts("-6000", "4000", "2000")

	// The full inverter leaves no room to discharge, and 1 kW is too little for the tank.
	testkit.OK(bridge.Apply(2, []float64{-6, -1, 1, 0, 0}))
	expectWatts("-3000", "0", "0")

	const car = 3
	testkit.Near(t, "the car's charge after the second half of its trip", bridge.estimate.States[car][0], 20-8/2, 1e-9)
}

func TestTheLevelOfACarWithTripsMayBeAbsent(t *testing.T) {
	needed := neededTopics(equippedModel().Building.Devices)
	want := []string{meterTopic, "store/level", "tank/level"}
	if !slices.Equal(needed, want) {
		t.Errorf("the bridge needs %q, want %q", needed, want)
	}
}
