package sim

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/results"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/sim/control"
)

// episode is a controlled run, with all that the controller saw.
type episode struct {
	results.Summary
	seen []*control.Observation
}

// lastOf is what came of a slot.
func (e episode) lastOf(slot int) *control.Outcome {
	return e.seen[slot+1].Last
}

// controlled compares no strategy unless the options name some.
func controlled(t *testing.T, s *scenario.Scenario, options Options, controller control.Controller) episode {
	t.Helper()
	var e episode
	options.Protocol = consensus.Rounds
	options.Strategies = append([]results.Strategy{}, options.Strategies...)
	options.Controller = func(now *control.Observation) (control.Setpoints, error) {
		e.seen = append(e.seen, now)
		return controller(now)
	}

	recorder, err := Control(t.Context(), s, options)
	if err != nil {
		t.Fatal(err)
	}
	e.Summary = recorder.Summary
	return e
}

func setNothing(*control.Observation) (control.Setpoints, error) {
	return nil, nil
}

func always(member, device string, kW float64) control.Controller {
	return func(*control.Observation) (control.Setpoints, error) {
		return control.Setpoints{member: {device: kW}}, nil
	}
}

// setAtRandom leaves some devices alone, and asks the others for up to far more than they can do.
func setAtRandom(seed uint64) control.Controller {
	rng := rand.New(rand.NewPCG(seed, 20))
	return func(now *control.Observation) (control.Setpoints, error) {
		set := control.Setpoints{}
		for _, member := range now.Members {
			set[member.Name] = map[string]float64{}
			for _, d := range member.Devices {
				scale := []float64{0, 1, 1, 1e300}[rng.IntN(4)] * max(d.MaxKW, -d.MinKW)
				if !member.IsAgent && rng.IntN(4) > 0 {
					set[member.Name][d.Name] = scale * (2*rng.Float64() - 1)
				}
			}
		}
		return set, nil
	}
}

// variedScenarios have every kind of device, term, bill and membership between them.
func variedScenarios() map[string]*scenario.Scenario {
	twoDays := scenario.Variant{Days: 2}
	monthlyPeak := change(dearEvening, "}\n", ", peak_per_kw: 2, peak_period: month, local_per_kwh: 0.01}\n")
	scenarios := map[string]*scenario.Scenario{
		"built-in":     builtIn(twoDays),
		"two ways":     parse(fmt.Sprintf(twoWayPair, "market")),
		"one meter":    parse(hourly + dearEvening + home("{name: m, type: meter, import_kw: 1, export_kw: 2}")),
		"keys":         parse(fmt.Sprintf(sharedBattery, "fixed")),
		"coming":       parse(fmt.Sprintf(comingAndGoing, "market")),
		"coming, keys": parse(fmt.Sprintf(comingAndGoing, "keys")),
		"a month's peak, and a short day": parse(change(hourly, "2025-01-15", "2025-03-29") + "days: 5\n" +
			monthlyPeak + home(battery, spikyLoad, overnightCar)),
	}
	for _, name := range []string{
		"two-boilers", "office-microgrid", "demand-charges", "grid-events", "energy-hub", "hub-stochastic",
		"hydrogen-chain", "ev-parking", "home", "street", "green",
	} {
		scenarios[name] = loadExample(name, twoDays)
	}
	for seed := range uint64(20) {
		scenarios[fmt.Sprint("awkward ", seed)] = parse(awkwardCommunity(seed, true))
	}
	return scenarios
}

func TestAControllerThatSetsNothingIsTheThermostatStrategy(t *testing.T) {
	options := Options{ForecastError: 1, Strategies: []results.Strategy{results.Thermostat}}
	for name, s := range variedScenarios() {
		lived := controlled(t, s, options, setNothing).Lived
		own := testkit.Must(json.Marshal(lived[results.Controller]))
		thermostat := testkit.Must(json.Marshal(lived[results.Thermostat]))
		if string(own) != string(thermostat) {
			t.Errorf("%s: the controller has\n%s\nand thermostats\n%s", name, own, thermostat)
		}
	}
}

func TestTheSlotsAddUpToTheResultsAndKeepToTheRatings(t *testing.T) {
	for name, s := range variedScenarios() {
		e := controlled(t, s, Options{ForecastError: 1}, setAtRandom(uint64(len(name))))
		if len(e.seen) != s.Calendar.Slots()+1 || !e.seen[len(e.seen)-1].IsDone {
			t.Fatalf("%s: the controller was called %d times for %d slots", name, len(e.seen), s.Calendar.Slots())
		}

		var cost, refill, discomfortKH float64
		for _, now := range e.seen[1:] {
			cost += now.Last.Cost
			refill += now.Last.Refill
			discomfortKH += now.Last.DiscomfortKH
			checkRatings(t, name, now)
			// JSON has no NaN and no infinity.
			testkit.Must(json.Marshal([]any{now, now.Last}))
		}

		lived := e.Lived[results.Controller]
		testkit.Near(t, name+": the cost", cost, lived.Cost, 1e-9*max(1, math.Abs(cost)))
		testkit.Near(t, name+": the refill", refill, lived.Refill, 1e-5)
		testkit.Near(t, name+": the discomfort", discomfortKH, lived.DiscomfortKH, 1e-6)
	}
}

func checkRatings(t *testing.T, name string, now *control.Observation) {
	t.Helper()
	for _, member := range now.Members {
		for _, d := range member.Devices {
			kW := now.Last.AppliedKW[member.Name][d.Name]
			isPart := slices.Contains([]string{"converter", "store", "input"}, d.Type)
			if d.IsSettable && !isPart && (kW < d.MinKW-1e-5 || kW > d.MaxKW+1e-5) {
				t.Fatalf("%s: %s/%s takes %v kW, outside %v to %v", name, member.Name, d.Name, kW, d.MinKW, d.MaxKW)
			}
		}
	}
}

