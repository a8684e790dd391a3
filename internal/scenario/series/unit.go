package series

import (
	"regexp"
	"slices"
	"strings"
)

// Quantity is what a series measures. Its value is the product's unit for it.
type Quantity string

// The quantities. Any takes whatever the file holds.
const (
	Any         Quantity = ""
	Power       Quantity = "kW"
	Price       Quantity = "per kWh"
	Temperature Quantity = "°C"
	Irradiance  Quantity = "W/m²"
	Wind        Quantity = "m/s"
	Flow        Quantity = "l/h"
	Carbon      Quantity = "kg/kWh"
	Ratio       Quantity = "1"
	Heat        Quantity = "W"
)

// unit converts a file's values to the product's.
type unit struct {
	name          string
	quantity      Quantity
	scale, offset float64
	amount        bool // an amount in an interval, such as kWh, and not a rate
}

var (
	prefixes  = map[string]float64{"": 1e-3, "k": 1, "m": 1e3, "g": 1e6}
	powerUnit = regexp.MustCompile(`^([kmg]?)w(h?)$`)
	perEnergy = regexp.MustCompile(`^([\pL€$£¢.\d₂]*)/([km])wh$`)
	unitWord  = regexp.MustCompile(`[^\s()\[\],;"]+`)
	keySuffix = regexp.MustCompile(`(?:^|_)(?:([a-z]*)_?per_([km]wh)|(eur|chf|usd|gbp|ct)_([km]wh)|(w_m2|m_s|l_per_h|[km]?wh?|c))$`)
)

var plainUnits = map[string]unit{
	"°c": {quantity: Temperature, scale: 1}, "c": {quantity: Temperature, scale: 1}, "degc": {quantity: Temperature, scale: 1},
	"°f":   {quantity: Temperature, scale: 5.0 / 9, offset: -160.0 / 9},
	"k":    {quantity: Temperature, scale: 1, offset: -273.15},
	"w/m2": {quantity: Irradiance, scale: 1}, "kw/m2": {quantity: Irradiance, scale: 1000},
	"wh/m2": {quantity: Irradiance, scale: 1, amount: true}, "kwh/m2": {quantity: Irradiance, scale: 1000, amount: true},
	"m/s": {quantity: Wind, scale: 1}, "km/h": {quantity: Wind, scale: 1 / 3.6},
	"mph": {quantity: Wind, scale: 0.44704}, "mp/h": {quantity: Wind, scale: 0.44704}, "kn": {quantity: Wind, scale: 1852.0 / 3600},
	"l/h": {quantity: Flow, scale: 1}, "l/min": {quantity: Flow, scale: 60}, "l": {quantity: Flow, scale: 1, amount: true},
	"1": {quantity: Ratio, scale: 1},
}

func lookupUnit(name string) (unit, bool) {
	name = strings.Trim(name, "[]() ")
	key := strings.NewReplacer("²", "2", "^", "", "per ", "/", " ", "").Replace(strings.ToLower(name))
	u, ok := plainUnits[key]
	if m := powerUnit.FindStringSubmatch(key); m != nil {
		u, ok = unit{quantity: Power, scale: prefixes[m[1]], amount: m[2] != ""}, true
	}
	if m := perEnergy.FindStringSubmatch(key); m != nil {
		u, ok = unit{quantity: Price, scale: 1 / prefixes[m[2]]}, true
		top := strings.TrimSuffix(m[1], ".")
		mass, _, _ := strings.Cut(top, "co")
		if kg, isMass := map[string]float64{"g": 1e-3, "kg": 1, "t": 1e3}[mass]; isMass {
			u.quantity, u.scale = Carbon, u.scale*kg
		}
		if slices.Contains([]string{"ct", "c", "¢", "cent", "cents", "eurct", "€ct", "rp", "rappen", "p", "pence", "øre", "öre", "ore", "snt"}, top) {
			u.scale /= 100
		}
	}
	u.name = name
	return u, ok
}

// headerUnit finds a unit in a header: "Load [kW]", "load kWh" or "load_kw".
func headerUnit(header string) (unit, bool) {
	joined := strings.NewReplacer(" / ", "/", " per ", "/").Replace(header)
	for _, at := range unitWord.FindAllStringIndex(joined, -1) {
		word := joined[at[0]:at[1]]
		bracketed := at[0] > 0 && strings.ContainsRune("([", rune(joined[at[0]-1]))
		if u, ok := lookupUnit(word); ok && u.quantity != Ratio && (len(word) > 1 || bracketed || word == "W") {
			return u, true
		}
	}
	m := keySuffix.FindStringSubmatch(strings.ToLower(header))
	switch {
	case m == nil:
		return unit{}, false
	case m[5] != "":
		return lookupUnit(strings.NewReplacer("_per_", "/", "_", "/").Replace(m[5]))
	}
	return lookupUnit(m[1] + m[3] + "/" + m[2] + m[4])
}
