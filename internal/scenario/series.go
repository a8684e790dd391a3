package scenario

import (
	"math"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// A series is a value for each slot. It is written as a number, as a list that is spread
// over the run, or as a mapping with these keys.
var seriesKeys = slices.Concat(shape{
	textField("file", "CSV, EPW or xlsx file, relative to the scenario").optional(),
	numbersField("daily", anyNumber, "Values spread over the local clock, repeated each day").optional(),
	numberField("value", anyNumber, "The same in every slot").optional(),
	objectField("synthetic", "Made-up habits of a home, which differ from day to day", syntheticKeys).optional(),
	listField("except", "Windows with other values; a later one overrules an earlier", exceptionKeys).optional(),
	numberField("scale", anyNumber,
		"Multiplies the value, after conversion to the product's unit and after except").withDefault(1),
	numberField("offset", anyNumber, "Added after scale").withDefault(0),
	forecastKey,
}, urlKeys, columnKeys, fileOptionKeys)

var exceptionKeys = slices.Concat(windowKeys, shape{
	numberField("value", anyNumber, "Takes the place of the series there").optional(),
	numberField("add", anyNumber, "Is added to the series there").optional(),
})

// boundedSeries is a series with the range of its values.
type boundedSeries struct {
	at      planner.Series
	lowest  float64
	highest float64
	// forecasted is nil unless the series has a forecast of its own. at is then that forecast.
	forecasted *forecasted
}

// source gives the series to a device that takes the conditions into account.
func (s boundedSeries) source() device.Source {
	if s.forecasted == nil {
		return regardlessOfWeather(s.at)
	}
	return s.forecasted.source()
}

// actual is how a slot turns out.
func (s boundedSeries) actual(slot int) float64 {
	if s.forecasted == nil {
		return s.at(slot)
	}
	return s.forecasted.actual[slot]
}

func constant(x float64) boundedSeries {
	return boundedSeries{at: func(int) float64 { return x }, lowest: x, highest: x}
}

func (s boundedSeries) varies() bool {
	return s.lowest < s.highest
}

// magnitude is the largest value in size.
func (s boundedSeries) magnitude() float64 {
	return max(s.highest, -s.lowest)
}

// writtenSeriesID is a series in the scenario's text. One node can serve several keys,
// which have different ranges and units.
type writtenSeriesID struct {
	node *yaml.Node
	key  string
	days DayRange
}

// series reads a key's series in any of its forms. It must be known beforehand. A file's
// values are converted to q.
func (b *builder) series(o object, key string, q series.Quantity) boundedSeries {
	s := b.anySeries(o, key, q)
	if s.forecasted != nil {
		o.failKey(key, "%s must be known a day ahead, so it cannot have a forecast", key)
	}
	return s
}

// uncertainSeries is series for a key that may have a forecast of its own.
func (b *builder) uncertainSeries(o object, key string, q series.Quantity, d doubt) boundedSeries {
	s := b.anySeries(o, key, q)
	if s.forecasted != nil {
		own := *s.forecasted
		own.doubt = d
		s.forecasted = &own
	}
	return s
}

func (b *builder) anySeries(o object, key string, q series.Quantity) boundedSeries {
	n := o.values[key]
	if n == nil || n.Kind == yaml.ScalarNode {
		return constant(o.number(key))
	}
	id := writtenSeriesID{node: n, key: key, days: b.neededDays}
	if shared, ok := b.sharedSeries[id]; ok {
		return shared
	}

	before := *b.usage
	var s boundedSeries
	if n.Kind == yaml.SequenceNode {
		s = b.listSeries(o, key)
	} else {
		s = b.mappingSeries(o.object(n, o.ownerOf(key), seriesKeys), o.shape.find(key), q)
	}

	// An anchor is there to be used again. Exceptions and forecasts take a value for every
	// slot, which is worth sharing among the members of a fleet.
	if n.Anchor != "" || holdsText(n, "except") || s.forecasted != nil {
		b.shareSeries(id, s, before)
	}
	return s
}

// listSeries spreads a list evenly over the whole run.
func (b *builder) listSeries(o object, key string) boundedSeries {
	values := o.numbers(key)
	if len(values) > 1 {
		b.endsGlance(o)
		b.refuseSampling(o, key, key+" is a list over the whole run, and not {daily: [...]}")
	}
	slots := b.calendar.DayStart(b.writtenDays)
	if slots%len(values) != 0 {
		o.failKey(key,
			"%s has %d values, which does not divide the %d slots; for one day's pattern write {daily: [...]}",
			key, len(values), slots)
		return constant(placeholder)
	}
	slotsPerValue := slots / len(values)
	writtenSlot := b.listSlots(o, key, len(values))
	return boundedSeries{
		at:      func(slot int) float64 { return values[writtenSlot(slot)/slotsPerValue] },
		lowest:  slices.Min(values),
		highest: slices.Max(values),
	}
}

// lookup holds a series in as few values as its form needs.
type lookup struct {
	values []float64
	// index is the place of a slot's value.
	index func(slot int) int
}

func lookupBySlot(values []float64) lookup {
	return lookup{values: values, index: func(slot int) int { return slot }}
}

func (l lookup) at(slot int) float64 {
	return l.values[l.index(slot)]
}

// mappingSeries reads the forms {value}, {daily}, {synthetic}, {file} and {url}. f is the
// field that the series is for.
func (b *builder) mappingSeries(o object, f *field, q series.Quantity) boundedSeries {
	checkOneForm(o)
	if b.failed() {
		return constant(placeholder)
	}

	var s boundedSeries
	if o.has("forecast") {
		s = b.adjustedForecast(o, q)
	} else {
		s = b.adjustedValues(o, q)
	}
	for _, x := range []float64{s.lowest, s.highest} {
		if !b.failed() && !f.allowed.holds(x) {
			o.fail("%s; check unit, scale and offset", f.outOfRange(x))
		}
	}
	return s
}

// adjustedValues reads a mapping's values, with its exceptions, scale and offset.
func (b *builder) adjustedValues(o object, q series.Quantity) boundedSeries {
	scale := o.number("scale")
	offset := o.number("offset")
	base := b.baseValues(o, q)
	if b.failed() {
		return constant(placeholder)
	}
	if o.has("except") {
		base = lookupBySlot(b.withExceptions(o, base.at))
	}

	// A negative scale swaps the ends of the range.
	oneEnd := slices.Min(base.values)*scale + offset
	otherEnd := slices.Max(base.values)*scale + offset
	return boundedSeries{
		at:      func(slot int) float64 { return base.at(slot)*scale + offset },
		lowest:  math.Min(oneEnd, otherEnd),
		highest: math.Max(oneEnd, otherEnd),
	}
}

// adjustedForecast is adjustedValues for a file with a forecast. Exceptions are known
// beforehand, so the forecast has them too.
func (b *builder) adjustedForecast(o object, q series.Quantity) boundedSeries {
	scale := o.number("scale")
	offset := o.number("offset")
	f := b.forecastedSeries(o, columnOptions(o, q))
	if b.failed() {
		return constant(placeholder)
	}

	f.adjust(scale, func(values []float64) []float64 {
		adjusted := b.withExceptions(o, lookupBySlot(values).at)
		for slot, x := range adjusted {
			adjusted[slot] = x*scale + offset
		}
		return adjusted
	})
	return f.bounded()
}

func checkOneForm(o object) {
	var forms []string
	for _, form := range []string{"value", "daily", "file", "url", "synthetic"} {
		if o.has(form) {
			forms = append(forms, form)
		}
	}
	if len(forms) != 1 {
		o.fail("give either daily or file or value or synthetic or url")
		return
	}
	if !o.hasSource() {
		why := "goes with file, not with " + forms[0]
		o.refuse("goes with url", "headers")
		o.refuse(why, fileOptionKeys.keys()...)
		o.refuse(why, columnKeys.keys()...)
		o.refuse(why, forecastKey.key)
	}
}

// baseValues reads a mapping's values before exceptions, scale and offset.
func (b *builder) baseValues(o object, q series.Quantity) lookup {
	switch {
	case o.has("value"):
		return lookup{
			values: []float64{o.number("value")},
			index:  func(int) int { return 0 },
		}
	case o.has("daily"):
		clockSlots := b.clockSlots // so that the series does not keep the builder alive
		return lookup{
			values: resamplePattern(o.numbers("daily"), b.slotsPerDay()),
			index:  func(slot int) int { return int(clockSlots[slot]) },
		}
	case o.has("synthetic"):
		return lookupBySlot(b.syntheticSeries(o.child("synthetic")))
	default:
		return lookupBySlot(b.fileSeries(o, columnOptions(o, q)))
	}
}
