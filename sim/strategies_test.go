package sim

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const peakyTariff = "tariff: {import_per_kwh: {daily: [0.3, 0.1, 0.2, 0.4]}, quadratic_per_kw2h: 0.05}\n"

func TestOneMemberGainsNothing(t *testing.T) {
	const house = "fleets: [{template: minergie, count: 1, pv_share: 0, ev_share: 1, base_load: true}]\n"
	for name, text := range map[string]string{
		"a quadratic price": hourly + peakyTariff + house,
		"a limit":           hourly + dearEvening + "grid: {import_kw: 4}\n" + house,
	} {
		out := plan(t, text)
		testkit.Near(t, "the saving with "+name, out.Saving.Share, 0, 0.002)
		testkit.Near(t, "the peak with "+name, out.PeakKW, out.PeakAware.PeakKW, 0.03*out.PeakKW)
		testkit.Near(t, "the separate cost with "+name, *out.SeparateCost, out.Cost, 1e-6)
	}
}

func TestPeakAwareMembersGetMostOfTheQuadraticSaving(t *testing.T) {
	s := testkit.Must(scenario.Load(testkit.Shared(t, "cases/grid-pv-ev-8.json")))
	out := simulate(t, Plan, s, Options{})

	testkit.Near(t, "the cost", out.PeakAware.Cost, 62.87, 0.05)
	testkit.Near(t, "the peak", out.PeakAware.PeakKW, 17.4, 0.1)
	if out.Saving.Rival != results.PeakAware {
		t.Errorf("the saving is against %s", out.Saving.Rival)
	}
	testkit.Near(t, "the saving", out.Saving.Amount, 62.87-60.73, 0.1)
}

func TestSeparateCostShowsWhatNettingGains(t *testing.T) {
	const tariff = "tariff: {import_per_kwh: 0.2, export_per_kwh: 0.05, quadratic_per_kw2h: 0.01}\n"
	mill := member("mill", "{name: wheel, type: generator, power_kw: 1}")
	out := plan(t, hourly+tariff+home(baseLoad(3))+mill)

	testkit.Near(t, "the cost of 2 kW", out.Cost, 24*(0.2*2+0.01*2*2), 1e-9)
	// Alone, the home pays g(2 × 3 kW)/2, and the mill sells to the grid.
	want := 24 * (0.2*3 + 0.01*6*6/2 - 0.05)
	for _, row := range out.PlannedRows() {
		testkit.Near(t, "the separate cost of "+string(row.Strategy), *row.SeparateCost, want, 1e-9)
	}
}

func TestAtAFlatPricePlanningSavesLittle(t *testing.T) {
	const flat = "tariff: {import_per_kwh: 0.25}\n"
	const houses = "fleets: [{template: minergie, count: 4, pv_share: 0, ev_share: 0.5, battery_share: 0.5}]\n"
	for _, days := range []string{"days: 1\n", "days: 3\n"} {
		out := plan(t, winter+"step: 30m\n"+days+flat+houses)
		between(t, "the thermostats' cost with "+days, out.Thermostat.Cost, 0.99*out.Cost, 1.05*out.Cost)
		testkit.Near(t, "their discomfort with "+days, out.Thermostat.DiscomfortKH, 0, 0.1)
	}
}

func TestThermostatsChargeACarToItsTargetAndNoFurther(t *testing.T) {
	out := plan(t, hourly+"days: 2\ntariff: {import_per_kwh: 0.25}\n"+home(overnightCar))

	testkit.Near(t, "the energy", out.Thermostat.ImportKWh, out.ImportKWh, 0.05)
}

func TestThermostatsLeaveNoJobForAfterTheRun(t *testing.T) {
	var members string
	for i := range 6 {
		members += member(fmt.Sprint("m", i), job("[3, 3]", "1h", "20:00", "07:00"))
	}
	out := plan(t, hourly+"tariff: {import_per_kwh: 0.25}\nmembers:\n"+members)

	testkit.Near(t, "the thermostats' energy", out.Thermostat.ImportKWh, 6*6, 1e-9)
	testkit.Near(t, "the plans' energy", out.ImportKWh, 6*6, 1e-9)
}

