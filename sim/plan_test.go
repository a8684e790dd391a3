package sim

import (
	"encoding/json"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestSamePlanOnAnyNumberOfCores(t *testing.T) {
	before := runtime.GOMAXPROCS(1)
	defer runtime.GOMAXPROCS(before)

	// A large community's members solve in another way.
	for _, houses := range []int{8, 48} {
		s := builtIn(scenario.Variant{Houses: houses})
		runtime.GOMAXPROCS(1)
		onOne := simulate(t, Plan, s, Options{})
		runtime.GOMAXPROCS(7)
		onSeven := simulate(t, Plan, s, Options{})
		if !samePlan(onOne, onSeven) || !reflect.DeepEqual(onOne.Summary, onSeven.Summary) {
			t.Errorf("the plan of %d houses on 7 cores differs from the plan on 1", houses)
		}
	}
}

// unitFactors multiply the numbers of a scenario, by the ending of their keys.
type unitFactors map[string]float64

func (factors unitFactors) of(key string) float64 {
	for ending, factor := range factors {
		// A price per kWh is not an amount of kWh.
		if strings.HasSuffix(key, ending) && !strings.HasSuffix(key, "per"+ending) {
			return factor
		}
	}
	return 1
}

func (factors unitFactors) apply(value any, factor float64) any {
	switch value := value.(type) {
	case float64:
		return value * factor
	case []any:
		for i := range value {
			value[i] = factors.apply(value[i], factor)
		}
	case map[string]any:
		for key := range value {
			if key != "weather" {
				value[key] = factors.apply(value[key], factors.of(key))
			}
		}
	}
	return value
}

func TestUnitsChangeNothing(t *testing.T) {
	// Each change makes every amount of money 100 times as large.
	changes := map[string]unitFactors{
		"in cents": {"_per_kwh": 100, "_per_kw2h": 100},
		"100 times as large": {
			"_kw":       100,
			"_kwh":      100,
			"volume_l":  100,
			"_j_per_k":  100,
			"_w_per_k":  100,
			"_l_per_h":  100,
			"_m2":       100,
			"_k_per_w":  0.01,
			"_per_kw2h": 0.01,
		},
	}
	for _, name := range []string{"green-wind-8", "local-price-8"} {
		text := testkit.Must(os.ReadFile(testkit.Shared(t, "cases/"+name+".json")))
		original := plan(t, string(text))
		tolerance := 0.0015 * original.Cost

		for how, factors := range changes {
			var tree any
			testkit.OK(json.Unmarshal(text, &tree))
			changed := testkit.Must(json.Marshal(factors.apply(tree, 1)))
			out := plan(t, string(changed))
			testkit.Near(t, "the cost of "+name+" "+how, out.Cost/100, original.Cost, tolerance)
			testkit.Near(t, "the bound of "+name+" "+how, out.LowerBound/100, original.LowerBound, tolerance)
		}
	}
}

func TestCarbonPriceMovesImports(t *testing.T) {
	// The morning is a little cheaper, and the afternoon much cleaner.
	const tariff = "tariff: {import_per_kwh: [0.2, 0.21], carbon_kg_per_kwh: [0.8, 0.1], carbon_per_kg: %v}\n"
	const car = `{name: d, type: ev, capacity_kwh: 50, charge_kw: 5,
		arrive: "00:00", depart: "24:00", arrival_kwh: 0, departure_kwh: 10}`
	cases := []struct{ pricePerKg, wantKg, wantCost float64 }{
		{pricePerKg: 0, wantKg: 8, wantCost: 2},
		{pricePerKg: 0.1, wantKg: 1, wantCost: 2.1},
	}
	for _, c := range cases {
		out := plan(t, winter+fmt.Sprintf(tariff, c.pricePerKg)+home(car))
		testkit.Near(t, "the carbon", *out.CarbonKg, c.wantKg, 0.05)
		testkit.Near(t, "the cost", out.Cost, c.wantCost, 0.005)
	}
}
