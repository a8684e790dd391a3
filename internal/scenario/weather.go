package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// The weather's keys are also the names of the columns of any weather file.
const (
	temperatureKey = series.TemperatureColumn
	irradianceKey  = series.IrradianceColumn
	windKey        = series.WindColumn
)

var weatherKeys = slices.Concat(shape{
	seriesField(temperatureKey, between(-100, 70), "Outdoor air").optional(),
	// A sensor reads a little under 0 at night.
	seriesField(irradianceKey, between(-50, 2000), "Global horizontal irradiance").optional(),
	seriesField(windKey, between(0, 150), "Wind speed at 10 m").optional(),
	textField("file", "Weather file for the quantities not given here").optional(),
	forecastKey,
}, urlKeys, fileOptionKeys)

var weatherQuantities = map[string]series.Quantity{
	temperatureKey: series.Temperature,
	irradianceKey:  series.Irradiance,
	windKey:        series.Wind,
}

// weatherSection is read as devices ask for it, so a scenario and its weather file need
// only the quantities that some device uses.
type weatherSection struct {
	object
	// loaded holds the quantities that have been read, by key.
	loaded map[string]boundedSeries
}

func newWeatherSection(o object) weatherSection {
	if !o.hasSource() {
		o.refuse("goes with url", "headers")
		o.refuse("goes with weather.file, or inside a quantity that has a file", forecastKey.key)
	}
	return weatherSection{object: o, loaded: map[string]boundedSeries{}}
}

// needWeather reads quantities for a device or a fleet, which is at fault if one is absent.
func (b *builder) needWeather(user object, keys ...string) {
	w := b.weather
	for _, key := range keys {
		switch {
		case w.loaded[key].at != nil:
			continue
		case b.endsGlance(user):
			return
		case w.has(key):
			w.loaded[key] = b.uncertainSeries(w.object, key, weatherQuantities[key], doubtOfWeather[key])
		case w.hasSource():
			w.loaded[key] = b.weatherFromFile(key)
		default:
			user.fail("this needs weather.%s, or a weather.file that has it", key)
		}
	}
}

func (b *builder) weatherFromFile(key string) boundedSeries {
	options := series.Options{Column: key, Quantity: weatherQuantities[key]}
	if !b.weather.has("forecast") {
		values := b.fileSeries(b.weather.object, options)
		b.checkWeather(key, b.weather.sourceKey(), values)
		return boundedSeries{at: lookupBySlot(values).at}
	}

	f := b.forecastedSeries(b.weather.object, options)
	if b.failed() {
		return constant(placeholder)
	}
	f.doubt = doubtOfWeather[key]
	b.checkWeather(key, b.weather.sourceKey(), f.actual)
	b.checkWeather(key, "forecast", f.sameDay)
	return f.bounded()
}

// checkWeather checks a quantity's value in each slot. They came from the key source.
func (b *builder) checkWeather(key, source string, values []float64) {
	f := weatherKeys.find(key)
	for slot, x := range values {
		if !f.allowed.holds(x) {
			b.weather.failKey(source, "%s at %s", f.outOfRange(x), b.calendar.Time(slot).Format(time.RFC3339))
			return
		}
	}
}

// finishWeather joins the quantities, once all devices have asked for theirs.
func (b *builder) finishWeather() {
	errors := &b.out.Errors
	temperature := b.weatherOrZero(temperatureKey, &errors.TemperatureK)
	irradiance := b.weatherOrZero(irradianceKey, &errors.Irradiance)
	wind := b.weatherOrZero(windKey, &errors.Wind)
	sighted := func(slot int, sight planner.Sight) planner.Conditions {
		c := planner.Conditions{Sight: sight}
		c.TemperatureC = temperature(slot, c)
		c.IrradianceWM2 = max(0, irradiance(slot, c))
		c.WindMS = wind(slot, c)
		return c
	}

	if len(b.forecasts) == 0 {
		b.out.Weather = func(slot int) planner.Conditions { return sighted(slot, planner.Sight{}) }
		return
	}
	calendar := b.calendar
	b.out.Sighted = sighted
	b.out.Weather = func(slot int) planner.Conditions {
		return sighted(slot, planner.Sight{Known: calendar.DayStart(calendar.Day(slot))})
	}
}

// weatherOrZero also reads a quantity that is written out but unused, so its faults show. A
// quantity with a forecast of its own has real errors, so its synthetic one is set to 0.
func (b *builder) weatherOrZero(key string, syntheticError *float64) device.Source {
	if b.weather.has(key) {
		b.needWeather(b.weather.object, key)
	}
	s, loaded := b.weather.loaded[key]
	if !loaded {
		return constant(0).source()
	}
	if s.forecasted != nil {
		*syntheticError = 0
	}
	return s.source()
}

// firstDayMean is that of a quantity that has been read.
func (b *builder) firstDayMean(key string) float64 {
	slots := b.calendar.DayStart(1)
	mean := 0.0
	for slot := range slots {
		mean += b.weather.loaded[key].at(slot) / float64(slots)
	}
	return mean
}
