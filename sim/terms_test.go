package sim

import (
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestGuidancePricesCarbonWithoutChangingTheTariff(t *testing.T) {
	const tariff = "tariff: {import_per_kwh: 0.2, carbon_kg_per_kwh: [0.8, 0.1], carbon_per_kg: 0.5}\n"
	s := parse(hourly + tariff + home(baseLoad(1)))
	terms := Guidance(s, 0, consensus.Rounds, 0)

	testkit.Near(t, "the morning's price in planning", terms.Import[0], 0.6, 1e-12)
	testkit.Near(t, "the afternoon's price in planning", terms.Import[12], 0.25, 1e-12)
	testkit.Near(t, "the morning's price on the bill", s.Tariff.Import[0], 0.2, 0)
}

func TestARequestCountsItsSlotsFromItsOwnDay(t *testing.T) {
	const grid = `grid: {events: [
		{name: e, type: cap, dates: [2025-01-16], from: "03:00", until: "06:00", power_kw: 8}]}`
	s := parse(hourly + "days: 2\nlook_ahead: 0h\n" + dearEvening + home(baseLoad(1)) + oneLine(grid))

	firstDay := Guidance(s, 0, consensus.Rounds, 0)
	if len(firstDay.Requests) != 0 {
		t.Errorf("the day before has the requests %+v", firstDay.Requests)
	}
	secondDay := Guidance(s, 1, consensus.Rounds, 0)
	if len(secondDay.Requests) != 1 {
		t.Fatalf("the day has the requests %+v, want one", secondDay.Requests)
	}
	request := secondDay.Requests[0]
	if request.First != 3 || len(request.Ceiling) != 3 || request.Ceiling[0] != 8 {
		t.Errorf("the request is %+v, want 8 kW in slots 3 to 5", request)
	}
}

func TestTheFineForMissingARequest(t *testing.T) {
	cases := []struct {
		name, tariff, grid string
		want               float64
	}{
		{name: "100 times the mean price", tariff: "import_per_kwh: [0.1, 0.3]", want: 20},
		{name: "negative prices", tariff: "import_per_kwh: -0.1, export_per_kwh: -0.3", want: 30},
		{name: "no prices", tariff: "import_per_kwh: 0", want: 1},
		{name: "the scenario's own", tariff: "import_per_kwh: 0.2", grid: ", shortfall_per_kwh: 7", want: 7},
	}
	for _, c := range cases {
		s := parse(hourly + "tariff: {" + c.tariff + "}\n" + home(baseLoad(1)) + "grid: {import_kw: 5" + c.grid + "}")
		testkit.Near(t, "the fine with "+c.name, Guidance(s, 0, consensus.Rounds, 0).Fine, c.want, 1e-9)
	}
}
