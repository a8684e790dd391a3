package sim

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
)

// awkward draws a community whose values often sit on their limits.
func awkward(seed uint64, extended bool) string {
	r := rand.New(rand.NewPCG(seed, 9))
	pick := func(values ...any) any { return values[r.IntN(len(values))] }
	price := func() any { return pick(0, 0.2, -0.1, "[0.1, 0.3, -0.05, 0.2]", "[0.25, 0.1, 0.3, 0.31, 0.12, 0.2]") }
	store := func() string {
		return fmt.Sprintf("capacity_kwh: 10, min_kwh: %v, charge_kw: %v, discharge_kw: %v, charge_efficiency: %v, discharge_efficiency: %v, self_discharge_per_h: %v",
			pick(0, 2, 10), pick(0, 0.3, 4, 4, 50), pick(0, 4, 50), pick(1, 0.9), pick(1, 0.8), pick(0, 0, 0.01))
	}
	devices := []func() string{
		func() string { return fmt.Sprintf("load, power_kw: %v", pick(0, 1, "[0.2, 3, 0.5]")) },
		func() string {
			return fmt.Sprintf("generator, power_kw: %v, curtailable: %v", pick(2, "[0, 8, 0]"), pick(true, false))
		},
		func() string {
			return fmt.Sprintf("battery, %s, initial_kwh: %v, final_kwh: %v", store(), pick(0, 5, 10), pick(0, 5, 10))
		},
		func() string {
			return fmt.Sprintf("ev, %s, min_charge_kw: %v, arrive: %q, depart: %q, arrival_kwh: %v, departure_kwh: %v",
				strings.NewReplacer(" charge_kw: 0,", " charge_kw: 3,", " charge_kw: 0.3,", " charge_kw: 3,").Replace(store()),
				pick(0, 1.4, 3), pick("08:10", "18:00"), pick("07:00", "08:20", "19:00"), pick(0, 4, 10), pick(0, 9, 10))
		},
		func() string {
			return fmt.Sprintf(`deferrable, profile_kw: [2, 0, 1], profile_step: %v, earliest_start: "09:00", latest_end: %q`, pick("10m", "1h"), pick("12:00", "24:00"))
		},
		func() string {
			return fmt.Sprintf("water_heater, volume_l: %v, power_kw: %v, loss_w_per_k: %v, ambient_c: 18, inlet_c: 10, draw_l_per_h: %v, initial_c: %v, min_c: 50, max_c: %v",
				pick(10, 300), pick(0.1, 3), pick(0, 3), pick(0, "[0, 30, 5]"), pick(20, 50, 70, 90), pick(50, 70))
		},
		func() string {
			return fmt.Sprintf("heat_pump, power_kw: %v, cop: 3, heats: a, nodes: [{name: a, capacity_j_per_k: %v, initial_c: 25}, {name: b, capacity_j_per_k: 5e6, initial_c: %v, min_c: 20, max_c: %v}], "+
				"links: [{between: [a, b], resistance_k_per_w: 0.002}, {between: [b, outside], resistance_k_per_w: 0.01}]", pick(0.2, 3), pick(1e4, 1e7), pick(12, 20, 30), pick(20, 24))
		},
	}
	if extended {
		devices = append(devices, awkwardSystems(pick, store)...)
	}
	text := fmt.Sprintf("%sstep: %v\ntariff: {import_per_kwh: %v, export_per_kwh: %v, quadratic_per_kw2h: %v, local_per_kwh: %v}\nmembers:\n",
		winter, pick("15m", "1h"), price(), price(), pick(0, 0.01), pick(0, 0, 0.03))
	for m := range 1 + r.IntN(3) {
		text += fmt.Sprintf("  - name: m%d\n    devices:\n", m)
		for d := range 1 + r.IntN(3) {
			text += fmt.Sprintf("      - {name: d%d, type: %s}\n", d, devices[r.IntN(len(devices))]())
		}
		if extended {
			text += fmt.Sprintf("    terms: [{name: t, type: %v}]\n", pick(
				"energy_charge, per_kwh: [0, 0.1]", "demand_charge, per_kw: 10", `demand_charge, per_kw: 0.1, during: [{from: "22:00", until: "02:00"}]`,
				"declared_profile, declared_kw: 1, per_kwh: 0.5", "deviation_request, declared_kw: 0, request_kw: [0, -3], reward_per_kwh: 1, per_kwh: 20",
				"connection_limit, import_kw: 2", "connection_limit, import_kw: 100, export_kw: 0"))
		}
	}
	if extended {
		text += fmt.Sprintf("grid: {%v}\n", pick("", "", "import_kw: 3", "export_kw: 0", "events: [{name: e, type: follow, power_kw: 1}]", `events: [{name: e, type: shed, until: "06:00", power_kw: 1}]`))
	}
	return text
}

