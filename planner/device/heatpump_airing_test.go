package device

import (
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// The room has no walls to lose heat through, and a kWh warms it by a kelvin.
func TestBlindsAndWindowsActOnAWarmBuildingOnly(t *testing.T) {
	room := Node{Comfort: Comfort{MinC: 20, MaxC: inf, FinalC: -inf}, CapacityJPerK: joulesPerKWh, SolarM2: 2}
	pump := testkit.Must(NewHeatPump("pump", 1, steady(3), 0, []Node{room}, nil))
	pump.Airing = &Airing{AboveC: 24, WPerK: 1000, SunShare: 0.25}

	cases := []struct {
		what                           string
		fromC, outsideC, sunWM2, wantC float64
	}{
		{what: "a cool room in the sun", fromC: 21, outsideC: 10, sunWM2: 1000, wantC: 23},
		{what: "a warm room on a hot day", fromC: 25, outsideC: 35, sunWM2: 1000, wantC: 25.5},
		{what: "a hot room on a warm night", fromC: 30, outsideC: 26, wantC: 26 + 4/math.E},
		{what: "a warm room on a cold night", fromC: 25, outsideC: 0, wantC: 24},
	}
	for _, c := range cases {
		at := hour(0)
		at.Conditions = planner.Conditions{TemperatureC: c.outsideC, IrradianceWM2: c.sunWM2}
		near(t, c.what, pump.Step(planner.State{c.fromC}, at, 0).Level, c.wantC)
	}

	// Where power is paid for, a plan heats up to the blinds and no further.
	state := planner.State{21}
	kW := planFrom(t, pump, state, hours(oneDay, 0, 2), -1, -1)
	testkit.Near(t, "the heat", 3*(kW[0]+kW[1]), 24-preheatClearK-21, 1e-3)
}
