package sim

import (
	"fmt"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// The tests put their scenarios together from the pieces in this file.

const (
	winter = `version: 1
start: 2025-01-15
timezone: Europe/Zurich
weather: {temperature_c: 0, irradiance_w_m2: 0}
`
	hourly = winter + "step: 1h\n"
	// dearEvening changes its price every 6 hours, and is cheapest from 06:00 to noon.
	dearEvening = "tariff: {import_per_kwh: {daily: [0.3, 0.1, 0.2, 0.4]}, export_per_kwh: 0.02}\n"
)

// Devices. The one that a test is about is called d.
const (
	// sunnyHouse has a surplus from 09:00 to 18:00.
	sunnyHouse = `{name: pv, type: generator, power_kw: [0, 0, 3, 30, 36, 12, 0, 0]},
		{name: base, type: load, power_kw: 6}`
	// spikyLoad peaks at 15 kW from 09:00 to noon.
	spikyLoad = "{name: base, type: load, power_kw: {daily: [4, 4, 6, 15, 6, 6, 12, 4]}}"
	battery   = `{name: d, type: battery, capacity_kwh: 30, initial_kwh: 10, charge_kw: 10, discharge_kw: 10,
		charge_efficiency: 0.9, discharge_efficiency: 0.9, wear_per_kwh: 0.02}`
	overnightCar = `{name: car, type: ev, capacity_kwh: 60, charge_kw: 7,
		arrive: "18:00", depart: "07:00", arrival_kwh: 15, departure_kwh: 50}`
)

// home starts the list of members with one that is called m.
func home(devices ...string) string {
	return "members:\n" + member("m", devices...)
}

// member is an entry in the list of members. A device's text may span several lines.
func member(name string, devices ...string) string {
	return fmt.Sprintf("  - name: %s\n    devices: [%s]\n", name, oneLine(strings.Join(devices, ", ")))
}

// withTerm gives the last member a term of its own.
func withTerm(term string) string {
	return "    terms: [" + oneLine(term) + "]\n"
}

// withController gives the last member a controller.
func withController(keys string) string {
	return "    controller: {" + keys + "}\n"
}

func job(profileKW, step, from, until string) string {
	const format = "{name: d, type: deferrable, profile_kw: %s, profile_step: %s, earliest_start: %q, latest_end: %q}"
	return fmt.Sprintf(format, profileKW, step, from, until)
}

func baseLoad(kW float64) string {
	return fmt.Sprintf("{name: base, type: load, power_kw: %v}", kW)
}

func oneLine(text string) string {
	return strings.Join(strings.Fields(text), " ")
}

// change replaces a piece of text that must be there.
func change(text, from, to string) string {
	if !strings.Contains(text, from) {
		panic(fmt.Sprintf("%q is not in %q", from, text))
	}
	return strings.Replace(text, from, to, 1)
}

// village is a small community on hourly steps, with the built-in weather and linear
// prices. Its size, devices and local price differ with the seed.
func village(seed int) string {
	head, _, _ := strings.Cut(testkit.Example("minergie.yaml"), "  quadratic_per_kw2h")
	head = change(head, "seed: 1", fmt.Sprint("seed: ", seed))
	head = change(head, "step: 15m", "step: 1h")

	localPrice := 0.02 * float64(seed%2)
	houses := 3 + seed
	windKW := 2 * seed
	return head + fmt.Sprintf(`  local_per_kwh: %v
fleets:
  - template: minergie
    count: %d
    pv_share: 0.5
    ev_share: 0.4
    battery_share: 0.3
    vehicle_to_grid: true
    base_load: true
  - {template: wind_farm, peak_kw: %d}
`, localPrice, houses, windKW)
}
