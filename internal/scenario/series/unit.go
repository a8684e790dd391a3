package series

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/width"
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
	name     string
	quantity Quantity
	scale    float64
	offset   float64
	// isAmount is set for an amount in an interval, such as kWh, and not for a rate.
	isAmount bool
}

// toRate converts the value of an interval of some length.
func (u unit) toRate(value float64, length time.Duration) float64 {
	value = value*u.scale + u.offset
	if u.isAmount {
		value /= length.Hours()
	}
	return value
}

// fixedUnits are the units that take no prefix or currency, as unitKey spells them.
var fixedUnits = map[string]unit{
	"°c":   {quantity: Temperature, scale: 1},
	"c":    {quantity: Temperature, scale: 1},
	"degc": {quantity: Temperature, scale: 1},
	"°f":   {quantity: Temperature, scale: 5.0 / 9, offset: -160.0 / 9},
	"k":    {quantity: Temperature, scale: 1, offset: -273.15},

	"w/m2":   {quantity: Irradiance, scale: 1},
	"kw/m2":  {quantity: Irradiance, scale: 1000},
	"wh/m2":  {quantity: Irradiance, scale: 1, isAmount: true},
	"kwh/m2": {quantity: Irradiance, scale: 1000, isAmount: true},

	"m/s":  {quantity: Wind, scale: 1},
	"km/h": {quantity: Wind, scale: 1 / 3.6},
	"mph":  {quantity: Wind, scale: 0.44704},
	"mp/h": {quantity: Wind, scale: 0.44704},
	"kn":   {quantity: Wind, scale: 1852.0 / 3600},

	"l/h":   {quantity: Flow, scale: 1},
	"l/min": {quantity: Flow, scale: 60},
	"l":     {quantity: Flow, scale: 1, isAmount: true},

	"1": {quantity: Ratio, scale: 1},
}

var (
	// powerOrEnergy matches W and Wh. Its groups are the prefix and the h.
	powerOrEnergy = regexp.MustCompile(`^([kmg]?)w(h?)$`)
	// perEnergy matches a price or a carbon intensity. Its groups are what stands
	// before the slash, and the prefix of Wh. An e after that means electric.
	perEnergy = regexp.MustCompile(`^([\pL€$£¢.\d₂]*)/([km])whe?$`)

	// Keys are in lower case, so m is mega.
	kilowattsByPrefix = map[string]float64{"": 1e-3, "k": 1, "m": 1e3, "g": 1e6}
	kilogramsByMass   = map[string]float64{"g": 1e-3, "kg": 1, "t": 1e3}
	// cents are the hundredths of currencies.
	cents = []string{
		"ct", "c", "¢", "cent", "cents", "eurct", "€ct", "rp", "rappen", "p", "pence", "øre", "öre", "ore", "snt",
	}

	unitSpelling = strings.NewReplacer("²", "2", "^", "", "per ", "/", " ", "")
)

// unitKey spells "W / m^2" and "W per m²" alike.
func unitKey(name string) string {
	return unitSpelling.Replace(strings.ToLower(name))
}

// lookupUnit reads a unit's name, with or without brackets around it.
func lookupUnit(name string) (unit, bool) {
	name = strings.Trim(width.Narrow.String(name), "[](). ")
	u, ok := unitByKey(unitKey(name))
	u.name = name
	return u, ok
}

func unitByKey(key string) (unit, bool) {
	match := powerOrEnergy.FindStringSubmatch(key)
	if match != nil {
		return unit{quantity: Power, scale: kilowattsByPrefix[match[1]], isAmount: match[2] == "h"}, true
	}
	match = perEnergy.FindStringSubmatch(key)
	if match != nil {
		return unitPerEnergy(match[1], match[2]), true
	}
	u, ok := fixedUnits[key]
	return u, ok
}

// unitPerEnergy is a carbon intensity if the numerator is a mass, such as g or gCO2eq.
// Any other numerator is a currency.
func unitPerEnergy(numerator, energyPrefix string) unit {
	u := unit{quantity: Price, scale: 1 / kilowattsByPrefix[energyPrefix]}
	numerator = strings.TrimSuffix(numerator, ".")

	mass, _, _ := strings.Cut(numerator, "co")
	if kilograms, isMass := kilogramsByMass[mass]; isMass {
		u.quantity = Carbon
		u.scale *= kilograms
	}
	if slices.Contains(cents, numerator) {
		u.scale /= 100
	}
	return u
}
