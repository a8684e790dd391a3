package sim

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim/control"
)

// These tests are about what a controller can know of the slots ahead.

func TestAnObservationNeverShowsTheFuture(t *testing.T) {
	const changedHour = 30
	observe := func(kW func(hour int) float64) []*control.Observation {
		path := writeHours(t, 5, kW)
		text := change(homeWithHistory(path), "days: 3", "days: 5")
		text = change(text, "fleets:", member("measured",
			"{name: meter, type: meter, import_kw: {file: "+path+"}}",
			"{name: half, type: meter, import_kw: {file: "+path+", forecast: history}, export_kw: {file: "+path+"}}",
			"{name: pv, type: generator, power_kw: {file: "+path+"}}")+"fleets:")
		// The connections follow from the files' highest values unless they are given.
		text = strings.ReplaceAll(text, "    devices:", "    connection_kw: 90\n    devices:")
		return controlled(t, parse(text), Options{ForecastError: 1, ForecastSlots: 120}, setNothing).seen
	}
	before := observe(unevenKW)
	after := observe(func(hour int) float64 {
		if hour >= changedHour {
			return 2 * unevenKW(hour)
		}
		return unevenKW(hour)
	})

	for slot := range changedHour + 2 {
		isSame := slices.Equal(testkit.Must(json.Marshal(before[slot])), testkit.Must(json.Marshal(after[slot])))
		if isSame != (slot <= changedHour) {
			t.Errorf("in slot %d, the observations are the same: %v", slot, isSame)
		}
	}
	if !slices.Equal(before[0].Withheld, []string{"measured/meter", "measured/half", "measured/pv"}) {
		t.Errorf("the withheld series are %v", before[0].Withheld)
	}
	testkit.Near(t, "the forecast of hour 27", before[25].Forecasts.PowerKW["measured"]["meter"][2], unevenKW(3), 1e-3)
}

func TestPricesAreKnownAsFarAsAPlanReaches(t *testing.T) {
	text := hourly + "days: 3\nlook_ahead: 6h\ntariff: {import_per_kwh: [1, 2, 3], export_per_kwh: 0}\n" + home(battery)
	prices := controlled(t, parse(text), Options{}, setNothing).seen[20].Prices.ImportPerKWh

	// The second day's price is known until 06:00, and the first day's stands in after that.
	want := slices.Repeat([]float64{1}, 24)
	copy(want[4:], slices.Repeat([]float64{2}, 6))
	testkit.AllNear(t, "the prices at 20:00", prices, want, 0)
}

func TestARoofsForecastDoesNotGiveTheSunAway(t *testing.T) {
	firstForecast := func(irradiance string) []float64 {
		text := change(hourly, "irradiance_w_m2: 0", "irradiance_w_m2: "+irradiance) + dearEvening +
			"forecast_errors: {irradiance: 0}\n" + home("{name: pv, type: pv, peak_kw: 5}")
		return controlled(t, parse(text), Options{ForecastError: 1}, setNothing).seen[8].Forecasts.PowerKW["m"]["pv"]
	}
	sunny := firstForecast("[0, 100, 600, 0]")
	testkit.AllNear(t, "the forecast before a dull afternoon", firstForecast("[0, 100, 50, 0]"), sunny, 0)
	between(t, "the forecast of 13:00", sunny[5], -1, -0.1)
}

func TestTheGridsLimitsAreKnownAhead(t *testing.T) {
	text := hourly + dearEvening + "grid: {import_kw: [9, 9, 4, 9]}\n" + home(battery)
	limits := controlled(t, parse(text), Options{ForecastSlots: 3}, setNothing).seen[10].Limits

	got := string(testkit.Must(json.Marshal(limits)))
	if got != `{"min_kw":[null,null,null],"max_kw":[9,9,4]}` {
		t.Errorf("the limits at 10:00 are %s", got)
	}
}
