package pandapower

import (
	"maps"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
)

// circuit is the yard in kV, ohm, siemens and MVA, worked out from its data sheet without any per unit.
type circuit struct {
	gridKV complex128
	// turns is the high winding's voltage over the low one's.
	turns complex128
	// The transformer's T section is seen from the low side.
	highLeg, core, lowLeg complex128
	cable, cableShunt     complex128
	loadMVA               complex128
	// These currents are the ratings.
	highKA, lowKA, cableKA float64
}

func yardCircuit() circuit {
	const ohm = 0.4 * 0.4 / 0.25
	return circuit{
		gridKV:     20,
		turns:      50,
		highLeg:    (0.015 + 0.02i) * ohm,
		core:       (0.006 - 0.008i) / ohm,
		lowLeg:     (0.015 + 0.02i) * ohm,
		cable:      0.1 + 0.04i,
		cableShunt: 2i * math.Pi * 50 * 400e-9,
		loadMVA:    0.06,
		highKA:     0.25 / 20 / math.Sqrt(3),
		lowKA:      0.25 / 0.4 / math.Sqrt(3),
		cableKA:    0.25,
	}
}

func (c *circuit) scaleTransformer(factor complex128) {
	c.highLeg *= factor
	c.lowLeg *= factor
	c.core /= factor
}

// rewindLow multiplies the low winding's voltage. Its impedances go with the square.
func (c *circuit) rewindLow(factor complex128) {
	c.turns /= factor
	c.scaleTransformer(factor * cmplx.Conj(factor))
}

// check walks from the barn's solved voltage up to the grid. Only the right voltage leads to the grid's.
func (c circuit) check(t *testing.T, d draft) {
	flow := d.solve(t)

	atBarn := flow.Voltage[barn] * 0.4
	intoBarn := cmplx.Conj(c.loadMVA / atBarn)
	alongCable := intoBarn + atBarn*c.cableShunt/2
	atBusbar := atBarn + alongCable*c.cable
	intoCable := alongCable + atBusbar*c.cableShunt/2
	atCore := atBusbar + intoCable*c.lowLeg
	intoCore := intoCable + atCore*c.core
	atGrid := (atCore + intoCore*c.highLeg) * c.turns
	fromGrid := intoCore / cmplx.Conj(c.turns)
	nearVoltage(t, "the grid's voltage", atGrid/20, c.gridKV/20)

	// The voltages are between phases, so these currents are √3 times a phase's.
	loading := func(current complex128, ratedKA float64) float64 {
		return 100 * cmplx.Abs(current) / math.Sqrt(3) / ratedKA
	}
	cablePercent := max(loading(intoBarn, c.cableKA), loading(intoCable, c.cableKA))
	transformerPercent := max(loading(fromGrid, c.highKA), loading(intoCable, c.lowKA))
	testkit.Near(t, "the cable's loading", flow.LoadingPercent(yardCable), cablePercent, 1e-4)
	testkit.Near(t, "the transformer's loading", flow.LoadingPercent(yardTransformer), transformerPercent, 1e-4)
	testkit.Near(t, "the grid's kW", flow.FromKW(yardTransformer), 1000*real(atGrid*cmplx.Conj(fromGrid)), 1e-4)
}

func turned(degrees float64) complex128 {
	return cmplx.Rect(1, degrees*math.Pi/180)
}

// tapped is the yard with a tap changer that is two steps of 2.5% above neutral.
func tapped(side string, changes cells) draft {
	tap := cells{"tap_side": side, "tap_neutral": 1, "tap_pos": 3, "tap_step_percent": 2.5}
	maps.Copy(tap, changes)
	return yard().set("trafo", 0, tap)
}

type circuitCase struct {
	file   draft
	change func(*circuit)
}

func checkCircuits(t *testing.T, cases map[string]circuitCase) {
	for name, test := range cases {
		t.Run(name, func(t *testing.T) {
			c := yardCircuit()
			test.change(&c)
			c.check(t, test.file)
		})
	}
}

func TestLinesLoadsAndTheGridFollowTheirCircuit(t *testing.T) {
	checkCircuits(t, map[string]circuitCase{
		"defaults":           {yard(), func(*circuit) {}},
		"another base power": {yard().with("sn_mva", 100), func(*circuit) {}},
		"60 Hz":              {yard().with("f_hz", 60), func(c *circuit) { c.cableShunt *= 1.2 }},
		"60 Hz from numpy":   {yard().with("f_hz", wrapped("60.0")), func(c *circuit) { c.cableShunt *= 1.2 }},
		"conductance": {yard().set("line", 0, cells{"g_us_per_km": 900}), func(c *circuit) {
			c.cableShunt += 450e-6
		}},
		"derated parallel lines": {yard().set("line", 0, cells{"parallel": 3, "df": 0.5}), func(c *circuit) {
			c.cable /= 3
			c.cableShunt *= 3
			c.cableKA *= 1.5
		}},
		"scaled load and generator": {
			yard().
				set("load", 0, cells{"q_mvar": 0.02, "scaling": 0.5}).
				add("sgen", cells{"bus": barn, "p_mw": 0.04, "q_mvar": -0.01, "scaling": 2}),
			func(c *circuit) { c.loadMVA = -0.05 + 0.03i },
		},
		"the grid's voltage": {
			yard().set("ext_grid", 0, cells{"vm_pu": 1.03, "va_degree": 40}),
			func(c *circuit) { c.gridKV *= 1.03 * turned(40) },
		},
	})
}

