package sim

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

var billingRules = []string{"market", "daily", "per_slot", "keys"}

const twoWayPair = `version: 2
start: 2025-06-30
timezone: UTC
step: 1h
tariff: {import_per_kwh: 0.3, export_per_kwh: 0.1}
billing: %s
members:
  - {name: roof, devices: [{name: m, type: meter, import_kw: 1, export_kw: 2}]}
  - {name: flat, devices: [{name: m, type: meter, import_kw: 3}]}
`

func TestBillsCountBothDirectionsOfAMeter(t *testing.T) {
	// Each hour, members buy 4 kWh and sell 2, and the grid gets 0.60.
	roofsHour := map[string]float64{
		"market":   -0.3,
		"daily":    0.6 / 4,
		"per_slot": (0.6+2*0.2)/4 - 2*0.2,
		"keys":     0.5 * 0.3,
	}
	for name, simulation := range inMemory {
		for _, rule := range billingRules {
			o := simulate(t, simulation, parse(fmt.Sprintf(twoWayPair, rule)), livingOptions)
			what := name + ", " + rule
			want := []float64{24 * roofsHour[rule], 24 * (0.6 - roofsHour[rule])}
			testkit.AllNear(t, what+": bills", o.column("savings.csv", "bill"), want, 1e-4)
			testkit.AllNear(t, what+": alone", o.column("savings.csv", "alone"), []float64{2.4, 21.6}, 1e-6)
			testkit.Near(t, what+": the roof's import", o.column("members.csv", "import_kwh")[0], 24, 1e-9)
			testkit.Near(t, what+": its export", o.column("members.csv", "export_kwh")[0], 48, 1e-9)
		}
	}
}

func TestALoneMemberSharesNothingWithItself(t *testing.T) {
	lone, _, _ := strings.Cut(twoWayPair, "  - {name: flat")
	for _, rule := range billingRules {
		o := simulate(t, Simulate, parse(fmt.Sprintf(lone, rule)), livingOptions)
		testkit.Near(t, rule+": cost", o.Cost, 2.4, 1e-9)
		testkit.Near(t, rule+": local use", o.LocalUse, 0, 1e-9)
		testkit.AllNear(t, rule+": bill", o.column("savings.csv", "bill"), []float64{2.4}, 1e-5)
		testkit.AllNear(t, rule+": saving", o.column("savings.csv", "saving"), []float64{0}, 1e-5)
	}
}

func TestAMembersDaysGoAsARunOfJustThoseDaysWould(t *testing.T) {
	const community = `version: 2
start: %s
days: %d
timezone: Europe/Brussels
step: 1h
weather: {temperature_c: 3, irradiance_w_m2: 0}
tariff: {import_per_kwh: {daily: [0.1, 0.31, 0.3, 0.4]}}
billing: keys
members:
  - {name: a, devices: [{name: m, type: meter, import_kw: 2}]}
  - {name: b, joins: 2025-02-01, leaves: 2025-02-03, devices: [{name: d, %s}]}
`
	const car = "type: ev, capacity_kwh: 60, charge_kw: 11, "
	for _, keys := range []string{
		"type: battery, capacity_kwh: 40, initial_kwh: 40, charge_kw: 5, discharge_kw: 5",
		car + `initial_kwh: 30, trips: [{days: [fri, sun], from: "18:00", until: "02:00", kwh: 19}]`,
		car + `arrive: "18:00", depart: "07:00", arrival_kwh: 20, departure_kwh: 50`,
		car + `arrive: "08:00", depart: "17:00", arrival_kwh: 20, departure_kwh: 50`,
		`type: deferrable, profile_kw: [2, 2], profile_step: 1h, earliest_start: "20:00", latest_end: "06:00"`,
		"type: water_heater, volume_l: 300, power_kw: 2, loss_w_per_k: 2, ambient_c: 18, inlet_c: 10, " +
			"draw_l_per_h: 5, initial_c: 65, min_c: 45, max_c: 70",
	} {
		options := Options{Tracking: "local"}
		inside := simulate(t, Simulate, parse(fmt.Sprintf(community, "2025-01-30", 6, keys)), options)
		alone := simulate(t, Simulate, parse(fmt.Sprintf(community, "2025-02-01", 2, keys)), options)

		const othersDays = 4 * 2 * 6 * (0.1 + 0.31 + 0.3 + 0.4)
		for strategy, want := range alone.Lived {
			got := inside.Lived[strategy]
			testkit.Near(t, fmt.Sprint(keys, ", ", strategy), got.Total-othersDays, want.Total, 0.005)
		}
		if !slices.Equal(inside.Violations, alone.Violations) {
			t.Errorf("%s: the plan misses %v, want %v", keys, inside.Violations, alone.Violations)
		}
	}
}

