package scenario

import (
	"math"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/physics"
	"github.com/gridmoot/gridmoot/internal/scenario/history"
	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// fromHistory is the value of the key forecast that needs no second file.
const fromHistory = "history"

var forecastFileKeys = slices.Concat(shape{
	textField("file", "File with the forecasts, relative to the scenario").optional(),
}, urlKeys, columnKeys, fileOptionKeys)

var forecastKey = customField("forecast",
	"Plans see this forecast, and the day is lived on the file's own values",
	jsonSchema{"anyOf": []jsonSchema{{"const": fromHistory}, forecastFileKeys.schema()}}).optional()

// The series that move a building's power at fixed set-points. Any other has no doubt.
var (
	doubtOfLoad       = doubt{kind: physics.DoubtLoad, sigmas: 1}
	doubtOfGeneration = doubt{kind: physics.DoubtGeneration, sigmas: -1}
	doubtOfWeather    = map[string]doubt{
		irradianceKey: {kind: physics.DoubtSun, sigmas: -1},
		windKey:       {kind: physics.DoubtWind, sigmas: -1},
	}
	noDoubt doubt
)

// forecastID is one way to forecast a column. forecast is empty for its history.
type forecastID struct {
	actual, forecast fileSeriesID
}

// forecastedSeries reads the file that o names, with the forecast that o asks for. The caller may set the result's
// fields, but must not change what its slices hold. After a fault it gives nil.
func (b *builder) forecastedSeries(o object, options series.Options) *forecasted {
	id := forecastID{actual: b.fileSeriesID(o, options)}
	n := o.values["forecast"]
	var file object
	switch {
	case n.Kind == yaml.MappingNode:
		file = o.object(n, o.ownerOf("forecast"), forecastFileKeys)
		id.forecast = b.fileSeriesID(file, forecastOptions(o, file, options))
	case n.Value != fromHistory:
		o.failKey("forecast", "forecast must be history or {file: ...}, not %s", describe(n))
	}
	if b.failed() {
		return nil
	}

	f, known := b.forecasts[id]
	if !known {
		f = b.makeForecasts(o, file, id)
		b.forecasts[id] = f
	}
	if b.failed() {
		return nil
	}
	own := *f
	own.mayChangeSign = options.Quantity == series.Temperature || options.Quantity == series.Ratio
	return &own
}

// forecastOptions say how to read a forecast file. A weather file's columns are found by the weather's keys.
func forecastOptions(o, file object, actual series.Options) series.Options {
	isWeatherFile := o.shape.find("column") == nil
	if isWeatherFile {
		file.refuse("goes with one series, not with a whole weather file", columnKeys.keys()...)
		return actual
	}
	return columnOptions(file, actual.Quantity)
}

func (b *builder) makeForecasts(o, file object, id forecastID) *forecasted {
	f := newForecasted(b.calendar)
	actual := b.daysOf(o, id.actual)
	if b.failed() {
		return nil
	}

	if file.node == nil {
		b.forecastFromHistory(o, f, actual)
	} else {
		b.forecastFromFile(file, f, actual, id.forecast)
	}

	// A member that runs on a clock reads its files before the day has come.
	if b.variant.Window.End > 0 {
		f.actual = b.actualSoFar(f, actual)
	} else {
		f.actual = b.fileValuesOf(o, id.actual)
	}
	return f
}

// forecastFromHistory forecasts each day, and what its plan looks ahead to, from the days before it.
func (b *builder) forecastFromHistory(o object, f *forecasted, actual pastDays) {
	c := b.calendar
	firstDay, endDay := b.daysToRead()
	lookedAhead := c.DayStart(firstDay)
	for day := firstDay; day < endDay; day++ {
		forecaster := history.Learn(actual.before(day, history.LearnedDays), b.slotsPerDay())
		today := forecaster.Predict(actual.weekday(day))
		missing := slices.IndexFunc(today, math.IsNaN)
		if missing >= 0 {
			clock := time.Time{}.Add(time.Duration(missing) * c.Step()).Format("15:04")
			o.failKey("forecast",
				"%s has no value for %s on any of the %d days before %s, so that day cannot be forecast; "+
					"start later, or give a forecast file",
				actual.path, clock, history.LearnedDays, c.Date(day))
			return
		}
		b.spreadOverDay(f.sameDay, day, today)
		b.noteErrors(f, day, history.Measure(forecaster.PastErrors(), today))

		// A slot keeps the earliest forecast, which is fit for every plan that sees it. A look-ahead of 24 hours passes
		// the next day's end if the clocks go forward.
		end := max(b.out.horizonEnd(day), c.DayStart(min(day+2, c.Days())))
		for lookedAhead < end {
			later := c.Day(lookedAhead)
			values := forecaster.Predict(actual.weekday(later))
			for ; lookedAhead < min(end, c.DayStart(later+1)); lookedAhead++ {
				f.earlier[lookedAhead] = values[b.clockSlots[lookedAhead]]
			}
		}
	}

	holdEnds(f.sameDay, c.DayStart(firstDay), c.DayStart(endDay))
	holdEnds(f.earlier, c.DayStart(firstDay), lookedAhead)
}

// holdEnds repeats the first and last of the values from first to before end. Slots outside a variant's window are
// never planned, but their values must be in range.
func holdEnds(values []float64, first, end int) {
	if first == end {
		return
	}
	for slot := range values {
		values[slot] = values[min(max(slot, first), end-1)]
	}
}

// forecastFromFile takes a file's forecasts, and measures their errors on the days that both files have.
func (b *builder) forecastFromFile(file object, f *forecasted, actual pastDays, id fileSeriesID) {
	f.sameDay = b.fileValuesOf(file, id)
	f.earlier = f.sameDay
	forecast := b.daysOf(file, id)
	if b.failed() {
		return
	}

	firstDay, endDay := b.daysToRead()
	for day := firstDay; day < endDay; day++ {
		var pastErrors [][]float64
		for i, past := range actual.before(day, history.JudgedDays) {
			dayErrors := slices.Clone(past.Values)
			for place, value := range forecast.on(day - history.JudgedDays + i).Values {
				dayErrors[place] -= value
			}
			pastErrors = append(pastErrors, dayErrors)
		}
		b.noteErrors(f, day, history.Measure(pastErrors, forecast.on(day).Values))
	}
}

func (b *builder) noteErrors(f *forecasted, day int, errors history.Errors) {
	b.spreadOverDay(f.sigma, day, errors.Sigma)
	f.persistence[day] = errors.Persistence
}

// spreadOverDay fills a day's slots of the run from values by the local clock.
func (b *builder) spreadOverDay(bySlot []float64, day int, byClock []float64) {
	for slot := b.calendar.DayStart(day); slot < b.calendar.DayStart(day+1); slot++ {
		bySlot[slot] = byClock[b.clockSlots[slot]]
	}
}

// actualSoFar has the file's values in the days to read, and the forecast where the file has none yet.
func (b *builder) actualSoFar(f *forecasted, actual pastDays) []float64 {
	values := slices.Clone(f.sameDay)
	firstDay, endDay := b.daysToRead()
	for slot := b.calendar.DayStart(firstDay); slot < b.calendar.DayStart(endDay); slot++ {
		value := actual.on(b.calendar.Day(slot)).Values[b.clockSlots[slot]]
		if !math.IsNaN(value) {
			values[slot] = value
		}
	}
	return values
}
