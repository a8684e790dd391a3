package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// cheapNight has three cheap hours, from 01:00.
var cheapNight = "{daily: [0.3, 0.1, 0.1, 0.1" + strings.Repeat(", 0.3", 20) + "]}"

const smallLoad = "{name: base, type: load, power_kw: 0.5}"

const nightlyCar = "{name: car, type: ev, capacity_kwh: 60, charge_kw: 11, charge_efficiency: 1, " +
	"arrive: '00:00', depart: '07:00', arrival_kwh: 10, departure_kwh: 43}"

const middayPanels = "{name: pv, type: generator, curtailable: true, power_kw: {daily: [0, 0, 0, 12, 20, 12, 0, 0]}}"

// thinStreet is one cable, on which the members come from near to far.
const thinStreet = "street: {cable: NAYY 4x50, spacing_m: 38, transformer_kva: 250}"

// homesOn is a day of homes that each have a base load and one device.
func homesOn(network, step string, homes int, device string) string {
	text := "version: 2\nstart: 2025-01-15\ntimezone: Europe/Zurich\nstep: " + step + "\n" +
		"tariff: {import_per_kwh: " + cheapNight + ", export_per_kwh: 0.05}\n" +
		"network: {" + network + "}\nmembers:\n"
	for home := range homes {
		text += fmt.Sprintf("  - {name: home%d, devices: [%s, %s]}\n", home, smallLoad, device)
	}
	return text
}

func kerber(t testing.TB) string {
	return fmt.Sprintf("file: %q", testkit.Shared(t, "data/networks/kerber_landnetz_kabel_1.json"))
}

// voltages are the lowest and the highest that network.csv has for a strategy.
func (o outcome) voltages(strategy results.Strategy) (lowest, highest float64) {
	lowest = math.Inf(1)
	for _, row := range readRows(o.dir, "network.csv") {
		if row["strategy"] == string(strategy) {
			lowest = min(lowest, number(row["min_pu"]))
			highest = max(highest, number(row["max_pu"]))
		}
	}
	return lowest, highest
}

// wantLowestNear asks that the cooperative voltage comes down to a limit, and does not pass it.
func (o outcome) wantLowestNear(t *testing.T, what string, limit float64) {
	t.Helper()
	lowest, _ := o.voltages(results.Cooperative)
	if lowest < limit-1e-5 || lowest > limit+0.002 {
		t.Errorf("%s: the lowest voltage is %v, want just over %v", what, lowest, limit)
	}
}

func (o outcome) wantFullCars(t *testing.T, homes int) {
	t.Helper()
	for home := range homes {
		between(t, "a car's last charge", slices.Max(o.states[fmt.Sprintf("home%d/car", home)]), 43, 43)
	}
}

func TestEightCarsKeepAVillagesVoltageAtItsLimit(t *testing.T) {
	out := plan(t, homesOn(kerber(t)+", min_pu: 0.97", "15m", 8, nightlyCar))

	alone, _ := out.voltages(results.Individual)
	if alone >= 0.96 {
		t.Errorf("alone, the cars leave %v pu, want under 0.96", alone)
	}
	out.wantLowestNear(t, "together", 0.97)
	out.wantFullCars(t, 8)
	out.wantViolations(t)
	if out.Gap > 0.002 || out.Saving.Rival != results.PeakAware || out.Saving.Amount <= 0 {
		t.Errorf("the gap is %v, and the saving %+v", out.Gap, out.Saving)
	}
}

func TestARivalKeepsToTheNetworkWithNoMessages(t *testing.T) {
	out := plan(t, homesOn(thinStreet+", min_pu: 0.97", "1h", 6, nightlyCar))

	// All six charge at their equal shares, which use up the room.
	lowest, _ := out.voltages(results.PeakAware)
	testkit.Near(t, "the peak-aware homes' lowest voltage", lowest, 0.9705, 0.0005)
}

func TestTheFarEndIsCurtailedForTheVoltage(t *testing.T) {
	out := plan(t, homesOn(thinStreet+", max_pu: 1.03", "1h", 6, middayPanels))

	_, alone := out.voltages(results.Individual)
	_, together := out.voltages(results.Cooperative)
	if alone < 1.04 || together > 1.03001 || together < 1.028 {
		t.Errorf("the highest voltage is %v alone, and %v together", alone, together)
	}

	var shares []float64
	for _, row := range readRows(out.dir, "curtailment.csv") {
		if row["strategy"] == string(results.Cooperative) {
			shares = append(shares, math.Round(100*number(row["share"])))
		}
	}
	if !slices.IsSorted(shares) || shares[0] != 0 || shares[5] < 40 {
		t.Errorf("from near to far, the homes lose %v%%", shares)
	}
}

func TestCarsKeepATransformerAtItsLoading(t *testing.T) {
	out := plan(t, homesOn("max_loading_percent: 50", "1h", 6, nightlyCar))

	between(t, "the transformer's loading", out.Network.TrafoLoadingPercent.Value, 49.5, 50)
	out.wantFullCars(t, 6)
}

func TestCarsComeBeforeAVoltageThatCannotBeKept(t *testing.T) {
	out := plan(t, homesOn(thinStreet+", min_pu: 0.995", "1h", 3, nightlyCar))

	out.wantFullCars(t, 3)
	out.wantViolations(t, "min_pu")
	if out.NoBound == "" {
		t.Errorf("a gap of %v is reported, although it measures the weight on the limit", out.Gap)
	}
}

