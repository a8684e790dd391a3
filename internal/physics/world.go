package physics

import (
	"github.com/gridmoot/gridmoot/internal/support/random"
	"github.com/gridmoot/gridmoot/planner"
)

// maxIrradianceFactor keeps the sun's error even: it can add at most as much as it can take away.
const maxIrradianceFactor = 2

// MaxErrorScale is the most by which a user may multiply the errors. Forecasts say nothing long before that.
const MaxErrorScale = 10

// Errors are the standard deviations of day-ahead forecasts. Those with no unit in their name are shares of the
// forecast value.
type Errors struct {
	TemperatureK float64
	Irradiance   float64
	Wind         float64
	// Load is the error of a building's base load, and Draws that of its use of hot water.
	Load  float64
	Draws float64
	// ArrivalMinutes is the error of a vehicle's arrival.
	ArrivalMinutes float64
	// Thermal is the error of each thermal capacity, resistance and loss in a device's model.
	Thermal float64
}

func (e Errors) times(scale float64) Errors {
	return Errors{
		TemperatureK:   e.TemperatureK * scale,
		Irradiance:     e.Irradiance * scale,
		Wind:           e.Wind * scale,
		Load:           e.Load * scale,
		Draws:          e.Draws * scale,
		ArrivalMinutes: e.ArrivalMinutes * scale,
		Thermal:        e.Thermal * scale,
	}
}

// Setting is what is known of a world beforehand: the weather as forecast, and the size of the forecasts' errors.
type Setting struct {
	Calendar *planner.Calendar
	Seed     int64
	Weather  func(slot int) planner.Conditions
	Errors   Errors
	// Sighted is nil unless some series have forecasts of their own, and real values to live on. It is then Weather
	// for someone who has seen those values up to some slot, and it hands that sight on to the devices.
	Sighted func(slot int, sight planner.Sight) planner.Conditions
}

// The kinds of series that a planner.Sight can doubt. Those of one kind err together.
const (
	DoubtLoad       = "load"
	DoubtGeneration = "generation"
	DoubtSun        = "sun"
	DoubtWind       = "wind"
)

// ForecastOn is the forecast as it stands at the start of a day.
func (s Setting) ForecastOn(day int) func(slot int) planner.Conditions {
	sight := planner.Sight{Known: s.Calendar.DayStart(day)}
	return func(slot int) planner.Conditions { return s.seen(slot, sight) }
}

func (s Setting) seen(slot int, sight planner.Sight) planner.Conditions {
	if s.Sighted == nil {
		return s.Weather(slot)
	}
	return s.Sighted(slot, sight)
}

// World is what a community's buildings share: the weather as it turns out.
type World struct {
	// Scale multiplies the setting's errors.
	Scale float64

	setting Setting
	errors  Errors // the setting's, times Scale

	temperature, sun, wind drift
}

// NewWorld draws the weather's errors. scale multiplies every standard deviation.
func NewWorld(setting Setting, scale float64) *World {
	w := newUndrawnWorld(setting, scale)
	if w.isExact() {
		return w
	}

	w.temperature = newDrift(setting.Calendar, weatherMemory, random.New(setting.Seed, "temperature"))
	w.sun = newDrift(setting.Calendar, weatherMemory, random.New(setting.Seed, "sun"))
	w.wind = newDrift(setting.Calendar, weatherMemory, random.New(setting.Seed, "wind"))
	return w
}

// newUndrawnWorld knows the size of its errors, but has not drawn their values.
func newUndrawnWorld(setting Setting, scale float64) *World {
	return &World{Scale: scale, setting: setting, errors: setting.Errors.times(scale)}
}

// isExact tells whether there are no synthetic errors.
func (w *World) isExact() bool {
	return w.errors == Errors{}
}

// deviation is one value of each error that varies through the day, in standard deviations.
type deviation struct {
	temperature, sun, wind float64
	load, draws            float64
	// sight stands for the errors of the series that have forecasts of their own.
	sight planner.Sight
}

// conditions are a slot's forecast, moved by a deviation. Sun, wind, load and draws never fall below zero.
func (w *World) conditions(slot int, by deviation) planner.Conditions {
	conditions := w.setting.seen(slot, by.sight)
	conditions.TemperatureC += w.errors.TemperatureK * by.temperature
	conditions.IrradianceWM2 *= min(max(0, 1+w.errors.Irradiance*by.sun), maxIrradianceFactor)
	conditions.WindMS *= max(0, 1+w.errors.Wind*by.wind)
	conditions.LoadError = max(-1, w.errors.Load*by.load)
	conditions.DrawError = max(-1, w.errors.Draws*by.draws)
	return conditions
}
