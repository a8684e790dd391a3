package results

import "github.com/gridmoot/gridmoot/planner"

// Community is what results need to know about those who were simulated.
type Community struct {
	Calendar *planner.Calendar
	Tariff   Tariff
	Members  []planner.Building
	Seed     int64
	// NoBound says why the plans' bound is not one on their cost, if it is not.
	NoBound string
	// HasRequests tells whether the grid operator limits the community's power.
	HasRequests bool
	// Source is copied into the results, so that a run can be repeated.
	Source Source
}

// Tariff has one value for each slot of the run.
type Tariff struct {
	Import, Export, Quadratic []float64
	CarbonKgPerKWh            []float64 // nil if not given
	Local, FixedPerDay        float64
	CarbonPerKg               float64
}

// Source is a scenario that can be written out again.
type Source interface {
	// WriteCompact gives its text, with each data file's path passed through relocate.
	WriteCompact(relocate func(path string) string) ([]byte, error)
}
