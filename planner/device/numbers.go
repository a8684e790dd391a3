package device

import "math"

const (
	secondsPerHour = 3600
	joulesPerKWh   = 3.6e6
)

// Misses under these sizes come from the solver's tolerance, and are not reported.
const (
	noticeableK     = 0.01
	noticeableKW    = 1e-3
	noticeableShare = 1e-4 // of a store's capacity
)

// Where not all aims can be met, a plan weighs their misses against each other
// in units; see planner.Model.Aim.
const (
	// comfortUnitK is the unit of a temperature, and the measure for the others.
	comfortUnitK = 1
	// unitsPerRange makes a tenth of a store, or of another range, weigh as much as a kelvin.
	unitsPerRange = 10
)

var inf = math.Inf(1)

func clamp(x, lo, hi float64) float64 {
	return min(max(x, lo), hi)
}

// lag is the exact solution of dx/dt = −rate·x + input over a time t:
// x(t) = decay·x(0) + gain·input.
func lag(rate, t float64) (decay, gain float64) {
	// The general form divides by the rate, so a rate of about 0 takes its limit.
	const negligibleLoss = 1e-12
	if math.Abs(rate*t) < negligibleLoss {
		return 1, t
	}

	lost := -math.Expm1(-rate * t)
	return 1 - lost, lost / rate
}
