package device

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gridmoot/gridmoot/planner"
)

// newHub serves a demand for heat. Its pump makes up to 3 kW of heat from 1 kW, and
// its boiler up to 4 kW at 0.2 a kWh. Its store holds 4 kWh.
func newHub(demandKW ...float64) *Hub {
	return &Hub{
		Label: "hub",
		Converters: []Converter{
			{Name: "pump", From: Electricity, To: Heat, InputKW: 1, Efficiency: steady(3), FuelPerKWh: series(0)},
			{Name: "boiler", From: Fuel, To: Heat, InputKW: 8, Efficiency: steady(0.5), FuelPerKWh: series(0.1)},
		},
		Stores:  []Store{{Name: "store", Carrier: Heat, CapacityKWh: 4, PowerKW: 2}},
		Demands: []Demand{{Name: "taps", Carrier: Heat, PowerKW: series(demandKW...)}},
	}
}

// newSystem is x′ = ½·x + 2·u + w from x = 10, with w = 1. Its output x must stay
// between 10 and 20, and a unit of u takes 3 kW of a carrier.
func newSystem(carrier Carrier) *System {
	output := Output{
		Name:  "x",
		Unit:  "K",
		C:     []float64{1},
		D:     []float64{0},
		Min:   series(10),
		Max:   series(20),
		Final: -inf,
	}
	return &System{
		Name:         "office",
		A:            mat.NewDense(1, 1, []float64{0.5}),
		B:            mat.NewDense(1, 2, []float64{2, 1}),
		Initial:      []float64{10},
		Inputs:       []Input{{Name: "u", Max: 5, Carrier: carrier, KW: 3}},
		Disturbances: []Source{steady(1)},
		Outputs:      []Output{output},
	}
}

func hubOf(system *System) *Hub {
	return &Hub{Label: "hub", Systems: []*System{system}}
}

func TestHubNamesItsControlsAndDetails(t *testing.T) {
	hub := newHub(0)
	hub.Systems = []*System{newSystem(Heat)}

	wantControls := []string{"pump", "boiler", "store", "office.u"}
	if !slices.Equal(hub.Controls(), wantControls) {
		t.Errorf("the controls are %v, want %v", hub.Controls(), wantControls)
	}

	wantDetails := []string{
		"pump.electricity_kw", "pump.heat_kw", "boiler.fuel_kw", "boiler.heat_kw",
		"store.heat_kw", "store.charge_kwh", "taps.heat_kw", "office.u.heat_kw", "office.x.value",
	}
	if !slices.Equal(hub.Details(), wantDetails) {
		t.Errorf("the details are %v, want %v", hub.Details(), wantDetails)
	}
}

func TestHubPlansTheCheapestHeat(t *testing.T) {
	// The pump's heat costs 0.1 and then 0.3. So it fills the store, and the boiler adds the rest.
	plan := planAt(t, []float64{0.3, 0.9}, newHub(1, 3))

	allNear(t, "the first hour's power, pump, boiler and store", plan.Column(0), 1, 1, 0, 2)
	allNear(t, "the second hour's", plan.Column(1), 0, 0, 2, -2)
}

func TestHubClosesItsBalanceInOrder(t *testing.T) {
	cases := []struct {
		name     string
		controls []float64
		demandKW float64
		want     []float64 // as Details names them
		misses   []planner.Miss
	}{
		{name: "stores first", controls: []float64{0, 0, 0}, demandKW: 1, want: []float64{0, 0, 0, 0, -1, 2, 1}},
		{name: "then converters", controls: []float64{0, 0, 0}, demandKW: 6, want: []float64{1, -3, 2, -1, -2, 1, 6}},
		{name: "converters first, with no controls", demandKW: 1.5, want: []float64{0.5, -1.5, 0, 0, 0, 3, 1.5}},
		{
			name:     "last by serving less",
			demandKW: 10,
			want:     []float64{1, -3, 8, -4, -2, 1, 9},
			misses:   []planner.Miss{{Limit: "taps.power_kw", By: 1, Unit: "kW"}},
		},
	}
	for _, c := range cases {
		at := hour(0)
		at.Controls = c.controls
		out := newHub(c.demandKW).Step(planner.State{3}, at, 0)

		allNear(t, c.name+": the details", out.Details, c.want...)
		checkMisses(t, c.name+": the hub", out, c.misses...)
	}
}

