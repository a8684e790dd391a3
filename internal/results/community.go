package results

import "github.com/gridmoot/gridmoot/planner"

// Community is what results need to know about the buildings that were simulated.
type Community struct {
	Calendar *planner.Calendar
	Tariff   Tariff
	Members  []planner.Building
	Seed     int64
	// NoBound, unless it is empty, says why the protocol's lower bound does not bound the cost of the plans.
	NoBound string
	// HasRequests tells whether the grid operator limits the community's power.
	HasRequests bool
	// Source is copied into the results, so that a run can be repeated.
	Source Source
}

// slotHours is the length of a slot in hours.
func (c *Community) slotHours() float64 {
	return c.Calendar.Step().Hours()
}

// Tariff is the community's prices. Each slice has one value for each slot of the run.
type Tariff struct {
	// Import and Export are per kWh. Quadratic is per hour, on the square of the community's import in kW.
	Import, Export, Quadratic []float64
	// CarbonKgPerKWh is nil if the scenario gives no carbon intensity.
	CarbonKgPerKWh []float64
	// Local is paid for each kWh that a member exports. FixedPerDay is for the whole community.
	Local, FixedPerDay float64
	CarbonPerKg        float64
}

// Source is a scenario that can be written out again.
type Source interface {
	// WriteCompact returns the scenario's text, with each data file's path passed through relocate.
	WriteCompact(relocate func(path string) string) ([]byte, error)
}
