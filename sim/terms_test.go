package sim

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

const (
	store = "{name: d, type: battery, capacity_kwh: 30, initial_kwh: 10, charge_kw: 10, discharge_kw: 10, charge_efficiency: 0.9, discharge_efficiency: 0.9, wear_per_kwh: 0.02}"
	spiky = "{name: base, type: load, power_kw: {daily: [4, 4, 6, 15, 6, 6, 12, 4]}}"
	allOf = `    terms:
      - {name: energy, type: energy_charge, per_kwh: [0.02, 0.07]}
      - {name: peak, type: demand_charge, per_kw: 0.8, during: [{from: "16:00", until: "22:00"}]}
      - {name: follow, type: declared_profile, declared_kw: 1, per_kwh: 0.01}
      - {name: asked, type: deviation_request, declared_kw: 1, request_kw: {value: 0, except: [{from: "03:00", until: "05:00", value: 2}]}, reward_per_kwh: 0.5, per_kwh: 3}
      - {name: limit, type: connection_limit, import_kw: 9, export_kw: 25}
      - {name: own, type: self_consumption, target: 0.9, per_kwh: 0.05, premium_per_kwh: 0.01}
`
)

func (o outcome) net(member string) []float64 {
	net := make([]float64, o.Slots)
	for key, powers := range o.powers {
		for slot, kW := range powers {
			if strings.HasPrefix(key, member) {
				net[slot] += kW
			}
		}
	}
	return net
}

func (o outcome) ownCost(member, item string) float64 {
	for _, c := range o.OwnCosts {
		if c.Member == member && c.Item == item {
			return c.Planned
		}
	}
	return 0
}

func TestTermsCostWhatTheySay(t *testing.T) {
	text := hourly + evening + home(store, sunny) + allOf
	out, want := plan(t, text), map[string]float64{}
	var exported, generated float64
	for hour, kW := range out.net("m/") {
		between(t, "the meter", kW, -25, 9)
		want["energy"] += []float64{0.02, 0.07}[hour/12] * max(0, kW)
		want["follow"] += 0.01 * math.Abs(kW-1)
		want["d"] += 0.02 * math.Abs(out.powers["m/d"][hour])
		if hour >= 16 && hour < 22 {
			want["peak"] = max(want["peak"], 0.8*kW)
		}
		if hour == 3 || hour == 4 {
			near(t, "the requested power", kW, 3, 0.01)
			want["asked"] += 3*math.Abs(kW-3) - 0.5*2
		}
		exported, generated = exported+max(0, -kW), generated-out.powers["m/pv"][hour]
	}
	want["own"] = 0.05*max(0, exported-0.1*generated) - 0.01*(generated-exported)
	for item, money := range want {
		near(t, item, out.ownCost("m", item), money, 1e-3)
	}
	out.misses(t)
	agreesWithHiGHS(t, "all terms", text+"  - {name: other, devices: ["+spiky+", "+store+"]}\n", 0.005)
	if turns := simulate(t, Plan, parse(text), Options{Protocol: consensus.Turns}); math.Abs(turns.Cost-out.Cost) > 0.02 {
		t.Errorf("turns cost %v, and rounds %v", turns.Cost, out.Cost)
	}
	plan(t, hourly+evening+home(spiky)+"    terms: [{name: l, type: connection_limit, import_kw: 13}]\n").misses(t, "import_kw")
}

func TestJobsFindRoomUnderAConnectionLimit(t *testing.T) {
	// Only two hours have room for a whole job, though any hour has room for a part.
	base := `{name: base, type: load, power_kw: {value: 1.5, except: [{from: "20:00", until: "22:00", value: 0.5}]}}`
	jobs := job("[2]", "1h", "00:00", "24:00")
	out := plan(t, hourly+evening+home(base, jobs, strings.Replace(jobs, "name: d", "name: e", 1))+"    terms: [{name: l, type: connection_limit, import_kw: 3}]\n")
	out.misses(t)
	near(t, "the peak", out.PeakKW, 2.5, 1e-3)
}

func TestAConnectionLimitHoldsAsLived(t *testing.T) {
	car := `{name: d, type: ev, capacity_kwh: 50, charge_kw: 11, arrive: "18:00", depart: "22:00", arrival_kwh: 0, departure_kwh: 30}`
	out := simulate(t, Run, parse(hourly+evening+home(car)+"    terms: [{name: l, type: connection_limit, import_kw: 4}]\n"), Options{Tracking: agent.TrackLocal})
	out.misses(t, "departure_kwh")
	near(t, "the lived peak", out.Actual.PeakKW, 4, 0.002)
}

func TestReplanningKeepsToAPlanThatIsStillGood(t *testing.T) {
	member := "  - {name: %s, controller: {type: mpc, replan_kw: 0}, devices: [" + spiky + ", " + store + "]}\n"
	out := simulate(t, Run, parse(hourly+evening+"grid: {import_kw: 24}\nmembers:\n"+fmt.Sprintf(member, "a")+fmt.Sprintf(member, "b")), Options{Tracking: agent.TrackLocal})
	near(t, "the worst error", out.Tracking.WorstErrorKW, 0, 0.3)
}

