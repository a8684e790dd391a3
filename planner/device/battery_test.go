package device

import (
	"math"
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

func TestBatteryStepsWithinItsLimits(t *testing.T) {
	cases := []struct {
		name                 string
		levelKWh, setpointKW float64
		wantKW, wantKWh      float64
	}{
		{name: "charging", levelKWh: 5, setpointKW: 1.5, wantKW: 1.5, wantKWh: 6.2},
		{name: "discharging", levelKWh: 5, setpointKW: -1, wantKW: -1, wantKWh: 3},
		{name: "above its rating", levelKWh: 5, setpointKW: 9, wantKW: 2, wantKWh: 6.6},
		{name: "nearly full", levelKWh: 9.6, setpointKW: 2, wantKW: 0.5, wantKWh: 10},
		{name: "nearly empty", levelKWh: 1, setpointKW: -2, wantKW: -0.5, wantKWh: 0},
		{name: "far under its minimum power", levelKWh: 5, setpointKW: 0.4, wantKW: 0, wantKWh: 5},
		{name: "just under its minimum power", levelKWh: 5, setpointKW: 0.6, wantKW: 1, wantKWh: 5.8},
	}
	b := newBattery(lossy(), 0)
	b.MinChargeKW = 1
	for _, c := range cases {
		out := b.Step(planner.State{c.levelKWh}, hour(0), c.setpointKW)
		allNear(t, "the power and level when "+c.name, []float64{out.PowerKW, out.Level}, c.wantKW, c.wantKWh)
	}
}

func TestSelfDischargeCompoundsByTheHour(t *testing.T) {
	b := newBattery(lossless(), 0)
	b.SelfDischargePerH = 0.19

	near(t, "the level after half an hour", b.Step(planner.State{10}, half(0, 0), 0).Level, 9)
}

func TestWearIsPaidOnEachDirection(t *testing.T) {
	b := newBattery(lossy(), 0)
	b.ChargeWear = 0.1
	b.DischargeWear = 0.3

	near(t, "the wear of 1 kWh in", b.Step(planner.State{5}, half(0, 0), 2).Cost, 0.1)
	near(t, "the wear of 1 kWh out", b.Step(planner.State{5}, half(0, 0), -2).Cost, 0.3)
}

func TestBatteryReportsMissesWhenSlotAndRunEnd(t *testing.T) {
	b := newBattery(lossless(), 0)
	b.MinKWh = 2
	b.FinalKWh = 5
	underMin := planner.Miss{Limit: "min_kwh", By: 1, Unit: "kWh"}
	underFinal := planner.Miss{Limit: "final_kwh", By: 4, Unit: "kWh"}

	checkMisses(t, "half a slot", b.Step(planner.State{1}, half(0, 0), 0))
	checkMisses(t, "a slot", b.Step(planner.State{1}, hour(0), 0), underMin)
	checkMisses(t, "the last slot", b.Step(planner.State{1}, hour(lastHour), 0), underMin, underFinal)
}

func TestBatteryTradesOnlyWhenTheSpreadPaysItsLosses(t *testing.T) {
	// 0.4 of the energy comes back, so the price must rise by more than 2.5 times.
	b := newBattery(lossy(), 0)
	allNear(t, "the plan for a rise of 2.4", planAt(t, []float64{1, 2.4}, b)[0], 0, 0)
	allNear(t, "the plan for a rise of 2.6", planAt(t, []float64{1, 2.6}, b)[0], 2, -0.8)
}

func TestSafetyLimitKeepsABatterysMinimum(t *testing.T) {
	b := newBattery(lossy(), 0)
	b.MinKWh = 2

	near(t, "the discharge from 3 kWh", SafeKW(b, planner.State{3}, hour(0), -2), -0.5)
	near(t, "the discharge from under the minimum", SafeKW(b, planner.State{1}, hour(0), -2), 0)
}

func TestLocalBatteryKeepsToSurplusAndDemand(t *testing.T) {
	b := newBattery(lossless(), 5)
	b.LocalOnly = true

	cases := []struct {
		name                         string
		othersKW, setpointKW, wantKW float64
	}{
		{name: "charging from a surplus", othersKW: -0.5, setpointKW: 2, wantKW: 0.5},
		{name: "charging from the grid", othersKW: 1, setpointKW: 2, wantKW: 0},
		{name: "serving a demand", othersKW: 1, setpointKW: -2, wantKW: -1},
		{name: "discharging into the grid", othersKW: -1, setpointKW: -2, wantKW: 0},
	}
	for _, c := range cases {
		at := hour(0)
		at.OthersKW = c.othersKW
		near(t, "the power when "+c.name, b.Step(planner.State{5}, at, c.setpointKW).PowerKW, c.wantKW)
	}

	plan := planAt(t, []float64{-1, -1, 1, 1}, newLoad(-0.5, 1, 1, -1), b)
	allNear(t, "the plan for the same cases", plan[1], 0.5, 0, -1, 0)
}

func newHydrogen(s Storage, initialKWh float64) *Hydrogen {
	return &Hydrogen{Battery: *newBattery(s, initialKWh)}
}

func TestHydrogenReportsMissesInKg(t *testing.T) {
	h := newHydrogen(lossless(), 0)
	h.CapacityKWh = 100
	h.MinKWh = 66.66

	out := h.Step(planner.State{0}, hour(0), 0)
	checkMisses(t, "an empty tank", out, planner.Miss{Limit: "min_kg", By: 2, Unit: "kg"})
}

// newKinetic has wells of equal size, whose difference halves in an hour.
func newKinetic(initialKWh float64) *Kinetic {
	k := &Kinetic{Battery: *newBattery(lossless(), initialKWh), AvailableShare: 0.5, RatePerH: math.Ln2}
	k.ChargeKW = 20
	k.DischargeKW = 20
	return k
}

func TestKineticBatteryCannotEmptyAtOnceAndRecovers(t *testing.T) {
	k := newKinetic(10)
	state := k.Start(oneDay)

	// A steady q for an hour moves the available well by q·(½ + ¼/ln 2), and it holds 5 kWh.
	const mostKW = 5.8093
	out := k.Step(state, hour(0), -20)
	near(t, "the power", out.PowerKW, -mostKW)
	allNear(t, "the available well", out.Details, 0)
	allNear(t, "the plan", planAt(t, []float64{1}, k)[0], -mostKW)

	// At rest it gets halfway to its half of the charge.
	allNear(t, "the available well after a rest", k.Step(state, hour(1), 0).Details, (10-mostKW)/4)
}
