package results

import "slices"

// Strategy is a way to control a community's buildings. Its value is its name in files and flags.
type Strategy string

// The strategies, from the least informed to the best.
const (
	// Thermostat buildings never plan.
	Thermostat Strategy = "thermostat"
	// Individual members each plan alone, against the import and export prices.
	Individual Strategy = "individual"
	// PeakAware members each plan alone, against the community's whole cost as if all did alike.
	PeakAware Strategy = "peak_aware"
	// Cooperative members agree on a plan, and are fined for leaving it.
	Cooperative Strategy = "cooperative"
	// Foresight is Cooperative with perfect forecasts. Nobody has those, so it is a yardstick and no rival.
	Foresight Strategy = "foresight"
)

// WithSuppliers is PeakAware, except that a member with a supplier plans against that one's prices. It is followed
// only to know what such a member would pay alone, where the community has one contract.
const WithSuppliers Strategy = "with_suppliers"

// WithoutLearning is Cooperative, except that buildings which learn keep the models that they start with. It has the
// same sensors, and is followed only to know what learning gains.
const WithoutLearning Strategy = "without_learning"

// Controller is a program outside Gridmoot that sets the devices, slot by slot.
const Controller Strategy = "controller"

// Strategies lists those that Gridmoot can follow, in the order in which they are shown.
var Strategies = []Strategy{Thermostat, Individual, PeakAware, Cooperative, Foresight}

// shown also has the controller, last, so that a chart draws it over the others.
var shown = append(slices.Clone(Strategies), Controller)

// Attainable leaves out Foresight, which plans each day a second time. It is what a run compares by default.
var Attainable = []Strategy{Thermostat, Individual, PeakAware, Cooperative}

// IsRival tells whether the strategy is one of Gridmoot's that members could follow with no community.
func (s Strategy) IsRival() bool {
	return s != Cooperative && s != Foresight && s != WithoutLearning && s != Controller
}