func TestSimulateGivesTheResultsOfRun(t *testing.T) {
	s := parse(change(village(1), "days: 1", "days: 2") + "settlement: {penalty_per_kwh: 0.3}\n")
	for _, mode := range trackingModes {
		options := Options{Tracking: mode, ForecastError: 2, Strategies: onlyCooperative}
		inMemory := simulate(t, Simulate, s, options)
		onChain := simulate(t, Run, s, options)

		if onChain.Lived[results.Cooperative].Fines < 0.1 {
			t.Errorf("%s: the days have no fines to compare", mode)
		}
		for i, bill := range onChain.Bills {
			got := inMemory.Bills[i]
			testkit.AllNear(t, string(mode)+": the bill of "+bill.Member,
				[]float64{got.Energy, got.Penalty, got.Reward}, []float64{bill.Energy, bill.Penalty, bill.Reward}, 1e-4)
		}
		if !slices.Equal(readFile(inMemory.dir, "actual.csv"), readFile(onChain.dir, "actual.csv")) {
			t.Errorf("%s: the days are lived differently", mode)
		}
	}
}

func TestEachStrategyLivesTheSameDaysWhoeverElseDoes(t *testing.T) {
	// Only the first of these has a local price, which sets peak_aware apart from individual.
	checkStrategiesAlone(t, parse(village(1)))
	checkStrategiesAlone(t, parse(village(2)))
}

func checkStrategiesAlone(t *testing.T, s *scenario.Scenario) {
	t.Helper()
	options := Options{Tracking: agent.TrackLocal, ForecastError: 1}
	all := simulate(t, Simulate, s, options)

	for _, strategy := range results.Strategies {
		options.Strategies = []results.Strategy{strategy}
		options.Protocol = protocols["rounds"]
		alone := testkit.Must(Simulate(t.Context(), s, options)).Summary.Lived
		if len(alone) != 1 || !reflect.DeepEqual(alone[strategy], all.Lived[strategy]) {
			t.Errorf("%s alone gives %+v, and %+v beside the others", strategy, alone, all.Lived[strategy])
		}
	}
}

func TestWithNothingToControlAllStrategiesMeetTheSameErrors(t *testing.T) {
	s := parse(hourly + dearEvening + home(spikyLoad))
	out := simulate(t, Simulate, s, Options{Tracking: agent.TrackCommunity, ForecastError: 1})

	livedKWh := floats.Sum(readTraces(out.dir, "actual.csv").netKW(""))
	if livedKWh == out.ImportKWh {
		t.Fatal("the day turned out as planned")
	}
	for strategy, lived := range out.Lived {
		testkit.Near(t, "the energy of "+string(strategy), lived.EnergyKWh, livedKWh, 0.02)
	}
	testkit.Near(t, "the fines of foresight", out.Lived[results.Foresight].Fines, 0, 0)
}

func TestWithNoErrorsForesightGainsNothing(t *testing.T) {
	text := change(village(2), "days: 1", "days: 2")
	out := simulate(t, Simulate, parse(text), Options{Tracking: agent.TrackNone})

	foresight := out.Lived[results.Foresight]
	if !reflect.DeepEqual(foresight, out.Lived[results.Cooperative]) {
		t.Errorf("foresight gives %+v, and cooperation %+v", foresight, out.Lived[results.Cooperative])
	}
}

// The contracts take the baselines and the bills of so many members in several batches.
func TestSimulateFinesALargeCommunityAsRunDoes(t *testing.T) {
	var members []string
	for i := range 70 {
		members = append(members, member(fmt.Sprint("m", i), baseLoad(1+float64(i)/7)))
	}
	const narrowBand = "settlement: {band_sigmas: 0.5, band_share: 0}\n"
	s := parse(hourly + dearEvening + narrowBand + "members:\n" + strings.Join(members, ""))
	options := Options{Tracking: agent.TrackNone, ForecastError: 1, Strategies: onlyCooperative}

	onChain := simulate(t, Run, s, options)
	between(t, "the fines", onChain.Lived[results.Cooperative].Fines, 1, math.Inf(1))
	for i, bill := range simulate(t, Simulate, s, options).Bills {
		testkit.Near(t, "the penalty of "+bill.Member, bill.Penalty, onChain.Bills[i].Penalty, 2e-6)
	}
}