func TestPhysicsAndSafetyLimitsClipWhatIsAsked(t *testing.T) {
	appliedKW := func(text, device string, kW float64, slots int) (powersKW []float64) {
		e := controlled(t, parse(hourly+dearEvening+text), Options{}, always("m", device, kW))
		for slot := range slots {
			powersKW = append(powersKW, e.lastOf(slot).AppliedKW["m"][device])
		}
		return powersKW
	}
	const limit = "{name: fuse, type: connection_limit, import_kw: 7}"
	const carFromMidnight = `{name: car, type: ev, capacity_kwh: 60, charge_kw: 7, charge_efficiency: 1,
		arrive: "00:00", depart: "04:00", arrival_kwh: 15, departure_kwh: 25}`

	// The battery has room for 20 kWh, at an efficiency of 0.9, and holds 10.
	testkit.AllNear(t, "charging", appliedKW(home(battery), "d", 99, 4), []float64{10, 10, 20/0.9 - 20, 0}, 1e-5)
	testkit.AllNear(t, "discharging", appliedKW(home(battery), "d", -99, 2), []float64{-9, 0}, 1e-5)
	testkit.AllNear(t, "a load", appliedKW(home(baseLoad(3)), "base", 0, 1), []float64{3}, 0)
	testkit.AllNear(t, "behind a connection of 7 kW",
		appliedKW(home(baseLoad(3), battery)+withTerm(limit), "d", 99, 2), []float64{4, 4}, 1e-3)
	testkit.AllNear(t, "a car that is held back",
		appliedKW(home(carFromMidnight), "car", 0, 5), []float64{0, 0, 3, 7, 0}, 0.05)
	testkit.AllNear(t, "a battery under the building's own rule",
		appliedKW(home(baseLoad(3), battery)+withController("type: battery_first"), "d", 2, 1), []float64{2}, 1e-5)
}

func TestAStateTellsWhatACarAndAJobNeed(t *testing.T) {
	s := parse(hourly + dearEvening + home(overnightCar, job("[2, 1]", "1h", "03:00", "08:00")))
	seen := controlled(t, s, Options{}, always("m", "d", 0)).seen
	describe := func(slot int, device string) string {
		return string(testkit.Must(json.Marshal(seen[slot].States["m"][device])))
	}

	for _, c := range []struct {
		slot         int
		device, want string
	}{
		{0, "car", `{"ready":true,"level":15,"min_level":0,"max_level":60,"slots_left":7,"target_level":50}`},
		{7, "car", `{"ready":false,"level":50,"min_level":0,"max_level":60}`},
		{18, "car", `{"ready":true,"level":15,"min_level":0,"max_level":60,"slots_left":6,"target_level":15}`},
		{2, "d", `{"ready":false}`},
		{3, "d", `{"ready":true,"slots_left":4}`},
		{6, "d", `{"ready":true,"slots_left":1}`},
		{7, "d", `{"ready":false}`},
	} {
		if describe(c.slot, c.device) != c.want {
			t.Errorf("in slot %d, %s shows %s, want %s", c.slot, c.device, describe(c.slot, c.device), c.want)
		}
	}
}

func TestOnePartOfAHubCanBeSet(t *testing.T) {
	const hub = `{name: hub, type: hub,
		converters: [{name: pump, to: heat, input_kw: 6, efficiency: 3}],
		stores: [{name: tank, carrier: heat, capacity_kwh: 60, initial_kwh: 20, power_kw: 20, loss_per_h: 0}],
		demands: [{name: water, carrier: heat, power_kw: 3}]}`
	e := controlled(t, parse(hourly+dearEvening+home(hub)), Options{}, always("m", "hub.pump", 4))

	// The pump gives 12 kW of heat, of which the tank takes what the demand leaves.
	testkit.Near(t, "the hub's power", e.lastOf(0).AppliedKW["m"]["hub"], 4, 1e-6)
	testkit.Near(t, "the tank", *e.seen[1].States["m"]["hub.tank"].Level, 29, 1e-6)
}

func TestAnErrorSeedDrawsOtherWeatherForTheSameHomes(t *testing.T) {
	s := builtIn(scenario.Variant{})
	live := func(seed *int64) episode {
		return controlled(t, s, Options{ForecastError: 1, ErrorSeed: seed}, setNothing)
	}
	cost := func(e episode) float64 { return e.Lived[results.Controller].Cost }

	own, same, other := live(nil), live(&s.Seed), live(new(int64(7)))
	if cost(own) != cost(same) || cost(own) == cost(other) {
		t.Errorf("the costs are %v, %v with the same seed, and %v with another", cost(own), cost(same), cost(other))
	}
	if !reflect.DeepEqual(own.seen[0].Members, other.seen[0].Members) {
		t.Error("the members differ")
	}
}

func TestBadSetpointsEndTheRunWithTheirCause(t *testing.T) {
	s := parse(hourly + dearEvening + home(battery) + member("n", battery))
	giveUp := func(*control.Observation) (control.Setpoints, error) { return nil, errors.New("given up") }
	for want, controller := range map[string]control.Controller{
		`no member "mm"; the nearest is "m"`: always("mm", "d", 1),
		`no device "e"; the nearest is "d"`:  always("m", "e", 1),
		"must be a finite number":            always("m", "d", math.NaN()),
		`"n" is left to an agent`:            always("n", "d", 1),
		"given up":                           giveUp,
	} {
		options := Options{Protocol: consensus.Rounds, Controller: controller, Agents: []string{"n"}}
		_, err := Control(t.Context(), s, options)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %s", err, want)
		}
	}
}
