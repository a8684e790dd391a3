package device

import (
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
)

// room is at 20 °C, and must stay between 20 and 24 °C. It holds a kWh for each kelvin.
func room() Node {
	return Node{Name: "room", Comfort: Comfort{MinC: 20, MaxC: 24, FinalC: -inf}, CapacityJPerK: 3.6e6, InitialC: 20}
}

// wall has no limits.
func wall() Node {
	return Node{Name: "wall", Comfort: Comfort{MinC: -inf, MaxC: inf, FinalC: -inf}, CapacityJPerK: 1e7, InitialC: 15}
}

// oneRoom has a pump of 2 kW with a COP of 3, and loses 100 W/K. That gives room()
// a time constant of 10 hours.
func oneRoom(node Node) *HeatPump {
	links := []Link{{A: 0, B: Outside, ResistanceKPerW: 0.01}}
	return testkit.Must(NewHeatPump("pump", 2, steady(3), 0, []Node{node}, links))
}

// roomBehindWall heats the room, which is its second node.
func roomBehindWall(room Node) *HeatPump {
	links := []Link{{A: 1, B: 0, ResistanceKPerW: 0.002}, {A: Outside, B: 0, ResistanceKPerW: 0.008}}
	return testkit.Must(NewHeatPump("pump", 2, steady(3), 1, []Node{wall(), room}, links))
}

func TestRoomNearsItsSteadyTemperature(t *testing.T) {
	for _, cooled := range []bool{false, true} {
		node := room()
		node.Cooled = cooled
		node.SolarM2 = 2
		node.GainW = series(300)
		at := hour(0)
		at.Conditions = planner.Conditions{TemperatureC: 5, IrradianceWM2: 100}

		// Sun and gains add 5 K to the outdoor air, and the pump's 3 kW move it by 30 K.
		steadyC := 40.0
		if cooled {
			steadyC = -20
		}
		want := steadyC + (20-steadyC)*math.Exp(-0.1)
		near(t, "the room after an hour", oneRoom(node).Step(planner.State{20}, at, 1).Level, want)
	}
}

func TestNetworkAgreesWithSmallEulerSteps(t *testing.T) {
	wallC := 15.0
	roomC := 20.0
	const seconds = 0.1
	for range int(3600 / seconds) {
		intoWallW := (roomC - wallC) / 0.002
		wallC += seconds * (intoWallW - wallC/0.008) / 1e7
		roomC += seconds * (4500 - intoWallW) / 3.6e6
	}

	pump := roomBehindWall(room())
	state := pump.Start(oneDay)
	out := pump.Step(state, hour(0), 1.5)
	allNear(t, "the wall and the room", state, wallC, roomC)
	near(t, "the level", out.Level, roomC)
}

func TestHeatPumpHoldsTheLimitAndPreheatsWhenCheap(t *testing.T) {
	// At 20 °C the room loses 2 kW. Heat from an hour earlier has decayed by e^−0.1.
	const holdingKW = 2.0 / 3
	pump := oneRoom(room())

	allNear(t, "the plan at one price", planAt(t, []float64{1, 1}, pump)[0], holdingKW, holdingKW)
	allNear(t, "the plan before a dear hour", planAt(t, []float64{1, 2}, pump)[0], holdingKW*(1+math.Exp(0.1)), 0)
}

func TestPlanKeepsTheStoredHeatUnlessANodeHasAFinalTemperature(t *testing.T) {
	node := room()
	node.MinC = 10
	allNear(t, "the plan with no final temperature", planAt(t, []float64{1}, oneRoom(node))[0], 2.0/3)

	node.FinalC = 10
	allNear(t, "the plan with a low one", planAt(t, []float64{1}, oneRoom(node))[0], 0)
}

func TestBandSetsEachSlotsLimits(t *testing.T) {
	node := room()
	node.Band = func(slot int) (minC, maxC float64) { return 15 + 5*float64(slot), 30 }
	pump := oneRoom(node)

	checkMisses(t, "the first hour", pump.Step(planner.State{20}, hour(0), 0))
	cooled := planner.Miss{Limit: "room.min_c", By: 20 * (1 - math.Exp(-0.1)), Unit: "K"}
	checkMisses(t, "the second hour", pump.Step(planner.State{20}, hour(1), 0), cooled)
}

func TestHeatPumpsThermostatAndSafetyLimits(t *testing.T) {
	cases := []struct {
		name           string
		cooled         bool
		roomC, wasKW   float64
		ruleKW, safeKW float64 // safeKW is for a set-point of 1
	}{
		{name: "clearly too cold", roomC: 19.4, ruleKW: 2, safeKW: 2},
		{name: "at its limit", roomC: 20, ruleKW: 2, safeKW: 1},
		{name: "cooling down", roomC: 21, ruleKW: 0, safeKW: 1},
		{name: "warming up", roomC: 21, wasKW: 2, ruleKW: 2, safeKW: 1},
		{name: "past the middle", roomC: 22.1, wasKW: 2, ruleKW: 0, safeKW: 1},
		{name: "clearly too warm", roomC: 24.6, ruleKW: 0, safeKW: 0},
		{name: "cooled and clearly too warm", cooled: true, roomC: 24.6, ruleKW: 2, safeKW: 2},
	}
	for _, c := range cases {
		node := room()
		node.Cooled = c.cooled
		pump := oneRoom(node)
		state := planner.State{c.roomC}

		near(t, "the rule for a room that is "+c.name, UnplannedKW(pump, state, hour(0), c.wasKW, 0), c.ruleKW)
		near(t, "the safe power for a room that is "+c.name, SafeKW(pump, state, hour(0), 1), c.safeKW)
	}
}

func TestLinearCOPIsAtLeastOne(t *testing.T) {
	cop := LinearCOP{Intercept: 6, PerSupplyK: -0.1, PerOutsideK: 0.1, SupplyC: 35}

	near(t, "the COP at 5 °C", cop.At(0, planner.Conditions{TemperatureC: 5}), 3)
	near(t, "the COP at −30 °C", cop.At(0, planner.Conditions{TemperatureC: -30}), 1)
}