func TestOnlyANewPeakOfTheMonthIsPaidFor(t *testing.T) {
	load := `{name: base, type: load, power_kw: {daily: [4, 4, 6, 15, 6, 6, 12, 4], except: [{dates: [2025-01-30], from: "09:00", until: "12:00", value: 30}]}}`
	text := strings.Replace(hourly, "01-15", "01-30", 1) + "days: 3\nlook_ahead: 0h\n" + evening + home(store, load) + "    terms: [{name: peak, type: demand_charge, per_kw: 20}]\n"
	out := plan(t, text)
	net := out.net("m/")
	first, second, february := slices.Max(net[:24]), slices.Max(net[24:48]), slices.Max(net[48:])
	near(t, "the charge", out.ownCost("m", "peak"), 20*(first+february), 0.01)
	if second > first+0.01 || second < february+3 {
		t.Errorf("the peaks are %v, %v and %v: the second day should use the room that is paid for", first, second, february)
	}
	if !strings.Contains(out.NoBound, "links the days") {
		t.Errorf("three days have the bound %v", out.LowerBound)
	}
	for _, controller := range []string{"peaks: naive", "ignores: [peak]"} {
		other := plan(t, strings.Replace(text, "days: 3", "days: 1", 1)+"    controller: {type: mpc, "+controller+"}\n")
		written := string(testkit.Must(os.ReadFile(filepath.Join(other.dir, "summary.json"))))
		if other.Cost = plan(t, text+"    controller: {type: mpc, "+controller+"}\n").Cost; other.Cost < out.Cost+1 || !strings.Contains(written, `"lower_bound": null`) || !strings.Contains(written, `"no_bound": "m `) {
			t.Errorf("%s costs %v against %v, and says %s", controller, other.Cost, out.Cost, written)
		}
	}
}

func TestSurplusRuleStepByStep(t *testing.T) {
	const tank = "{name: %s, type: water_heater, volume_l: 500, power_kw: 3, loss_w_per_k: 0, ambient_c: 18, inlet_c: 10, draw_l_per_h: 0, initial_c: %v, min_c: 40, max_c: 60, final_c: 40}"
	devices := home(fmt.Sprintf(tank, "cold", 39), fmt.Sprintf(tank, "warm", 50), "{name: pv, type: generator, power_kw: [0, 5, 0]}, {name: base, type: load, power_kw: 1}",
		"{name: d, type: battery, capacity_kwh: 4, initial_kwh: 0, charge_kw: 2, discharge_kw: 2}")
	out := plan(t, hourly+evening+devices+"    controller: {type: surplus, period: 1h, hysteresis_k: 6, batteries: true}\n")
	const kelvinPerKWh = 3.6e6 / (4184 * 500)
	temperatures, heating, kWh := []float64{39, 50}, []bool{true, false}, 0.0
	for hour := range 24 {
		surplus, powers := []float64{0, 5, 0}[hour/8]-1, []float64{0, 0}
		order := map[bool][]int{true: {0, 1}, false: {1, 0}}[temperatures[0] <= temperatures[1]]
		for i, c := range temperatures {
			if heating[i] = c <= 40 || heating[i] && c < 46; heating[i] {
				powers[i], surplus = 3, surplus-3
			}
		}
		for _, i := range order {
			if !heating[i] {
				powers[i] = max(0, min(surplus, 3, (60-temperatures[i])/kelvinPerKWh))
				surplus -= powers[i]
			}
			temperatures[i] += kelvinPerKWh * powers[i]
		}
		battery := min(max(surplus, -2, -kWh), 2, 4-kWh)
		kWh += battery
		for name, want := range map[string]float64{"cold": powers[0], "warm": powers[1], "d": battery} {
			near(t, fmt.Sprint(name, " at hour ", hour), out.powers["m/"+name][hour], want, 0.005)
		}
	}
}

func TestPriceThresholdAndBatteryFirst(t *testing.T) {
	out := plan(t, hourly+evening+home(store)+"    controller: {type: price_threshold}\n")
	for hour, want := range map[int]float64{0: -9, 3: 0, 6: 10, 9: 10.0 / 3, 12: 0, 18: -10, 20: -7} {
		near(t, fmt.Sprint("the battery at hour ", hour), out.powers["m/d"][hour], want, 0.01)
	}
	out = plan(t, hourly+evening+home(strings.Replace(store, "name: d", "name: cells", 1), h2, sunny)+"    controller: {type: battery_first, period: 1m}\n")
	for hour, kW := range out.powers["m/d"] {
		if cells := out.states["m/cells"][hour]; kW > 0 && cells < 0.8*30 || kW < 0 && cells > 0.2*30 && out.powers["m/cells"][hour] <= 0 {
			t.Errorf("at hour %d hydrogen takes %v kW, with %v kWh in the battery", hour, kW, cells)
		}
	}
	if powers := out.powers["m/d"]; slices.Max(powers) < 20 || slices.Min(powers) > -4.9 {
		t.Errorf("hydrogen does not follow the battery: %v", powers)
	}
}

func TestARuledMemberForecastsItself(t *testing.T) {
	s := parse(hourly + evening + home(store, sunny) + "    controller: {type: surplus, batteries: true}\n  - {name: other, devices: [" + spiky + ", " + store + "]}\n")
	for _, tracking := range []agent.Tracking{agent.TrackNone, agent.TrackCommunity} {
		out := simulate(t, Run, s, Options{Tracking: tracking})
		near(t, "the worst error", out.Tracking.WorstErrorKW, 0, 0.05)
	}
}

func TestReplanningSavesWhatTrackingWastes(t *testing.T) {
	text, costs := hourly+"days: 4\n"+evening+home(strings.Replace(store, "0.02", "0.3", 1), spiky), map[string]float64{}
	for _, threshold := range []string{"0", "1000"} {
		costs[threshold] = simulate(t, Run, parse(text+"    controller: {type: mpc, replan_kw: "+threshold+"}\n"), Options{Tracking: agent.TrackLocal, ForecastError: 1}).Actual.OwnCost
	}
	if costs["0"] > 0.5 || costs["1000"] < 5 {
		t.Errorf("a battery too dear to use wears by %v", costs)
	}
}
