package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/results/chart"
)

// bakery takes 1 kW for twelve hours and 3 kW for twelve: 48 kWh a day, which cost 12.
const bakery = `
version: 1
start: 2025-01-15
timezone: UTC
step: 1h
tariff: {import_per_kwh: 0.25, export_per_kwh: 0.05}
members:
  - name: bakery
    devices:
      - {name: ovens, type: load, power_kw: {daily: [1, 3]}}
`

// equippedBakery also has a battery, a charge of 2 for each kW of its peak, and a limit on its import.
const equippedBakery = bakery + `
      - {name: store, type: battery, capacity_kwh: 20, initial_kwh: 5, charge_kw: 4, discharge_kw: 4}
    terms: [{name: peak, type: demand_charge, per_kw: 2}]
grid: {import_kw: 30}
`

func wantSections(t *testing.T, page Page, want ...string) {
	t.Helper()
	var got []string
	for _, section := range page.Sections {
		got = append(got, section.Title)
	}
	if !slices.Equal(got, want) {
		t.Errorf("the sections are %q, want %q", got, want)
	}
}

// wantCharts compares each chart's title and the names of its lines.
func wantCharts(t *testing.T, charts []chart.Chart, want ...string) {
	t.Helper()
	var got []string
	for _, c := range charts {
		var names []string
		for _, line := range c.Lines {
			names = append(names, line.Name)
		}
		got = append(got, fmt.Sprint(c.Title, " ", names))
	}
	if !slices.Equal(got, want) {
		t.Errorf("the charts are %q, want %q", got, want)
	}
}

func TestAPlainPlanShowsItsFigures(t *testing.T) {
	page := runPage(plan(t, bakery), "bakery.yaml")

	wantSections(t, page, "As planned", "Pick a member", "Targets that the plan misses")

	wantValues := map[string]string{"cost": "12.00", "peak_kw": "3.0", "par": "1.50", "local_use": "0.0%"}
	for key, want := range wantValues {
		i := slices.IndexFunc(page.Facts, func(f Fact) bool { return f.Key == key })
		if i < 0 || page.Facts[i].Value != want {
			t.Errorf("the facts lack a %s of %s: %+v", key, want, page.Facts)
		}
	}

	strategies := page.Sections[0].Table
	want := []string{"cooperative", "12.00", "12.00", "3.0", "1.50", "0.0%", "0.0", "0.67", "2", "0%"}
	if !slices.Equal(strategies[len(strategies)-1], want) {
		t.Errorf("the strategies are %q, want them to end in %q", strategies, want)
	}
}

func TestOwnCostsLimitsAndStoresBringTheirOwnParts(t *testing.T) {
	r := plan(t, equippedBakery)

	wantSections(t, runPage(r, ""),
		"As planned", "Pick a member", "Members", "Own costs", "Targets that the plan misses")
	wantCharts(t, []chart.Chart{powerChart(r)},
		"Community power as planned [thermostat individual peak_aware cooperative]")
	wantCharts(t, plannedSection(r).Charts,
		"Grid prices [import export]",
		"Convergence [plan lower bound]",
		"Against the grid's limits [plan ceiling]",
	)
	wantCharts(t, deviceCharts(r, 0), "Each device's power, as planned [ovens store]", "Charge [store]")

	// The battery levels the day at 2 kW, so the demand charge is 4.
	meter := Meters(r)[1]
	want := []string{"bakery", "16.00", "4.00", "2.0", "-"}
	if !slices.Equal(meter, want) {
		t.Errorf("the meter's row is %q, want %q", meter, want)
	}
}

func TestTheStillOfOverAMonthShowsEachDaysPeak(t *testing.T) {
	month := openingOf(plan(t, bakery+"days: 31")).still
	if slices.Min(month.Lines[0].Y) != 1 {
		t.Errorf("a month's lowest power is drawn as %v, want 1 kW", slices.Min(month.Lines[0].Y))
	}

	longer := openingOf(plan(t, bakery+"days: 32")).still
	if !slices.Equal(longer.Lines[0].Y, slices.Repeat([]float64{3}, 32*24)) {
		t.Errorf("%q is not 3 kW in every slot of 32 days", longer.Title)
	}
}

func TestAMissingBoundIsExplained(t *testing.T) {
	got := gapFact(results.Summary{Gap: 0.5, NoBound: "a member runs by rule"})

	want := Fact{Key: "gap", Label: "Certified gap of the plan", Value: "none", Note: "a member runs by rule"}
	if got != want {
		t.Errorf("the fact is %+v, want %+v", got, want)
	}
}

func TestLivedFiguresLeadAndEachFigureSaysWhatItIs(t *testing.T) {
	page := runPage(live(t, bakery), "")

	first := page.Sections[0]
	if first.Title != "As lived" || !strings.HasPrefix(first.Note, "As lived, cooperation ") {
		t.Errorf("the page starts with the section %q, which says %q", first.Title, first.Note)
	}
	for _, fact := range page.Facts {
		isLabelled := strings.Contains(fact.Label, "lived") || strings.Contains(fact.Label, "plan")
		if !isLabelled && fact.Key != "rounds" {
			t.Errorf("%q does not say whether it was planned or lived", fact.Label)
		}
	}
}

func TestBillsMarkWhoIsWorseOff(t *testing.T) {
	bill := results.Bill{Member: "bakery", Energy: 10, Penalty: 3, Reward: 1, Total: 12, Alone: new(11.0)}
	bill.WorseOff = new(true)

	got := billsSection(results.Summary{Bills: []results.Bill{bill}}).Table[1]
	want := []string{"bakery", "10.00", "3.00", "1.00", "12.00", "11.00", "worse off"}
	if !slices.Equal(got, want) {
		t.Errorf("the row is %q, want %q", got, want)
	}
}

func TestFailedSolvesAreNamedOnlyIfThereAreAny(t *testing.T) {
	recorder := plan(t, bakery)
	for count, want := range map[int]bool{0: false, 3: true} {
		recorder.Summary.FailedSolves = count
		lead := runPage(recorder, "bakery.yaml").Lead
		if strings.Contains(lead, fmt.Sprint("Failed solves: ", count)) != want {
			t.Errorf("with %d failed solves, the lead is %q", count, lead)
		}
	}
}