func TestStoreDecaysAndReportsItsFinalMiss(t *testing.T) {
	hub := newHub(0)
	hub.Stores[0].LossPerH = math.Ln2
	hub.Stores[0].FinalKWh = 3

	resting := hour(lastHour)
	resting.Controls = make([]float64, len(hub.Converters)+len(hub.Stores))
	out := hub.Step(planner.State{4}, resting, 0)
	checkMisses(t, "a store that has halved", out, planner.Miss{Limit: "store.final_kwh", By: 1, Unit: "kWh"})

	checkMisses(t, "a store with no plan", hub.Step(planner.State{4}, hour(lastHour), 0))
}

func TestSystemMovesOnceASlotByItsMeanInput(t *testing.T) {
	hub := hubOf(newSystem(Electricity))
	state := hub.Start(oneDay)

	at := half(0, 0)
	at.Controls = []float64{2}
	near(t, "the power", hub.Step(state, at, 0).PowerKW, 6)

	at = half(0, 1)
	at.Controls = []float64{0}
	out := hub.Step(state, at, 0)
	near(t, "the output", out.Level, 5+2+1)
	checkMisses(t, "the system", out, planner.Miss{Limit: "office.x.min", By: 2, Unit: "K"})
}

func TestSystemPlansItsLimitsAndItsFinalValue(t *testing.T) {
	// Holding 10 takes u = 2, and going from there to 14 takes u = 4.
	system := newSystem(Electricity)
	system.Outputs[0].Final = 14

	allNear(t, "the power", planAt(t, []float64{1, 1}, hubOf(system))[0], 6, 12)
}

func TestSystemsThermostatUsesTheStrongestInputFirst(t *testing.T) {
	// The output lacks 4. The second input can give 3 of that, and the first the rest.
	system := newSystem(Electricity)
	system.Inputs = append(system.Inputs, Input{Name: "strong", Max: 0.75, KW: 1})
	system.B = mat.NewDense(1, 3, []float64{2, 4, 1})
	system.Outputs[0].D = []float64{0, 0}

	allNear(t, "the inputs", system.thermostat(system.start(), hour(0)), 0.5, 0.75)
}

func TestDiscretiseGivesTheMatricesOfASlot(t *testing.T) {
	cases := []struct {
		name         string
		a            float64
		steps        int
		wantA, wantB float64
	}{
		{name: "dx/dt = −x + u over two hours", a: -1, wantA: math.Exp(-2), wantB: 1 - math.Exp(-2)},
		{name: "dx/dt = u over two hours", a: 0, wantA: 1, wantB: 2},
		{name: "three steps of x′ = ½·x + u", a: 0.5, steps: 3, wantA: 0.125, wantB: 1.75},
	}
	for _, c := range cases {
		s := &System{A: mat.NewDense(1, 1, []float64{c.a}), B: mat.NewDense(1, 1, []float64{1})}
		if err := s.Discretise(2, c.steps); err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		allNear(t, "A and B for "+c.name, []float64{s.A.At(0, 0), s.B.At(0, 0)}, c.wantA, c.wantB)
	}
}

func TestDiscretiseRefusesAGrowingSystem(t *testing.T) {
	for _, a := range []float64{0.01, 1000} {
		s := &System{A: mat.NewDense(1, 1, []float64{a}), B: mat.NewDense(1, 1, []float64{1})}
		if err := s.Discretise(1, 0); err == nil {
			t.Errorf("dx/dt = %v·x was taken as stable", a)
		}
	}
}
