// Package physics is the simulated physics: buildings as they really are, stepped
// every minute through weather and habits that differ from their forecasts.
package physics

import (
	"math"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

// How long errors last: the time in which their correlation falls to 1/e.
const (
	weatherMemory = 8 * time.Hour
	habitMemory   = 3 * time.Hour
)

// drift is a stationary first-order process of variance 1, drawn on the hour
// and joined by straight lines.
type drift struct {
	hourly []float64
	memory time.Duration
}

func newDrift(c *planner.Calendar, memory time.Duration, seed int64, labels ...any) drift {
	luck, kept := random.New(seed, labels...), math.Exp(-1/memory.Hours())
	d := drift{hourly: make([]float64, 25*c.Days()+2), memory: memory}
	d.hourly[0] = luck.NormFloat64()
	for hour := range len(d.hourly) - 1 {
		d.hourly[hour+1] = kept*d.hourly[hour] + math.Sqrt(1-kept*kept)*luck.NormFloat64()
	}
	return d
}

// known is the best guess for a time, from the process up to now only.
func (d drift) known(now, at time.Duration) float64 {
	if d.hourly == nil {
		return 0
	}
	hour, part := math.Modf(min(now, at).Hours())
	value := d.hourly[int(hour)]*(1-part) + d.hourly[int(hour)+1]*part
	if at > now {
		value *= math.Exp(-float64(at-now) / float64(d.memory))
	}
	return value
}

// Errors are day-ahead standard deviations. Those with no unit are shares.
type Errors struct {
	TemperatureK, Irradiance, Wind float64
	Load, Draws                    float64
	ArrivalMinutes, Thermal        float64
}

// Setting is what is known of a world beforehand: the weather as forecast, and
// how far things turn out otherwise.
type Setting struct {
	Calendar *planner.Calendar
	Seed     int64
	Weather  func(slot int) planner.Conditions
	Errors   Errors
}

// World is what a community's buildings share.
type World struct {
	// Scale multiplies the scenario's errors.
	Scale float64

	setting                Setting
	errors                 Errors
	temperature, sun, wind drift
}

// NewWorld draws the weather's errors. scale multiplies every standard deviation.
func NewWorld(s Setting, scale float64) *World {
	w := scaled(s, scale)
	if !w.exact() {
		weather := func(what string) drift { return newDrift(s.Calendar, weatherMemory, s.Seed, what) }
		w.temperature, w.sun, w.wind = weather("temperature"), weather("sun"), weather("wind")
	}
	return w
}

func scaled(s Setting, scale float64) *World {
	e := s.Errors
	for _, sigma := range []*float64{&e.TemperatureK, &e.Irradiance, &e.Wind, &e.Load, &e.Draws, &e.ArrivalMinutes, &e.Thermal} {
		*sigma *= scale
	}
	return &World{Scale: scale, setting: s, errors: e}
}

func (w *World) exact() bool { return w.errors == Errors{} }

// deviation is a value of each error, in standard deviations.
type deviation struct{ temperature, sun, wind, load, draws float64 }

func (w *World) conditions(slot int, d deviation) planner.Conditions {
	c, e := w.setting.Weather(slot), w.errors
	c.TemperatureC += e.TemperatureK * d.temperature
	c.IrradianceWM2 *= min(max(0, 1+e.Irradiance*d.sun), 2)
	c.WindMS *= max(0, 1+e.Wind*d.wind)
	c.LoadError, c.DrawError = max(-1, e.Load*d.load), max(-1, e.Draws*d.draws)
	return c
}

// Uncertainty is the standard deviation in kW, in each slot of a plan, of the
// power that a building's devices would take at their set-points.
func Uncertainty(s Setting, scale float64, b planner.Building, states []planner.State, h planner.Horizon, plan planner.Schedule, end int) []float64 {
	w, sigma := scaled(s, scale), make([]float64, end-h.First)
	if w.exact() {
		return sigma
	}
	planned := b.Net(plan)
	for _, d := range []deviation{{sun: -1}, {wind: -1}, {load: 1}} {
		h.Forecast = func(slot int) planner.Conditions { return w.conditions(slot, d) }
		for slot, kW := range Replay(b, planner.CopyStates(states), h, plan, end).Net() {
			sigma[slot] = math.Hypot(sigma[slot], kW-planned[slot])
		}
	}
	return sigma
}