func TestAnOverloadThatCannotBeAvoidedIsNotHeapedUp(t *testing.T) {
	coarser := strings.NewReplacer("30m", "1h", "min_pu: 0.95", "min_pu: 0.985")
	out := plan(t, coarser.Replace(testkit.Example("street.yaml")))

	together, _ := out.voltages(results.Cooperative)
	apart, _ := out.voltages(results.PeakAware)
	if together >= 0.985 || together <= apart {
		t.Errorf("the lowest voltage is %v together, and %v within equal shares", together, apart)
	}
}

func TestALargeCommunityKeepsItsVoltageInFewRounds(t *testing.T) {
	larger := strings.NewReplacer("30m", "1h", "count: 30", "count: 60", "feeders: 2", "feeders: 4")
	out := plan(t, larger.Replace(testkit.Example("street.yaml")))

	out.wantLowestNear(t, "the plan", 0.95)
	if out.Gap > 0.004 || out.Rounds > 40 {
		t.Errorf("the gap is %v, after %d rounds", out.Gap, out.Rounds)
	}
}

func TestAMarginKeepsPlansShortOfTheLimit(t *testing.T) {
	plan(t, homesOn(thinStreet+", min_pu: 0.96, margin: 0.25", "1h", 6, nightlyCar)).wantLowestNear(t, "the plan", 0.97)
}

func TestTrackingDoesNotUndoTheNetworksLimits(t *testing.T) {
	// Without its fences, community tracking moves every car back into the cheap hours.
	s := parse(homesOn(thinStreet+", min_pu: 0.97", "1h", 6, nightlyCar))
	for _, tracking := range []agent.Tracking{agent.TrackLocal, agent.TrackCommunity} {
		options := Options{Tracking: tracking, Strategies: []results.Strategy{results.Cooperative}}
		simulate(t, Simulate, s, options).wantLowestNear(t, string(tracking), 0.97)

		options.ForecastError = 1
		lowest, _ := simulate(t, Simulate, s, options).voltages(results.Cooperative)
		testkit.Near(t, string(tracking)+" with forecast errors", lowest, 0.97, 0.002)
	}
}

func TestTrackingKeepsRoomInTheStoresThatHoldTheVoltageDown(t *testing.T) {
	s := parse(strings.Replace(testkit.Example("street-summer.yaml"), "30m", "1h", 1))
	options := Options{Tracking: agent.TrackCommunity, Strategies: []results.Strategy{results.Cooperative}}

	_, highest := simulate(t, Simulate, s, options).voltages(results.Cooperative)
	testkit.Near(t, "the highest voltage", highest, 1.03, 5e-5)
}

func TestMembersWhoShareByKeysKeepToTheNetwork(t *testing.T) {
	text := homesOn(thinStreet+", min_pu: 0.97", "1h", 6, nightlyCar) +
		"  - {name: farm, bus: 1, devices: [{name: pv, type: generator, power_kw: 1}]}\nbilling: keys\n"
	for _, sharing := range []string{"{rule: pro_rata}", "{rule: fixed, keys: {home0: 0.5, home5: 0.5}}"} {
		options := Options{Tracking: agent.TrackCommunity, Strategies: []results.Strategy{results.Cooperative}}
		simulate(t, Simulate, parse(text+"sharing: "+sharing), options).wantLowestNear(t, sharing, 0.97)
	}
}

func TestAgentsAgreeOnTheSamePlanWithinTheNetwork(t *testing.T) {
	s := parse(homesOn(thinStreet+", min_pu: 0.985", "1h", 4, nightlyCar))
	run := simulate(t, Run, s, Options{Tracking: agent.TrackCommunity})

	if !samePlan(run, simulate(t, Plan, s, Options{})) {
		t.Error("the plan on the chain is not the one in memory")
	}
	run.wantLowestNear(t, "as lived", 0.985)
}

func TestAChainRefusesANetworkThatItCannotRecord(t *testing.T) {
	const rigid = "{name: fridge, type: load, power_kw: 0.1}"
	for homes, fits := range map[int]bool{115: true, 116: false} {
		s := parse(homesOn("", "5m", homes, rigid))
		_, err := DayTerms(s, 0, Guidance(s, 0, consensus.Rounds, 0))
		if fits != (err == nil) {
			t.Errorf("for %d homes and 288 slots, got the error %v", homes, err)
		}
	}
}

// BenchmarkPlanOnANetwork plans 55 households, with their rivals and flows, as gridmoot plan does.
func BenchmarkPlanOnANetwork(b *testing.B) {
	file := testkit.Shared(b, "data/networks/ieee_european_lv.json")
	larger := strings.NewReplacer("count: 16", "count: 55", "30m", "15m")
	households := larger.Replace(testkit.Example("households.yaml"))
	tariffs := map[string]string{"peak": households, "hourly": strings.Replace(households, "peak_per_kw: 0.5", "", 1)}

	for _, tariff := range []string{"peak", "hourly"} {
		for _, minPU := range []string{"none", "0.9", "1.0", "1.03", "1.04"} {
			text := tariffs[tariff]
			if minPU != "none" {
				text += fmt.Sprintf("network: {file: %q, min_pu: %s}\n", file, minPU)
			}
			b.Run(tariff+"/"+minPU, func(b *testing.B) { benchmarkPlan(b, parse(text)) })
		}
	}
}

func benchmarkPlan(b *testing.B, s *scenario.Scenario) {
	for b.Loop() {
		summary := testkit.Must(Plan(b.Context(), s, Options{Protocol: consensus.Rounds})).Summary
		b.ReportMetric(float64(summary.Rounds), "rounds")
		if summary.Network != nil {
			b.ReportMetric(float64(summary.Individual.Network.SlotsBeyondLimits), "slots-beyond-alone")
			b.ReportMetric(float64(summary.Network.SlotsBeyondLimits), "slots-beyond")
		}
	}
}