func awkwardSystems(pick func(...any) any, store func() string) []func() string {
	noLeak := func() string { return regexp.MustCompile(`, self_disch.*`).ReplaceAllString(store(), "") }
	return []func() string{
		func() string {
			return fmt.Sprintf("battery, %s, initial_kwh: %v, local_only: true, wear_per_kwh: %v", store(), pick(0, 5, 10), pick(0, 0.05))
		},
		func() string {
			return fmt.Sprintf("kinetic_battery, %s, initial_kwh: %v, available_share: %v, rate_per_h: %v", noLeak(), pick(0, 5, 10), pick(0.05, 0.4, 1), pick(0.01, 1, 100))
		},
		func() string {
			return fmt.Sprintf("hydrogen, tank_kg: %v, initial_kg: 0.1, final_kg: %v, electrolyser_kw: 6, electrolyser_min_kw: %v, fuel_cell_kw: %v, local_only: %v",
				pick(0.1, 2), pick(0, 0.1), pick(0, 2, 6), pick(0, 3), pick(true, false))
		},
		func() string {
			return fmt.Sprintf(`car_park, capacity_kwh: 10, charge_kw: %v, discharge_kw: %v, charge_efficiency: 0.9, cars: [{name: a, arrive: %q, depart: %q, arrival_kwh: %v, departure_kwh: 9}, `+
				`{name: b, arrive: "09:00", depart: "17:00", arrival_kwh: 2, departure_kwh: %v}]`, pick(0.3, 7), pick(0, 4), pick("08:10", "18:00"), pick("07:00", "08:20", "19:00"), pick(0, 4, 9), pick(0, 10))
		},
		func() string {
			return fmt.Sprintf("hub, converters: [{name: c, to: heat, input_kw: %v, efficiency: 3}], stores: [{name: s, carrier: heat, capacity_kwh: 10, initial_kwh: %v, power_kw: %v, loss_per_h: %v}], "+
				"demands: [{name: w, carrier: heat, power_kw: %v}], buildings: [{name: b, initial: [%v], a: [[-0.05]], b: [[0.3]], inputs: [{name: u, carrier: heat, max: 9}], outputs: [{name: y, c: [1], min: 20, max: %v}]}]",
				pick(0, 1, 8), pick(0, 10), pick(0, 5), pick(0, 0.1), pick(0, "[0, 2, 9]"), pick(10, 20, 30), pick(20, 24))
		},
		func() string {
			return fmt.Sprintf("air_conditioner, power_kw: %v, cop: 3, cools: a, nodes: [{name: a, capacity_j_per_k: %v, initial_c: %v, gain_w: 5000, max_c: [30, 24, 30]}], links: [{between: [a, outside], resistance_k_per_w: 0.01}]",
				pick(0.2, 3), pick(1e4, 1e7), pick(20, 35))
		},
	}
}

// GRIDMOOT_DRAWS sets the number of communities, for a longer search.
func TestAwkwardCommunitiesGetAPlan(t *testing.T) {
	draws, err := strconv.Atoi(os.Getenv("GRIDMOOT_DRAWS"))
	if err != nil {
		draws = 60
	}
	for seed := range uint64(2 * draws) {
		text := awkward(seed/2, seed%2 == 1)
		r, err := Plan(t.Context(), parse(text), Options{Protocol: consensus.Rounds})
		if err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, text)
		} else if s := r.Summary; s.LowerBound > s.Individual.Cost+0.01 && len(s.Violations) == 0 && s.Individual.ShortfallKWh == 0 || s.Rounds > 60*(1+strings.Count(text, "shed")) {
			t.Errorf("seed %d: the bound is %v and planning alone costs %v, in %d rounds\n%s", seed, s.LowerBound, s.Individual.Cost, s.Rounds, text)
		}
	}
}
