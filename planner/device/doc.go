// Package device holds the built-in devices. Each writes its equations into a
// planner.Model, and steps through the same equations for replay and simulation.
// Values are taken as valid: package scenario checks them, with file and line.
package device
