package planner

// Fence is a soft limit on a building's net power in one slot of the horizon. Being v under Floor or
// over Ceiling costs Fine·v + SquareFine·v² per hour. An open side is infinite.
type Fence struct {
	Slot             int
	Floor, Ceiling   float64
	Fine, SquareFine float64
}

// CostPerHour is what the fence charges for a power.
func (f Fence) CostPerHour(kW float64) float64 {
	beyondKW := max(0, f.Floor-kW, kW-f.Ceiling)
	return (f.Fine + f.SquareFine*beyondKW) * beyondKW
}