func TestNoPlanCountsOnAMemberThatWillHaveLeft(t *testing.T) {
	o := plan(t, keysHead+`days: 2
members:
  - {name: roof, devices: [{name: m, type: meter, export_kw: [0, 2, 0, 0]}]}
  - {name: flat, leaves: 2025-07-01, devices: [{name: m, type: meter, import_kw: {daily: [2, 0]}}]}
  - name: store
    devices: [{name: b, type: battery, capacity_kwh: 20, initial_kwh: 0, charge_kw: 5, discharge_kw: 5,
               charge_efficiency: 0.9}]
`)
	testkit.Near(t, "the highest charge", slices.Max(o.states["store/b"]), 0, 0.01)
}

const comingAndGoing = `version: 2
start: 2025-06-29
days: 4
timezone: Europe/Zurich
step: 1h
tariff: {import_per_kwh: 0.3, export_per_kwh: 0.1, fixed_per_day: 6}
billing: %s
members:
  - {name: roof, devices: [{name: m, type: meter, export_kw: 1}]}
  - {name: early, leaves: 2025-07-01, devices: [{name: l, type: load, power_kw: 2}]}
  - name: late
    joins: 2025-06-30
    devices:
      - {name: m, type: meter, import_kw: 2}
      - {name: b, type: battery, capacity_kwh: 4, initial_kwh: 2, charge_kw: 1, discharge_kw: 1,
         charge_efficiency: 0.9}
  - {name: never, joins: 2026-01-01, devices: [{name: m, type: meter, import_kw: 9}]}
`

func TestMembersAreBilledOnlyBetweenJoiningAndLeaving(t *testing.T) {
	for name, simulation := range inMemory {
		for _, rule := range billingRules {
			options := Options{Protocol: protocols["rounds"], Tracking: "local", Out: t.TempDir()}
			r := testkit.Must(simulation(t.Context(), parse(fmt.Sprintf(comingAndGoing, rule)), options))
			o := outcome{Summary: r.Summary, traces: readTraces(options.Out, "devices.csv"), dir: options.Out}
			what := name + ", " + rule

			testkit.Near(t, what+": cost", o.Cost, 24*0.3*(1+3+1+1)+4*6, 0.01)
			bills := o.column("savings.csv", "bill")
			testkit.Near(t, what+": the bills' sum", total(bills), o.Cost, 0.01)
			testkit.Near(t, what+": never's bill", bills[3], 0, 0)
			alone := []float64{-96*0.1 + 11, 96*0.3 + 5, 144*0.3 + 8, 0}
			testkit.AllNear(t, what+": alone", o.column("savings.csv", "alone"), alone, 0.01)
			testkit.AllNear(t, what+": early's power", o.powers["early/l"][47:49], []float64{2, 0}, 0)

			var days []int
			for _, statement := range r.Statements {
				for _, month := range statement.Months {
					days = append(days, month.Days)
				}
			}
			if !slices.Equal(days, []int{2, 2, 2, 1, 2}) {
				t.Errorf("%s: the statements' months have %v days", what, days)
			}
			checkStatementsAddUp(t, r)
		}
	}
}

func checkStatementsAddUp(t *testing.T, r *results.Recorder) {
	t.Helper()
	var received, given float64
	for member, saving := range r.Savings() {
		sum := r.Statements[member].Total()
		testkit.Near(t, saving.Member+"'s months", sum.Bill, saving.Bill, 1e-9)
		testkit.Near(t, saving.Member+"'s months alone", sum.Alone, saving.Alone, 1e-9)
		received += sum.ReceivedKWh
		given += sum.GivenKWh
	}
	testkit.Near(t, "what is received", received, given, 1e-9)
}

func TestAMemberAlonePlansAgainstItsOwnSupplier(t *testing.T) {
	o := plan(t, `version: 2
start: 2025-06-30
timezone: UTC
step: 1h
tariff: {import_per_kwh: {daily: [0.2, 0.3]}}
members:
  - name: flat
    supplier: {import_per_kwh: {daily: [0.9, 0.25]}}
    devices:
      - {name: j, type: deferrable, profile_kw: [2], profile_step: 1h, earliest_start: "00:00", latest_end: "24:00"}
`)
	testkit.AllNear(t, "bill", o.column("savings.csv", "bill"), []float64{0.4}, 1e-4)
	testkit.AllNear(t, "alone", o.column("savings.csv", "alone"), []float64{0.5}, 1e-4)
	testkit.Near(t, "what planning together gains", o.Saving.Amount, 0, 1e-4)
}
