package physics

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/gridmoot/gridmoot/planner"
)

// How long errors last: the time in which their correlation falls to 1/e.
const (
	weatherMemory = 8 * time.Hour
	habitMemory   = 3 * time.Hour
)

const (
	// maxHoursPerDay is the length of a day on which the clocks go back.
	maxHoursPerDay = 25
	// extraDraws are for the calendar's last instant, and for the hour after it that interpolation reads.
	extraDraws = 2
)

// drift is a forecast error that wanders over time, in standard deviations. It is a stationary first-order process of
// variance 1, drawn on the hour and joined by straight lines:
//
//	x[h+1] = ρ·x[h] + √(1 − ρ²)·noise        ρ = exp(−1 hour / memory)
//
// The zero value is an error that is always 0.
type drift struct {
	hourly []float64
	memory time.Duration
}

// newDrift draws an error for the whole of a calendar.
func newDrift(calendar *planner.Calendar, memory time.Duration, rng *rand.Rand) drift {
	rho := math.Exp(-1 / memory.Hours())
	noiseScale := math.Sqrt(1 - rho*rho)

	hourly := make([]float64, maxHoursPerDay*calendar.Days()+extraDraws)
	hourly[0] = rng.NormFloat64()
	for hour := range len(hourly) - 1 {
		hourly[hour+1] = rho*hourly[hour] + noiseScale*rng.NormFloat64()
	}
	return drift{hourly: hourly, memory: memory}
}

// expected is the best guess of the error at a time, for someone who has seen the process up to now. The past is
// known, and the present error is expected to fade. Both times count from the calendar's start.
func (d drift) expected(now, at time.Duration) float64 {
	if d.hourly == nil {
		return 0
	}

	hour, fraction := math.Modf(min(now, at).Hours())
	value := d.hourly[int(hour)]*(1-fraction) + d.hourly[int(hour)+1]*fraction
	if at > now {
		value *= math.Exp(-float64(at-now) / float64(d.memory))
	}
	return value
}
