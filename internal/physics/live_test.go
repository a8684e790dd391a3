package physics

import (
	"math"
	"slices"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// heater takes its set-point, and its state counts the kWh. Its own rule asks for ruleKW, and its safety limit for at
// least minKW.
type heater struct {
	device.Label
	ruleKW, minKW float64
}

func (heater) Start(*planner.Calendar) planner.State { return planner.State{0} }
func (heater) Plan(*planner.Model, planner.State)    {}

func (heater) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	state[0] += setpointKW * at.Length.Hours()
	return planner.Outcome{PowerKW: setpointKW, Level: state[0], HasLevel: true}
}

func (h heater) Rule(planner.State, planner.Moment, float64, float64) float64 {
	return h.ruleKW
}

func (h heater) Guard(_ planner.State, _ planner.Moment, setpointKW float64) float64 {
	return max(setpointKW, h.minKW)
}

func newExactBuilding(days int, devices ...planner.Device) *Building {
	world := NewWorld(newSetting(days, Errors{}), 1)
	return testkit.Must(world.NewBuilding(planner.Building{Name: "house", Devices: devices}))
}

func TestLiveFollowsSetpointsOrElseTheDevicesRules(t *testing.T) {
	b := newExactBuilding(1, heater{Label: "a", ruleKW: 2}, heater{Label: "b", minKW: 1})

	wantNear(t, "the power at set-points of 4 kW and 3 kW", b.Live([]float64{4, 3}), 7)
	wantNear(t, "the power by a rule of 2 kW and a safety limit of 1 kW", b.Live(nil), 3)
	wantNear(t, "the first device's energy after both quarter-hours", b.States[0][0], 1.5)
	if b.Next != 2 {
		t.Errorf("after two slots, the next is %d", b.Next)
	}
}

// The set-points leave 3 kW under the limit, and each safety limit wants 2 kW more.
func TestSafetyLimitsShareWhatTheConnectionLeaves(t *testing.T) {
	limit := &device.ConnectionLimit{Label: "fuse", ImportKW: 5, ExportKW: 5}
	b := newExactBuilding(1, heater{Label: "a", minKW: 3}, heater{Label: "b", minKW: 3}, limit)

	b.Live([]float64{1, 1, 0})

	wantNear(t, "the first device's power", b.Trace.PowerKW[0][0], 3)
	wantNear(t, "the second device's power", b.Trace.PowerKW[1][0], 2)
}

func TestLiveDayGivesEachDayItsOwnTrace(t *testing.T) {
	b := newExactBuilding(2, heater{Label: "a", ruleKW: 2})
	plan := planner.Schedule{slices.Repeat([]float64{1}, slotsPerDay)}

	planned := b.LiveDay(plan)
	byRule := b.LiveDay(nil)

	if planned.First != 0 || byRule.First != slotsPerDay {
		t.Errorf("the traces start at the slots %d and %d, want 0 and %d", planned.First, byRule.First, slotsPerDay)
	}
	wantNear(t, "the energy after a day at 1 kW", planned.Level[0][slotsPerDay-1], 24)
	wantNear(t, "the energy after another at 2 kW", byRule.Level[0][slotsPerDay-1], 72)
}

func TestReplayMovesTheStatesUpToItsEnd(t *testing.T) {
	setting := newSetting(1, Errors{})
	building := planner.Building{Devices: []planner.Device{heater{Label: "a"}}}
	states := []planner.State{{10}}
	horizon := planner.Horizon{Calendar: setting.Calendar, First: 4, End: 7, Forecast: setting.Weather}

	trace := Replay(building, states, horizon, planner.Schedule{{4, 8, 100}}, 6)

	if trace.First != 4 || !slices.Equal(trace.Net(), []float64{4, 8}) {
		t.Errorf("the trace has %v kW from slot %d, want [4 8] from slot 4", trace.Net(), trace.First)
	}
	wantNear(t, "the state after 1 kWh and 2 kWh", states[0][0], 13)
}

// panel gives 1 kW for each 10 W/m².
type panel struct{ heater }

func (panel) Step(_ planner.State, at planner.Moment, _ float64) planner.Outcome {
	return planner.Outcome{PowerKW: -at.IrradianceWM2 / 10}
}

// A load of 10 kW is off by 3 kW, and a panel of 10 kW by 4 kW.
func TestUncertaintyAddsIndependentErrorsInSquares(t *testing.T) {
	setting := newSetting(1, Errors{Load: 0.3, Irradiance: 0.4})
	load := &device.Load{Label: "base", PowerKW: func(int) float64 { return 10 }}
	building := planner.Building{Devices: []planner.Device{load, panel{}}}
	horizon := planner.Horizon{Calendar: setting.Calendar, End: 1, Forecast: setting.Weather}
	plan := planner.Schedule{{10}, {-10}}

	for scale, want := range map[float64]float64{0: 0, 1: math.Hypot(3, 4), 2: math.Hypot(6, 8)} {
		sigmaKW := Uncertainty(setting, scale, building, building.Start(setting.Calendar), horizon, plan, 1)
		wantNear(t, "the uncertainty", sigmaKW[0], want)
	}
}
