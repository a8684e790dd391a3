package sim

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
)

func TestRequestsAreHeld(t *testing.T) {
	village := drawn(3) + "\n"
	for name, protocol := range protocols {
		with := func(grid string) outcome { return simulate(t, Plan, parse(village+grid), Options{Protocol: protocol}) }
		base := with("").net("")
		if slices.Max(base) < 20 || slices.Max(base[3:6]) < 12 {
			t.Fatalf("the limits would not act on %v", base)
		}
		type limits func(hour int) (lo, hi float64)
		during := func(from, until int, inside limits) limits {
			return func(hour int) (float64, float64) {
				if hour >= from && hour < until {
					return inside(hour)
				}
				return -1000, 1000
			}
		}
		shed := during(3, 6, func(hour int) (float64, float64) { return -1000, base[hour] - 3 })
		for grid, want := range map[string]limits{
			"import_kw: 14, export_kw: 0": func(int) (float64, float64) { return 0, 14 },
			`events: [{name: e, type: cap, from: "03:00", until: "06:00", power_kw: 8}]`:                       during(3, 6, func(int) (float64, float64) { return -1000, 8 }),
			`events: [{name: e, type: shed, from: "03:00", until: "06:00", power_kw: 3}]`:                      shed,
			`events: [{name: e, type: shed, from: "03:00", until: "06:00", power_kw: 3, baseline_kw: 9}]`:      during(3, 6, func(int) (float64, float64) { return -1000, 6 }),
			`events: [{name: e, type: follow, from: "08:00", until: "14:00", power_kw: 9, tolerance_kw: 0.2}]`: during(8, 14, func(int) (float64, float64) { return 8.8, 9.2 }),
			`events: [{name: e, type: shift, from: "03:00", until: "06:00", into_from: "19:00", into_until: "21:00", power_kw: 3}]`: func(hour int) (float64, float64) {
				if hour == 19 || hour == 20 {
					return base[hour] + 3, 1000
				}
				return shed(hour)
			},
		} {
			out := with("grid: {" + grid + "}")
			for hour, kW := range out.net("") {
				lo, hi := want(hour)
				between(t, fmt.Sprintf("%s, %s, hour %d", name, grid, hour), kW, lo, hi)
			}
			out.misses(t)
		}
	}
}

func TestTheBoundHoldsUnderALimit(t *testing.T) {
	// With no more than the limit on offer, the optimum is that of a connection limit.
	limited := hourly + evening + home(spiky, store)
	out, own := plan(t, limited+"grid: {import_kw: 9.5}"), plan(t, limited+"    terms: [{name: l, type: connection_limit, import_kw: 9.5}]\n")
	if out.misses(t); out.LowerBound > own.Cost+1e-3 || out.LowerBound < 0.995*own.Cost || out.Cost > 1.005*own.Cost || own.Cost < plan(t, limited).Cost+0.5 {
		t.Errorf("bound %v, optimum %v, cost %v", out.LowerBound, own.Cost, out.Cost)
	}
}

func TestAShortfallIsLeastAndReported(t *testing.T) {
	// Over the three hours at 15 kW, the battery can give only its 4 kW.
	text := hourly + evening + home(spiky, strings.Replace(store, "discharge_kw: 10", "discharge_kw: 4", 1)) + "grid: {import_kw: 10}"
	out := plan(t, text)
	out.misses(t, "max_kw")
	near(t, "the worst excess", out.Violations[0].Worst, 1, 0.01)
	near(t, "the shortfall", out.ShortfallKWh, 3, 0.02)
	if v := out.Violations[0]; v.Device != "transformer" || v.FirstTime != "2025-01-15T09:00:00+01:00" {
		t.Errorf("%+v", v)
	}
}

func TestARequestGoesThroughTheChain(t *testing.T) {
	s := parse(drawn(2) + "\ngrid: {import_kw: 15, events: [{name: e, type: shed, from: \"03:00\", until: \"06:00\", power_kw: 2}]}")
	for name, protocol := range protocols {
		o := Options{Protocol: protocol, Tracking: agent.TrackNone}
		planned, ran := simulate(t, Plan, s, o), simulate(t, Run, s, o)
		if !sameFile(planned.dir, ran.dir, "devices.csv") || ran.ShortfallKWh > 0 || ran.Individual.ShortfallKWh < 1 {
			t.Errorf("%s: run and plan differ, or miss the request: %+v", name, ran.Summary)
		}
	}
}
