package sim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// These tests are about the terms that a member has of its own, beside the community's tariff.

const allTerms = `    terms:
      - {name: energy, type: energy_charge, per_kwh: [0.02, 0.07]}
      - {name: peak, type: demand_charge, per_kw: 0.8, during: [{from: "16:00", until: "22:00"}]}
      - {name: follow, type: declared_profile, declared_kw: 1, per_kwh: 0.01}
      - name: asked
        type: deviation_request
        declared_kw: 1
        request_kw: {value: 0, except: [{from: "03:00", until: "05:00", value: 2}]}
        reward_per_kwh: 0.5
        per_kwh: 3
      - {name: limit, type: connection_limit, import_kw: 9, export_kw: 25}
      - {name: own, type: self_consumption, target: 0.9, per_kwh: 0.05, premium_per_kwh: 0.01}
`

// ownCost is what a term or a device of the member m is planned to cost.
func (o outcome) ownCost(item string) float64 {
	for _, cost := range o.OwnCosts {
		if cost.Member == "m" && cost.Item == item {
			return cost.Planned
		}
	}
	return 0
}

func TestTermsCostWhatTheySay(t *testing.T) {
	out := plan(t, hourly+dearEvening+home(battery, sunnyHouse)+allTerms)
	out.wantViolations(t)

	want := map[string]float64{}
	energyPrices := []float64{0.02, 0.07}
	var exportedKWh, generatedKWh float64
	for hour, kW := range out.netKW("m") {
		between(t, "the meter", kW, -25, 9)
		want["energy"] += energyPrices[hour/12] * max(0, kW)
		want["follow"] += 0.01 * math.Abs(kW-1)
		want["d"] += 0.02 * math.Abs(out.powers["m/d"][hour])
		if hour >= 16 && hour < 22 {
			want["peak"] = max(want["peak"], 0.8*kW)
		}
		if hour == 3 || hour == 4 {
			testkit.Near(t, "the requested power", kW, 3, 0.01)
			want["asked"] += 3*math.Abs(kW-3) - 0.5*2
		}
		exportedKWh += max(0, -kW)
		generatedKWh -= out.powers["m/pv"][hour]
	}
	overTargetKWh := max(0, exportedKWh-0.1*generatedKWh)
	want["own"] = 0.05*overTargetKWh - 0.01*(generatedKWh-exportedKWh)

	for item, money := range want {
		testkit.Near(t, "the cost of "+item, out.ownCost(item), money, 1e-3)
	}
}

func TestBothProtocolsHeedOwnTerms(t *testing.T) {
	s := parse(hourly + dearEvening + home(battery, sunnyHouse) + allTerms)
	byRounds := simulate(t, Plan, s, Options{Protocol: consensus.Rounds})
	byTurns := simulate(t, Plan, s, Options{Protocol: consensus.Turns})
	testkit.Near(t, "the cost by turns", byTurns.Cost, byRounds.Cost, 0.02)
}

func TestAConnectionLimitThatCannotHoldIsListed(t *testing.T) {
	limit := withTerm("{name: l, type: connection_limit, import_kw: 13}")
	plan(t, hourly+dearEvening+home(spikyLoad)+limit).wantViolations(t, "import_kw")
}

func TestJobsFindRoomUnderAConnectionLimit(t *testing.T) {
	// Only two hours have room for a whole job, though any hour has room for a part.
	const base = `{name: base, type: load,
		power_kw: {value: 1.5, except: [{from: "20:00", until: "22:00", value: 0.5}]}}`
	first := job("[2]", "1h", "00:00", "24:00")
	second := change(first, "name: d", "name: e")
	limit := withTerm("{name: l, type: connection_limit, import_kw: 3}")

	out := plan(t, hourly+dearEvening+home(base, first, second)+limit)
	out.wantViolations(t)
	testkit.Near(t, "the peak", out.PeakKW, 2.5, 1e-3)
}

func TestAConnectionLimitHoldsAsLived(t *testing.T) {
	const car = `{name: d, type: ev, capacity_kwh: 50, charge_kw: 11,
		arrive: "18:00", depart: "22:00", arrival_kwh: 0, departure_kwh: 30}`
	s := parse(hourly + dearEvening + home(car) + withTerm("{name: l, type: connection_limit, import_kw: 4}"))

	out := simulate(t, Run, s, Options{Tracking: agent.TrackLocal})
	out.wantViolations(t, "departure_kwh")
	testkit.Near(t, "the lived peak", out.Actual.PeakKW, 4, 0.002)
}

// endOfJanuary has a demand charge, and a high peak on the first of its three days.
// The third is in February.
func endOfJanuary() string {
	const load = `{name: base, type: load, power_kw: {daily: [4, 4, 6, 15, 6, 6, 12, 4],
		except: [{dates: [2025-01-30], from: "09:00", until: "12:00", value: 30}]}}`
	head := change(hourly, "01-15", "01-30") + "days: 3\nlook_ahead: 0h\n"
	return head + dearEvening + home(battery, load) + withTerm("{name: peak, type: demand_charge, per_kw: 20}")
}

func TestOnlyANewPeakOfTheMonthIsPaidFor(t *testing.T) {
	out := plan(t, endOfJanuary())
	netKW := out.netKW("m")
	firstPeak := slices.Max(netKW[:24])
	secondPeak := slices.Max(netKW[24:48])
	februaryPeak := slices.Max(netKW[48:])

	testkit.Near(t, "the demand charge", out.ownCost("peak"), 20*(firstPeak+februaryPeak), 0.01)
	if secondPeak > firstPeak+0.01 || secondPeak < februaryPeak+3 {
		t.Errorf("the peaks are %v, %v and %v: the second day should use the room that is paid for",
			firstPeak, secondPeak, februaryPeak)
	}
	if !strings.Contains(out.NoBound, "links the days") {
		t.Errorf("three linked days have the bound %v", out.LowerBound)
	}
}

func TestAControllerThatMisjudgesPeaksPaysMoreAndHasNoBound(t *testing.T) {
	bestCost := plan(t, endOfJanuary()).Cost
	for _, keys := range []string{"type: mpc, peaks: naive", "type: mpc, ignores: [peak]"} {
		text := endOfJanuary() + withController(keys)
		cost := plan(t, text).Cost
		if cost < bestCost+1 {
			t.Errorf("%s costs %v, against %v without it", keys, cost, bestCost)
		}

		// On one day, only the controller can be the reason that there is no bound.
		summary := string(readFile(plan(t, change(text, "days: 3", "days: 1")).dir, "summary.json"))
		if !strings.Contains(summary, `"lower_bound": null`) || !strings.Contains(summary, `"no_bound": "m `) {
			t.Errorf("%s: summary.json has a bound, or does not say why not:\n%s", keys, summary)
		}
	}
}
