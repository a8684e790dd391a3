// Package planner models one building and finds its best power profile.
//
// Power is in kW and positive when consumed, energy in kWh, temperature in °C.
// Money has no fixed currency.
//
// # Time
//
// A [Calendar] cuts days into slots of equal length. A plan covers a [Horizon],
// which is a run of slots with a forecast for each. Power is constant in a slot.
//
// # Buildings and devices
//
// A [Building] is a list of devices behind one meter. Each [Device] describes
// itself twice. Its Plan method writes its equations into a [Model], which joins
// all devices by one power balance. Its Step method simulates it through a
// [Moment]. The building's net power is the sum over its devices.
//
// A device need not draw power. One that comes after the others can put costs or
// limits on their total, and a [Controller] runs them by rule.
//
// Package device has the built-in devices. Any other type with the four methods
// of Device works in the same way, and this package needs no change for it.
//
// # Solving
//
// A [Problem] is a building's model over one horizon, ready to be solved against
// any [Objective]. Start reading at [NewProblem] and [Problem.Settle].
//
// Limits are hard, but comfort and charge targets are soft, and are called aims.
// If not all aims can be met, a problem first finds the least that it must miss
// them by, and then holds every plan to that.
//
// Some decisions are whole-number ones. A choice picks one of several slots, such
// as the start of a job. A switch is an on/off decision, such as whether a battery
// charges or discharges. [Problem.Relax] lets both take fractions, which is convex
// and quick. [Problem.Settle] rounds them to a plan that can be carried out, and
// [Problem.LowerBound] gives a cost that no plan beats. [Problem.Search] finds the
// best whole decisions by branch and bound, and proves how near the best they are:
//
//	search.go          what a search is asked, and where it starts, with search_point.go
//	whole.go, cut.go   the mixed-integer programme, and rows that tighten it
//	tree.go            the order in which it is explored
//	branch.go          how a problem is split, with tally.go and level.go
//	neighbourhood.go   better plans near the best, when the tree is too large
//
// A [Model.Product] of two variables is not convex either. product.go relaxes it for
// bounds, and makes it hold in the plans that are carried out. product_bound.go withholds
// the bound where it would not be one.
//
// While the day is lived, a [Tracker] keeps the building at its plan, or a [Reviser]
// plans the rest again for money.
package planner
