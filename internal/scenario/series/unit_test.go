package series

import (
	"math"
	"testing"
	"time"
)

func TestUnitsInHeaders(t *testing.T) {
	// want is what 50 of the unit, over half an hour, are in the product's unit.
	cases := []struct {
		header   string
		quantity Quantity
		want     float64
	}{
		{"Load [W]", Power, 0.05},
		{"load W", Power, 0.05},
		{"load_kw", Power, 50},
		{"Energy (Wh)", Power, 0.1},
		{"Wind [MWh] berechnet", Power, 100_000},
		{"Price EUR / MWh", Price, 0.05},
		{"price_eur_per_mwh", Price, 0.05},
		{"price_ct_kwh", Price, 0.5},
		{"Tarif Rp./kWh", Price, 0.5},
		{"gCO2eq/kWh", Carbon, 0.05},
		{"T (°F)", Temperature, 10},
		{"T [K]", Temperature, -223.15},
		{"GHI Wh/m^2", Irradiance, 100},
		{"irradiance_w_m2", Irradiance, 50},
		{"wind mph", Wind, 22.352},
		{"draws (l)", Flow, 100},
	}
	for _, c := range cases {
		u, found := unitInHeader(c.header)
		got := u.toRate(50, 30*time.Minute)
		if !found || u.quantity != c.quantity || math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%q gives %g %s, want %g %s", c.header, got, u.quantity, c.want, c.quantity)
		}
	}

	for _, header := range []string{"Phase C", "Meter 1", "value"} {
		u, found := unitInHeader(header)
		if found {
			t.Errorf("%q is taken to have the unit %q", header, u.name)
		}
	}
}

func TestAUnitMustFitTheQuantity(t *testing.T) {
	text := lines("time,gain [kW]", "2025-01-15T00:00Z,1", "2025-01-15T01:00Z,2")
	checkValues(t, mustRead(t, text, Options{Quantity: Heat}), "15T00:00 1000, 15T01:00 2000")

	_, err := readText(text, Options{Quantity: Price})
	checkFault(t, err, "is in kW, which does not convert to per kWh")
}

func TestTheOptionOverrulesTheHeadersUnitWithAWarning(t *testing.T) {
	s := mustRead(t, lines("time,p [kW]", "2025-01-15T00:00Z,500", "2025-01-15T01:00Z,600"), Options{Unit: "W"})
	checkValues(t, s, "15T00:00 0.5, 15T01:00 0.6")

	const want = "f.csv:1: the file says kW, and unit says W, which is used"
	if len(s.Warnings) != 1 || s.Warnings[0] != want {
		t.Errorf("the warnings are %q, want %q", s.Warnings, want)
	}
}
