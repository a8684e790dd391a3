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

// Carriers are the carriers' names, indexed by Carrier. They must not be changed.
var Carriers = []string{Electricity: "electricity", Heat: "heat", Cooling: "cooling", Fuel: "fuel"}

// thermalCarriers are those that a hub must balance by itself.
var thermalCarriers = []Carrier{Heat, Cooling}