func TestTransformersFollowTheirCircuit(t *testing.T) {
	transformer := func(changes cells) draft { return yard().set("trafo", 0, changes) }
	checkCircuits(t, map[string]circuitCase{
		"phase shift":  {transformer(cells{"shift_degree": 150}), func(c *circuit) { c.turns *= turned(150) }},
		"no core":      {transformer(cells{"pfe_kw": 0, "i0_percent": 0}), func(c *circuit) { c.core = 0 }},
		"rounded core": {transformer(cells{"i0_percent": 0.5}), func(c *circuit) { c.core = complex(real(c.core), 0) }},
		"other rated voltages": {transformer(cells{"vn_hv_kv": 21, "vn_lv_kv": 0.44}), func(c *circuit) {
			c.turns *= 1.05
			c.highKA /= 1.05
			c.rewindLow(1.1)
			c.lowKA /= 1.1
		}},
		"derated and parallel": {transformer(cells{"parallel": 2, "df": 0.75}), func(c *circuit) {
			c.scaleTransformer(0.5)
			c.highKA *= 1.5
			c.lowKA *= 1.5
		}},
		"uneven leakage": {
			transformer(cells{"leakage_resistance_ratio_hv": 1, "leakage_reactance_ratio_hv": 0.25}),
			func(c *circuit) {
				c.highLeg = (0.03 + 0.01i) * 0.64
				c.lowLeg = 0.03i * 0.64
			},
		},
	})
}

func TestTapsFollowTheirCircuit(t *testing.T) {
	const kind, degree, step = "tap_changer_type", "tap_step_degree", "tap_step_percent"
	high := func(factor complex128) func(*circuit) { return func(c *circuit) { c.turns *= factor } }
	low := func(factor complex128) func(*circuit) { return func(c *circuit) { c.rewindLow(factor) } }
	chord := cmplx.Rect(1, 2*math.Asin(0.025))
	second := cells{
		kind: "Ratio", "tap2_changer_type": "Ratio", "tap2_side": "hv",
		"tap2_neutral": 0, "tap2_pos": -1, "tap2_step_percent": 2,
	}

	checkCircuits(t, map[string]circuitCase{
		"high side":           {tapped("hv", cells{kind: "Ratio"}), high(1.05)},
		"low side":            {tapped("lv", cells{kind: "Ratio"}), low(1.05)},
		"below neutral":       {tapped("lv", cells{kind: "Ratio", "tap_pos": -1}), low(0.95)},
		"at an angle":         {tapped("hv", cells{kind: "Ratio", degree: 60}), high(1 + 0.05*turned(60))},
		"symmetrical":         {tapped("lv", cells{kind: "Symmetrical", degree: 90}), low(1 + 0.05i)},
		"ideal by degrees":    {tapped("hv", cells{kind: "Ideal", degree: 3, step: nil}), high(turned(6))},
		"ideal by percent":    {tapped("lv", cells{kind: "Ideal"}), low(chord)},
		"no type":             {tapped("hv", cells{kind: nil}), high(1)},
		"no position":         {tapped("hv", cells{kind: "Ratio", "tap_pos": nil}), high(1)},
		"two changers":        {tapped("hv", second), high(1.05 * 0.98)},
		"version 2":           {tapped("hv", cells{"tap_phase_shifter": false}), high(1.05)},
		"version 2 and ideal": {tapped("hv", cells{"tap_phase_shifter": true}), high(chord)},
	})
}

func TestATapWithNoEffectIsAWarning(t *testing.T) {
	for _, column := range []string{"tap_changer_type", "tap_side", "tap_neutral", "tap_step_percent"} {
		file := tapped("hv", cells{"tap_changer_type": "Ratio"}).set("trafo", 0, cells{column: nil}).read(t)
		want := "yard.json: trafo 0: tap_pos has no effect, as in pandapower, because " + column + " is not set"
		if strings.Join(file.Warnings, "\n") != want || file.Network.Branches[yardTransformer].Ratio != 1 {
			t.Errorf("without %s, the warnings are %q, and the network %v", column, file.Warnings, file.Network)
		}
	}

	neutral := tapped("hv", cells{"tap_pos": 1}).read(t)
	if neutral.Warnings != nil {
		t.Errorf("a tap at neutral warns: %q", neutral.Warnings)
	}
}
