package scenario

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// withEvent has an event named e on line 6.
func withEvent(keys string) string {
	return withTopKeys("grid: {events: [{name: e, " + keys + "}]}")
}

func TestFaultsOfEvents(t *testing.T) {
	var wholeDayCaps []string
	for i := range 60 {
		wholeDayCaps = append(wholeDayCaps, fmt.Sprintf("{name: e%02d, type: cap, power_kw: 1}", i))
	}
	checkFaults(t, []fault{
		{withEvent("type: shift, power_kw: 1"), `:6: grid, event "e": a shift needs into_from and into_until`},
		{withEvent(`type: shift, power_kw: 1, into_from: "01:00", into_until: "02:00"`), "the two windows overlap"},
		{withEvent("type: cap, power_kw: 1, baseline_kw: 1"), "baseline_kw does not apply to a cap event"},
		{withEvent("type: shed, power_kw: -1"), "the power to shed must not be negative"},
		// 60 × (3 + 16 × 97)
		{withTopKeys("grid: {events: [" + strings.Join(wholeDayCaps, ", ") + "]}"), "take 93300 bytes on the chain"},
	})
}

func TestLimitsOfEvents(t *testing.T) {
	const (
		window = `from: "10:00", until: "11:00", `
		shift  = `type: shift, power_kw: 3, baseline_kw: 8, into_from: "14:00", into_until: "15:00"`
		atTen  = 40
		atTwo  = 56
	)
	open := math.Inf(1)
	cases := []struct {
		keys               string
		slot               int
		floorKW, ceilingKW float64
		relative           bool
	}{
		{keys: "type: cap, power_kw: 3", slot: atTen, floorKW: -open, ceilingKW: 3},
		{keys: "type: cap, power_kw: 3", slot: atTwo, floorKW: -open, ceilingKW: open},
		{keys: "type: shed, power_kw: 3", slot: atTen, floorKW: -open, ceilingKW: -3, relative: true},
		{keys: shift, slot: atTen, floorKW: -open, ceilingKW: 5},
		{keys: shift, slot: atTwo, floorKW: 11, ceilingKW: open},
		{keys: "type: follow, power_kw: [20, -50]", slot: atTen, floorKW: 19.5, ceilingKW: 20.5},
		{keys: "type: follow, power_kw: 0", slot: atTen, floorKW: -0.05, ceilingKW: 0.05},
	}
	for _, c := range cases {
		request := mustBuild(t, withEvent(window+c.keys)).Grid.Requests[0]
		floorKW, ceilingKW := request.Limits(c.slot)
		if floorKW != c.floorKW || ceilingKW != c.ceilingKW || request.Relative != c.relative {
			t.Errorf("%s: slot %d is from %g to %g (relative: %t), want from %g to %g (%t)",
				c.keys, c.slot, floorKW, ceilingKW, request.Relative, c.floorKW, c.ceilingKW, c.relative)
		}
	}
}

func TestTheTransformerGrowsWithTheCommunity(t *testing.T) {
	text := sound + mildWeather + "fleets: [{template: minergie, count: 2}]\ngrid: {import_kw: 10, export_kw: 4}"
	floorKW, ceilingKW := mustBuildVariant(t, text, Variant{Houses: 6}).Grid.Requests[0].Limits(0)
	checkNear(t, "the floor", floorKW, -12)
	checkNear(t, "the ceiling", ceilingKW, 30)
}

func TestOnlyARequestWithAKnownBaselineReachesIntoTheLookAhead(t *testing.T) {
	const shed = `type: shed, power_kw: 1, from: "02:00", until: "03:00"`
	for keys, wantEnd := range map[string]int{shed: 3, shed + ", baseline_kw: 5": 24 + 3} {
		s := mustBuild(t, withRun(withEvent(keys), "2025-01-15\ndays: 2\nstep: 1h"))
		first, end := s.Span(s.Grid.Requests[0], 0)
		if first != 2 || end != wantEnd {
			t.Errorf("%s spans the slots from %d to %d, want from 2 to %d", keys, first, end, wantEnd)
		}
	}
}
