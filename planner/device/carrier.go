package device

// Carrier is a form of energy.
type Carrier int

// The carriers. Fuel is bought by the building itself, and has no balance.
const (
	Electricity Carrier = iota
	Heat
	Cooling
	Fuel

	carrierCount = iota
)

var carrierNames = map[Carrier]string{Electricity: "electricity", Heat: "heat", Cooling: "cooling", Fuel: "fuel"}

// String is the carrier's name in scenarios and results.
func (c Carrier) String() string {
	return carrierNames[c]
}

// thermalCarriers are those that a hub must balance by itself.
var thermalCarriers = []Carrier{Heat, Cooling}
