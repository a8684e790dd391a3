package sim

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/consensus"
	"github.com/gridmoot/gridmoot/internal/scenario"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

func TestReferenceCasesReachTheOptimum(t *testing.T) {
	var optima map[string]struct{ Best float64 }
	if err := json.Unmarshal(testkit.Must(os.ReadFile(testkit.Shared(t, "cases/optima.json"))), &optima); err != nil || len(optima) == 0 {
		t.Fatal(err)
	}
	for name, optimum := range optima {
		t.Run(name, func(t *testing.T) {
			path := testkit.Shared(t, "cases/"+name+".json")
			out := simulate(t, Plan, testkit.Must(scenario.Load(path)), Options{})
			testkit.Output(t, testkit.Tool(t, "python3"), testkit.Shared(t, "tools/replay.py"), path, out.dir)
			near(t, "the cost", out.Cost, optimum.Best, 0.005*math.Abs(optimum.Best))
			if out.LowerBound > optimum.Best+5e-5 || out.Rounds > 60 || len(out.Violations) > 0 {
				t.Errorf("bound %v, %d rounds, violations %v", out.LowerBound, out.Rounds, out.Violations)
			}
		})
	}
}

func rescale(value any, factors map[string]float64, factor float64) any {
	switch v := value.(type) {
	case float64:
		return v * factor
	case []any:
		for i := range v {
			v[i] = rescale(v[i], factors, factor)
		}
	case map[string]any:
		for key := range v {
			own := 1.0
			for suffix, f := range factors {
				if strings.HasSuffix(key, suffix) && !strings.HasSuffix(key, "per"+suffix) {
					own = f
				}
			}
			v[key] = rescale(v[key], factors, own)
		}
	}
	return value
}

func TestUnitsChangeNothing(t *testing.T) {
	for _, name := range []string{"green-wind-8", "local-price-8"} {
		text := testkit.Must(os.ReadFile(testkit.Shared(t, "cases/"+name+".json")))
		base := plan(t, string(text))
		for change, factors := range map[string]map[string]float64{
			"cents": {"_per_kwh": 100, "_per_kw2h": 100},
			"large": {"_kw": 100, "_kwh": 100, "volume_l": 100, "_j_per_k": 100, "_w_per_k": 100, "_l_per_h": 100, "_m2": 100, "_w_m2": 1, "_k_per_w": 0.01, "_per_kw2h": 0.01},
		} {
			var tree map[string]any
			if err := json.Unmarshal(text, &tree); err != nil {
				t.Fatal(err)
			}
			weather := tree["weather"]
			delete(tree, "weather")
			rescale(tree, factors, 1)
			tree["weather"] = weather
			out := plan(t, string(testkit.Must(json.Marshal(tree))))
			near(t, name+" in "+change, out.Cost/100, base.Cost, 0.0015*base.Cost)
			near(t, "its bound", out.LowerBound/100, base.LowerBound, 0.0015*base.Cost)
		}
	}
}

// drawn is a small community that differs with the seed, on hourly steps.
func drawn(seed int) string {
	weather, _, _ := strings.Cut(scenario.BuiltIn, "  quadratic_per_kw2h")
	weather = strings.NewReplacer("seed: 1", fmt.Sprint("seed: ", seed), "step: 15m", "step: 1h").Replace(weather)
	return weather + fmt.Sprintf(`  local_per_kwh: %v
fleets:
  - {template: minergie, count: %d, pv_share: 0.5, ev_share: 0.4, battery_share: 0.3, vehicle_to_grid: true, base_load: true}
  - {template: wind_farm, peak_kw: %d}`, 0.02*float64(seed%2), 3+seed, 2*seed)
}

func export(t *testing.T, s *scenario.Scenario, member string, whole bool) string {
	var text bytes.Buffer
	if err := WriteMPS(&text, s, member, whole); err != nil {
		t.Fatal(err)
	}
	return testkit.Write(t, "problem.mps", text.String())
}

func TestDrawnCommunitiesAgreeWithHiGHS(t *testing.T) {
	for seed := 1; seed <= 4; seed++ {
		s := parse(drawn(seed))
		optimum := testkit.HiGHS(t, export(t, s, "", true))[0]
		for _, protocol := range []consensus.Protocol{consensus.Rounds, consensus.Turns} {
			out := simulate(t, Plan, s, Options{Protocol: protocol})
			if out.LowerBound > optimum.Objective+1e-6 || out.Cost < optimum.Objective*(1-3e-4) || out.Cost > out.Individual.Cost+1e-3 {
				t.Errorf("seed %d, %v: bound %v, optimum %v, cost %v, alone %v", seed, protocol, out.LowerBound, optimum, out.Cost, out.Individual.Cost)
			}
			if protocol == consensus.Rounds {
				near(t, fmt.Sprint("the cost at seed ", seed), out.Cost, optimum.Objective, 0.005*optimum.Objective)
			}
		}
	}
}

func TestBuildingsAgreeWithHiGHSAndLPSolve(t *testing.T) {
	for seed := 1; seed <= 3; seed++ {
		s := parse(strings.NewReplacer("local_per_kwh: 0.02", "local_per_kwh: 0").Replace(drawn(seed)))
		s.Members = s.Members[seed : seed+1]
		out, relaxed := simulate(t, Plan, s, Options{}), export(t, s, s.Members[0].Name, false)
		optima := testkit.HiGHS(t, relaxed, export(t, s, s.Members[0].Name, true))
		text := testkit.Output(t, testkit.Tool(t, "lp_solve"), "-S3", "-fmps", relaxed)
		near(t, "lp_solve's optimum", testkit.Must(strconv.ParseFloat(regexp.MustCompile(`objective function: (\S+)`).FindStringSubmatch(text)[1], 64)), optima[0].Objective, 1e-4)
		near(t, "the bound", out.LowerBound, optima[0].Objective-0.01, 0.01001)
		near(t, "the cost alone", out.Individual.Cost, optima[1].Objective, 0.005*math.Abs(optima[1].Objective))
	}
}

func TestSamePlanOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := plan(t, scenario.BuiltIn)
	runtime.GOMAXPROCS(7)
	if many := plan(t, scenario.BuiltIn); !sameFile(one.dir, many.dir, "devices.csv") {
		t.Error("the plans differ")
	}
}

func sameFile(a, b, name string) bool {
	return bytes.Equal(testkit.Must(os.ReadFile(filepath.Join(a, name))), testkit.Must(os.ReadFile(filepath.Join(b, name))))
}

func TestCarbonPriceMovesImports(t *testing.T) {
	const tariff = "tariff: {import_per_kwh: [0.2, 0.21], carbon_kg_per_kwh: [0.8, 0.1], carbon_per_kg: %v}\n"
	car := `{name: d, type: ev, capacity_kwh: 50, charge_kw: 5, arrive: "00:00", depart: "24:00", arrival_kwh: 0, departure_kwh: 10}`
	for price, want := range map[float64][2]float64{0: {8, 2}, 0.1: {1, 2.1}} {
		out := plan(t, winter+fmt.Sprintf(tariff, price)+home(car))
		near(t, "carbon", *out.CarbonKg, want[0], 0.05)
		near(t, "the cost", out.Cost, want[1], 0.005)
	}
}
