package device

import (
	"testing"

	"github.com/gridmoot/gridmoot/planner"
)

// answers is what the optional interfaces say of a device.
type answers struct {
	virtual, battery, monotone bool
	follows                    bool
	unit                       string
}

func answersOf(d planner.Device) answers {
	_, monotone := UpperTwin(d, series(0))
	return answers{
		virtual:  !IsPhysical(d),
		battery:  isBattery(d),
		monotone: monotone,
		follows:  FollowsOthers(d),
		unit:     LevelUnit(d),
	}
}

func TestOptionalInterfacesOfEachDevice(t *testing.T) {
	local := lossless()
	local.LocalOnly = true
	withMinimum := lossless()
	withMinimum.MinChargeKW = 1

	cases := []struct {
		device planner.Device
		want   answers
	}{
		{device: newLoad(1), want: answers{unit: "level"}},
		{device: &Generator{}, want: answers{unit: "level"}},
		{device: &Generator{Curtailable: true}, want: answers{monotone: true, unit: "level"}},
		{device: newBattery(lossy(), 0), want: answers{battery: true, monotone: true, unit: "kWh"}},
		{device: newBattery(local, 0), want: answers{battery: true, follows: true, unit: "kWh"}},
		{device: newBattery(withMinimum, 0), want: answers{battery: true, unit: "kWh"}},
		{device: newKinetic(0), want: answers{battery: true, monotone: true, unit: "kWh"}},
		{device: newHydrogen(lossy(), 0), want: answers{unit: "kWh"}},
		{device: newCar(0, 1, 2), want: answers{monotone: true, unit: "kWh"}},
		{device: &CarPark{}, want: answers{unit: "kWh"}},
		{device: newJob(0, 2), want: answers{unit: "level"}},
		{device: newTank(50), want: answers{monotone: true, unit: "water °C"}},
		{device: oneRoom(room()), want: answers{monotone: true, unit: "room °C"}},
		{device: newHub(0), want: answers{unit: "level"}},
		{device: &DemandCharge{}, want: answers{virtual: true, unit: "level"}},
		{device: &Controller{}, want: answers{virtual: true, unit: "level"}},
	}
	for i, c := range cases {
		got := answersOf(c.device)
		if got != c.want {
			t.Errorf("case %d: a %T answers %+v, want %+v", i, c.device, got, c.want)
		}
	}
}

func TestUpperPlansWithTheEfficiencyOfTheLikelyDirection(t *testing.T) {
	b := newBattery(lossy(), 9)
	upper, _ := UpperTwin(b, series(-1))

	// There is room for 1 kWh. Discharging is likely, so each kW counts as 2 kWh.
	allNear(t, "the upper plan", planAt(t, []float64{-1}, upper)[0], 0.5)
	allNear(t, "the battery's own plan", planAt(t, []float64{-1}, b)[0], 1.25)
}

func TestUpperOfAKineticBatteryKeepsItsWells(t *testing.T) {
	upper, _ := UpperTwin(newKinetic(0), series(0))
	if _, ok := upper.(*Kinetic); !ok {
		t.Errorf("got a %T", upper)
	}
}

func TestSenseCorrectsTheStateWithinItsRange(t *testing.T) {
	cases := []struct {
		device Sensed
		state  planner.State
		level  float64
		want   []float64
	}{
		{device: newBattery(lossy(), 0), state: planner.State{5}, level: 12, want: []float64{10}},
		{device: newCar(0, 1, 2), state: planner.State{5, 3}, level: -1, want: []float64{0, 3}},
		{device: newKinetic(0), state: planner.State{4, 1}, level: 6, want: []float64{6, 2}},
		{device: newKinetic(0), state: planner.State{4, 1}, level: 10, want: []float64{10, 5}},
		{device: newTank(0), state: planner.State{50}, level: 999, want: []float64{150}},
		{device: roomBehindWall(room()), state: planner.State{15, 20}, level: 22, want: []float64{17, 22}},
	}
	for _, c := range cases {
		c.device.Sense(c.state, c.level)
		allNear(t, "the state of "+c.device.(planner.Device).Name(), c.state, c.want...)
	}
}

func TestMismatchedScalesThermalParametersOfACopy(t *testing.T) {
	// The factors are 2, 3, 4 and so on.
	next := 1.0
	factor := func() float64 {
		next++
		return next
	}

	pump := oneRoom(room())
	mismatched, err := Mismatched(pump, factor)
	if err != nil {
		t.Fatal(err)
	}
	actualPump := mismatched.(*HeatPump)
	near(t, "the capacity's factor", actualPump.nodes[0].CapacityJPerK/pump.nodes[0].CapacityJPerK, 2)
	near(t, "the resistance's factor", actualPump.links[0].ResistanceKPerW/pump.links[0].ResistanceKPerW, 3)

	tank := newTank(50)
	tank.LossWPerK = 2
	mismatched, err = Mismatched(tank, factor)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the loss's factor", mismatched.(*WaterHeater).LossWPerK/tank.LossWPerK, 4)
}

func TestGivenSurplusCountsOnlyLoadsAndGenerators(t *testing.T) {
	devices := []planner.Device{newLoad(2), &Generator{Available: steady(5)}, newTank(0)}

	near(t, "the surplus", GivenSurplusKW(devices, 0, planner.Conditions{LoadError: 0.5}), 2)
}
