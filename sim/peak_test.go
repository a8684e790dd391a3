package sim

import (
	"fmt"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	peakTariff = "tariff: {import_per_kwh: 0.25, peak_per_kw: 2}\n"
	// eveningLoad takes 34 kWh.
	eveningLoad = `{name: base, type: load, power_kw: {value: 1, except: [{from: "18:00", until: "20:00", value: 6}]}}`
	// smallBattery takes 2 kW off that load's two hours.
	smallBattery = "{name: d, type: battery, capacity_kwh: 4, initial_kwh: 2, charge_kw: 4, discharge_kw: 4}"
)

var loadAndNeighbour = peakTariff + home(eveningLoad) + member("neighbour", smallBattery)

func TestANeighboursBatteryShavesThePeak(t *testing.T) {
	const optimum = 34*0.25 + 4*2
	for name, protocol := range protocols {
		for _, step := range []string{"step: 1h\n", "step: 15m\n"} {
			out := simulate(t, Plan, parse(winter+step+loadAndNeighbour), Options{Protocol: protocol})
			between(t, name+": the cost", out.Cost, optimum, optimum)
			between(t, name+": the bound", out.LowerBound, optimum-0.01, optimum)
			between(t, name+": the peak charge", out.PeakCharge, 8, 8)

			// Alone, the battery has no peak to shave.
			between(t, "the peak-aware cost", out.PeakAware.Cost, 20.5, 20.5)
			between(t, "the thermostats' cost", out.Thermostat.Cost, 20.5, 20.5)
		}
	}
}

func TestOnlyThePeakAwareRivalHeedsTheCharge(t *testing.T) {
	out := plan(t, hourly+peakTariff+home(eveningLoad, smallBattery))
	between(t, "the peak-aware cost", out.PeakAware.Cost, 16.5, 16.5)
	between(t, "the separate cost", *out.PeakAware.SeparateCost, 16.5, 16.5)
	between(t, "the individual peak", out.Individual.PeakKW, 5, 10)
}

func TestMembersShareTheChargeByTheirPartInThePeak(t *testing.T) {
	planned := plan(t, hourly+loadAndNeighbour)
	rows := readRows(planned.dir, results.MembersFile)
	between(t, "the load's share", number(rows[0]["peak_charge"]), 6*2, 6*2)
	between(t, "the battery's share", number(rows[1]["peak_charge"]), -2*2, -2*2)

	options := Options{Tracking: agent.TrackCommunity, ForecastError: 1}
	lived := simulate(t, Simulate, parse(hourly+"days: 3\n"+loadAndNeighbour), options)
	billed := 0.0
	for _, row := range readRows(lived.dir, results.BillsFile) {
		billed += number(row["energy"])
	}
	testkit.Near(t, "the sum of the bills", billed, lived.Actual.Cost, 1e-4)
	testkit.Near(t, "the shares", lived.Bills[0].PeakCharge+lived.Bills[1].PeakCharge, lived.Actual.PeakCharge, 1e-4)
	testkit.Near(t, "the load alone", *lived.Bills[0].Alone, lived.Lived[results.Individual].Cost, 1e-4)
}

// On 30 January the load alone sets a peak. A lossy battery then has no reason to run until February.
func TestAMonthsPeakIsPaidOnce(t *testing.T) {
	const load = `{name: base, type: load, power_kw: {value: 1, except: [{from: "18:00", until: "20:00", value: 6},
		{dates: [2025-01-30], value: 7}]}}`
	worn := change(smallBattery, "}", ", wear_per_kwh: 0.1}")
	text := change(hourly, "2025-01-15", "2025-01-30") + "days: 3\nlook_ahead: 0h\n" +
		change(peakTariff, "}", ", peak_period: month}") + home(load, worn)

	const energy, wear = 0.25 * (7*24 + 2*34), 0.1 * 2 * 4
	const want = energy + wear + 2*7 + 2*4
	planned := plan(t, text)
	between(t, "the cooperative cost", planned.Cost, want, want+0.02)
	between(t, "the peak-aware cost", planned.PeakAware.Cost, want, want)
	if planned.NoBound == "" {
		t.Error("days that a month links have a bound")
	}

	lived := simulate(t, Simulate, parse(text), Options{Tracking: agent.TrackCommunity})
	between(t, "the cost as lived", lived.Actual.Cost, want, want+0.05)
}

// Were the small member told the community's mean peak, it would fill up to that, and raise the peak every day.
func TestPeakAwareMembersCountTheMonthFromTheirOwnPeaks(t *testing.T) {
	const tariff = "tariff: {import_per_kwh: {daily: [0.1, 0.2]}, peak_per_kw: 9, peak_period: month}\n"
	text := hourly + "days: 4\n" + tariff + home(baseLoad(10)) +
		member("small", baseLoad(1), change(battery, "initial_kwh: 10", "initial_kwh: 0"))
	between(t, "the peak", plan(t, text).PeakAware.PeakKW, 11, 11)
}

