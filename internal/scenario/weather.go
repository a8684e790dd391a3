package scenario

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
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
}, fileOptionKeys)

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
	loaded map[string]planner.Series
}

func newWeatherSection(o object) weatherSection {
	return weatherSection{object: o, loaded: map[string]planner.Series{}}
}

// needWeather reads quantities for a device or a fleet, which is at fault if one is absent.
func (b *builder) needWeather(user object, keys ...string) {
	w := b.weather
	for _, key := range keys {
		switch {
		case w.loaded[key] != nil:
			continue
		case w.has(key):
			w.loaded[key] = b.series(w.object, key, weatherQuantities[key]).at
		case w.has("file"):
			w.loaded[key] = b.weatherFromFile(key)
		default:
			user.fail("this needs weather.%s, or a weather.file that has it", key)
		}
	}
}

func (b *builder) weatherFromFile(key string) planner.Series {
	values := b.fileSeries(b.weather.object, series.Options{Column: key, Quantity: weatherQuantities[key]})
	f := weatherKeys.find(key)
	for slot, x := range values {
		if !f.allowed.holds(x) {
			b.weather.failKey("file", "%s at %s", f.outOfRange(x), b.calendar.Time(slot).Format(time.RFC3339))
			break
		}
	}
	return func(slot int) float64 { return values[slot] }
}

// finishWeather joins the quantities, once all devices have asked for theirs.
func (b *builder) finishWeather() func(slot int) planner.Conditions {
	temperature := b.weatherOrZero(temperatureKey)
	irradiance := b.weatherOrZero(irradianceKey)
	wind := b.weatherOrZero(windKey)
	return func(slot int) planner.Conditions {
		return planner.Conditions{
			TemperatureC:  temperature(slot),
			IrradianceWM2: max(0, irradiance(slot)),
			WindMS:        wind(slot),
		}
	}
}

// weatherOrZero also reads a quantity that is written out but unused, so its faults show.
func (b *builder) weatherOrZero(key string) planner.Series {
	if b.weather.has(key) {
		b.needWeather(b.weather.object, key)
	}
	if at, loaded := b.weather.loaded[key]; loaded {
		return at
	}
	return constant(0).at
}
