package device

import (
	"fmt"
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

func TestLoadFollowsItsErrorAndNotItsSetpoint(t *testing.T) {
	at := hour(1)
	at.LoadError = 0.25

	near(t, "the power", newLoad(1, 4).Step(nil, at, 0).PowerKW, 5)
}

func TestOnlyACurtailableGeneratorHoldsBack(t *testing.T) {
	g := &Generator{Label: "pv", Available: steady(3)}
	near(t, "the power at a set-point of −1", g.Step(nil, hour(0), -1).PowerKW, -3)
	allNear(t, "the plan", planAt(t, []float64{1, -1}, g)[0], -3, -3)

	g.Curtailable = true
	near(t, "the curtailed power", g.Step(nil, hour(0), -1).PowerKW, -1)
	near(t, "the power with no plan", g.Step(nil, hour(0), UnplannedKW(g, nil, hour(0), 0, 0)).PowerKW, -3)
	allNear(t, "the curtailed plan", planAt(t, []float64{1, -1}, g)[0], -3, 0)
}

func TestPVLosesPowerAsItsCellsWarm(t *testing.T) {
	pv := PV{PeakKW: 10, CurrentPerK: 0.001, VoltagePerK: -0.005, NOCT: 45}

	// By the definition of NOCT the cells are at 45 °C, which is 20 K above the standard.
	got := pv.Power(0, planner.Conditions{TemperatureC: 20, IrradianceWM2: 800})
	near(t, "the power", got, 8*1.02*0.9)
	near(t, "the power at a negative irradiance", pv.Power(0, planner.Conditions{IrradianceWM2: -5}), 0)
}

func TestTurbineFollowsItsPowerCurve(t *testing.T) {
	// This hub is 2⁷ times as high as the measurement, which doubles the wind.
	turbine := Turbine{PeakKW: 504, CutInMS: 2, RatedMS: 8, CutOutMS: 20, HubHeightM: 1280}
	cases := []struct{ windMS, wantKW float64 }{
		{windMS: 0.9, wantKW: 0},
		{windMS: 2, wantKW: 64 - 8},
		{windMS: 6, wantKW: 504},
		{windMS: 10.1, wantKW: 0},
	}
	for _, c := range cases {
		got := turbine.Power(0, planner.Conditions{WindMS: c.windMS})
		near(t, fmt.Sprintf("the power at %v m/s", c.windMS), got, c.wantKW)
	}
}
