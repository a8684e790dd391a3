// Package scenario reads scenario files into buildings, weather and a tariff.
// Every fault is an *input.Error that names file, line and cause. The keys are
// declared once, in shapes.go and devices.go, for both checking and the schema.
package scenario