func TestTheLookAheadPaysForTheShareOfTomorrowThatItSees(t *testing.T) {
	lastOfMonth := change(hourly, "2025-01-15", "2025-01-31")
	monthly := change(loadAndNeighbour, "peak_per_kw: 2", "peak_per_kw: 2, peak_period: month")
	twoPeriods := []consensus.PeakCharge{{End: 24, PerKW: 2}, {First: 24, End: 36, PerKW: 1}}
	cases := map[string][]consensus.PeakCharge{
		hourly + loadAndNeighbour: twoPeriods,
		lastOfMonth + monthly:     twoPeriods,
		hourly + monthly:          {{End: 36, PerKW: 2}},
	}
	for text, want := range cases {
		got := peakCharges(parse("days: 2\n"+text), 0)
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("the charges are %v, want %v, for\n%s", got, want, text)
		}
	}
}

// A neighbour's surprise at 06:00 sets a peak above the evening's, which is then not worth the battery's wear.
func TestCommunityTrackingStopsShavingUnderAPeakThatIsPaidFor(t *testing.T) {
	data := "time,actual_kw,forecast_kw\n"
	for hour := range 24 {
		data += fmt.Sprintf("2025-01-15T%02d:00+01:00,%d,0\n", hour, map[int]int{6: 8}[hour])
	}
	surprise := fmt.Sprintf(`{name: base, type: load,
		power_kw: {file: %[1]q, column: actual_kw, forecast: {file: %[1]q, column: forecast_kw}}}`,
		testkit.Write(t, "meter.csv", data))
	worn := change(smallBattery, "}", ", wear_per_kwh: 0.1}")
	s := parse(hourly + peakTariff + "settlement: {penalty_per_kwh: 0}\n" +
		home(eveningLoad, worn) + member("neighbour", surprise))

	for mode, wantKW := range map[agent.Tracking]float64{agent.TrackNone: -2, agent.TrackCommunity: 0} {
		out := simulate(t, Simulate, s, Options{Tracking: mode, Strategies: onlyCooperative})
		batteryKW := readTraces(out.dir, "actual.csv").powers["m/d"]
		testkit.Near(t, string(mode)+": the battery at 18:00", batteryKW[18], wantKW, 0.3)
	}
}

func TestHouseholdsWithAPeakChargeReachTheOptimum(t *testing.T) {
	street := change(testkit.Example("households.yaml"), "step: 30m", "step: 1h")
	street = change(street, "count: 16", "count: 5")
	tariffs := []string{
		"peak_per_kw: 0.1",
		"peak_per_kw: 10",
		"peak_per_kw: 1\n  local_per_kwh: 0.02",
	}
	for seed, tariff := range tariffs {
		agreesWithHiGHS(t, fmt.Sprintln("seed:", seed)+change(street, "peak_per_kw: 0.5", tariff), nearOptimum)
	}

	// HiGHS takes squares only where nothing is on or off.
	smooth := change(street, "battery_share: 0.25", "battery_share: 0")
	agreesWithHiGHS(t, change(smooth, "peak_per_kw: 0.5", "peak_per_kw: 1\n  quadratic_per_kw2h: 0.01"), nearOptimum)
}

func TestTheChainBillsAPeakChargeAsSimulateDoes(t *testing.T) {
	const monthly = "peak_per_kw: 2, peak_period: month"
	twoDays := change(hourly, "version: 1", "version: 2") + "days: 2\n" + loadAndNeighbour
	for name, text := range map[string]string{
		"daily":            twoDays + "billing: daily\n",
		"per_slot":         twoDays + "billing: per_slot\n",
		"market":           twoDays,
		"market, by month": change(twoDays, "peak_per_kw: 2", monthly),
	} {
		options := Options{Tracking: agent.TrackNone, ForecastError: 1, Strategies: onlyCooperative}
		onChain := simulate(t, Run, parse(text), options)
		inMemory := simulate(t, Simulate, parse(text), options)

		billed := 0.0
		for i, bill := range onChain.Bills {
			testkit.Near(t, name+": the bill of "+bill.Member, bill.Energy, inMemory.Bills[i].Energy, 1e-4)
			billed += bill.Energy
		}
		testkit.Near(t, name+": the sum of the bills", billed, onChain.Actual.Cost, 1e-4)
	}

	_, err := Run(t.Context(), parse(change(twoDays, "peak_per_kw: 2", monthly)+"billing: daily\n"), Options{})
	if !input.IsBad(err) || !strings.Contains(err.Error(), "billing: market") {
		t.Errorf("a month's peak under daily gives the error %v", err)
	}
}
