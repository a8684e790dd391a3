// Package planner models one building and finds its best power profile.
//
// A [Building] is a list of devices. Each [Device] writes its own equations into
// a [Model], and the model joins them by one power balance. A [Problem] is that
// model over one horizon, ready to be solved against any [Objective].
//
// A device need not draw power. One that comes after the others can put costs or
// limits on their total, and a [Controller] runs them by rule.
//
// Power is in kW and positive when consumed, energy in kWh, temperature in °C.
// Money has no fixed currency.
package planner
