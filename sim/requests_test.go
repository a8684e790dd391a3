package sim

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/agent"
	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// window is a span of hours in which the community's power has limits.
type window struct {
	from, until        int
	floorKW, ceilingKW float64
	// relative limits count from the power that is planned with no request.
	relative bool
}

func TestRequestsAreHeld(t *testing.T) {
	none := math.Inf(1)
	shed := window{from: 3, until: 6, floorKW: -none, ceilingKW: -3, relative: true}
	cases := []struct {
		grid string
		want []window
	}{{
		grid: "import_kw: 14, export_kw: 0",
		want: []window{{from: 0, until: 24, floorKW: 0, ceilingKW: 14}},
	}, {
		grid: `events: [{name: e, type: cap, from: "03:00", until: "06:00", power_kw: 8}]`,
		want: []window{{from: 3, until: 6, floorKW: -none, ceilingKW: 8}},
	}, {
		grid: `events: [{name: e, type: shed, from: "03:00", until: "06:00", power_kw: 3}]`,
		want: []window{shed},
	}, {
		grid: `events: [{name: e, type: shed, from: "03:00", until: "06:00", power_kw: 3, baseline_kw: 9}]`,
		want: []window{{from: 3, until: 6, floorKW: -none, ceilingKW: 6}},
	}, {
		grid: `events: [{name: e, type: follow, from: "08:00", until: "14:00", power_kw: 9, tolerance_kw: 0.2}]`,
		want: []window{{from: 8, until: 14, floorKW: 8.8, ceilingKW: 9.2}},
	}, {
		grid: `events: [{name: e, type: shift, from: "03:00", until: "06:00",
			into_from: "19:00", into_until: "21:00", power_kw: 3}]`,
		want: []window{shed, {from: 19, until: 21, floorKW: 3, ceilingKW: none, relative: true}},
	}}

	for name, protocol := range protocols {
		options := Options{Protocol: protocol}
		freeKW := simulate(t, Plan, parse(village(3)), options).netKW("")
		if slices.Max(freeKW) < 20 || slices.Max(freeKW[3:6]) < 12 {
			t.Fatalf("the limits would not act on %v", freeKW)
		}
		for _, c := range cases {
			grid := "grid: {" + oneLine(c.grid) + "}"
			out := simulate(t, Plan, parse(village(3)+grid), options)
			out.wantViolations(t)
			for _, w := range c.want {
				w.check(t, name+", "+grid, out.netKW(""), freeKW)
			}
		}
	}
}

func (w window) check(t *testing.T, what string, netKW, freeKW []float64) {
	t.Helper()
	for hour := w.from; hour < w.until; hour++ {
		kW := netKW[hour]
		if w.relative {
			kW -= freeKW[hour]
		}
		between(t, fmt.Sprintf("%s: hour %d", what, hour), kW, w.floorKW, w.ceilingKW)
	}
}

// For one member, a limit on the community has the optimum of a limit on its connection.
func TestTheBoundHoldsUnderALimit(t *testing.T) {
	text := hourly + dearEvening + home(spikyLoad, battery)
	optimum := plan(t, text+withTerm("{name: l, type: connection_limit, import_kw: 9.5}")).Cost
	if optimum < plan(t, text).Cost+0.5 {
		t.Fatal("the limit costs next to nothing, so it tests nothing")
	}

	out := plan(t, text+"grid: {import_kw: 9.5}")
	out.wantViolations(t)
	if out.LowerBound > optimum+1e-3 || out.LowerBound < (1-nearOptimum)*optimum {
		t.Errorf("the bound is %v, and the optimum %v", out.LowerBound, optimum)
	}
	if out.Cost > (1+nearOptimum)*optimum {
		t.Errorf("the cost is %v, and the optimum %v", out.Cost, optimum)
	}
}

func TestAShortfallIsLeastAndReported(t *testing.T) {
	// Over the three hours at 15 kW, the battery can give only its 4 kW.
	weakBattery := change(battery, "discharge_kw: 10", "discharge_kw: 4")
	out := plan(t, hourly+dearEvening+home(spikyLoad, weakBattery)+"grid: {import_kw: 10}")
	out.wantViolations(t, "max_kw")
	testkit.Near(t, "the shortfall", out.ShortfallKWh, 3, 0.02)

	violation := out.Violations[0]
	testkit.Near(t, "the worst excess", violation.Worst, 1, 0.01)
	if violation.Device != "transformer" || violation.FirstTime != "2025-01-15T09:00:00+01:00" {
		t.Errorf("the violation is %+v, want the transformer's from 09:00", violation)
	}
}

func TestARequestGoesThroughTheChain(t *testing.T) {
	const grid = `grid: {import_kw: 15, events: [{name: e, type: shed, from: "03:00", until: "06:00", power_kw: 2}]}`
	s := parse(village(2) + grid)
	for name, protocol := range protocols {
		options := Options{Protocol: protocol, Tracking: agent.TrackNone}
		ran := simulate(t, Run, s, options)
		if !samePlan(ran, simulate(t, Plan, s, options)) {
			t.Errorf("%s: run and plan differ", name)
		}
		if ran.ShortfallKWh > 0 {
			t.Errorf("%s: the plan misses the requests by %v kWh", name, ran.ShortfallKWh)
		}
		if ran.Individual.ShortfallKWh < 1 {
			t.Errorf("%s: members that plan alone meet the requests too, so they test nothing", name)
		}
	}
}
