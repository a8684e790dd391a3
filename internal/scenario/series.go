package scenario

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
)

// sampledSeries is a series with its range.
type sampledSeries struct {
	at     planner.Series
	lo, hi float64
}

type columnKey struct {
	path string
	series.Options
}

type sampleKey struct {
	columnKey
	year int
	fill string
}

// listKey lets members that share a list through an alias share its values.
type listKey struct {
	node *yaml.Node
	key  string
}

func constant(x float64) sampledSeries { return sampledSeries{func(int) float64 { return x }, x, x} }

func (b *builder) series(o object, key string, q series.Quantity) sampledSeries {
	n, f := o.values[key], o.shape.find(key)
	if n == nil || n.Kind == yaml.ScalarNode {
		return constant(o.number(key))
	}
	if known, ok := b.lists[listKey{n, key}]; ok {
		return known
	}
	var s sampledSeries
	if n.Kind == yaml.SequenceNode {
		s = b.spread(o, f)
	} else {
		s = b.described(o.object(n, strings.TrimPrefix(o.owner+", "+key, ", "), seriesShape), f, q)
	}
	if n.Anchor != "" || slices.ContainsFunc(n.Content, func(key *yaml.Node) bool { return key.Value == "except" }) {
		b.lists[listKey{n, key}] = s
	}
	return s
}

func (b *builder) spread(o object, f *field) sampledSeries {
	values, slots := o.numbersAt(o.values[f.key], f), b.Calendar.Slots()
	if slots%len(values) != 0 {
		o.fail(f.key, "%s has %d values, which does not divide the %d slots; for one day's pattern write {daily: [...]}", f.key, len(values), slots)
		return constant(1)
	}
	each := slots / len(values)
	return sampledSeries{func(slot int) float64 { return values[slot/each] }, slices.Min(values), slices.Max(values)}
}

// described reads the forms {value}, {daily} and {file}.
func (b *builder) described(o object, f *field, q series.Quantity) sampledSeries {
	if forms := slices.DeleteFunc([]string{"value", "daily", "file"}, func(key string) bool { return !o.has(key) }); len(forms) != 1 {
		o.failAt(o.node, "give either daily or file or value")
	} else if forms[0] != "file" {
		o.refuse("goes with file, not with "+forms[0], append(readingShape.keys(), "column", "unit", "kind")...)
	}
	if b.err != nil {
		return constant(1)
	}
	scale, offset, clockSlot := o.number("scale"), o.number("offset"), b.clockSlot
	var values []float64
	place := func(slot int) int { return slot }
	switch {
	case o.has("value"):
		values, place = []float64{o.number("value")}, func(int) int { return 0 }
	case o.has("daily"):
		values, place = overClock(o.numbers("daily"), int(24*time.Hour/b.Calendar.Step())), func(slot int) int { return int(clockSlot[slot]) }
	default:
		values = b.sample(o, series.Options{Column: o.text("column"), Unit: o.text("unit"), Kind: o.text("kind"), Quantity: q})
	}
	if b.err != nil {
		return constant(1)
	}
	if o.has("except") {
		values, place = b.excepted(o, func(slot int) float64 { return values[place(slot)] }), func(slot int) int { return slot }
	}
	a, z := slices.Min(values)*scale+offset, slices.Max(values)*scale+offset
	s := sampledSeries{func(slot int) float64 { return values[place(slot)]*scale + offset }, math.Min(a, z), math.Max(a, z)}
	for _, x := range []float64{s.lo, s.hi} {
		if !f.holds(x) {
			o.failAt(o.node, "%s; check unit, scale and offset", f.complaint(x))
		}
	}
	return s
}

// overClock gives each of n equal parts of the day the mean of a pattern.
func overClock(pattern []float64, n int) []float64 {
	means := make([]float64, n)
	// On a common grid of n·len(pattern) ticks, both divisions are whole.
	for tick := 0; tick < n*len(pattern); {
		part, piece := tick/len(pattern), tick/n
		next := min((part+1)*len(pattern), (piece+1)*n)
		means[part] += pattern[piece] * (float64(next-tick) / float64(len(pattern)))
		tick = next
	}
	return means
}

// sample reads a column of o's file into the calendar's slots.
func (b *builder) sample(o object, options series.Options) []float64 {
	options.Timezone, options.Home = o.text("timezone"), b.zone.String()
	options.DateOrder, options.Decimal, options.Stamps = o.text("date_order"), o.text("decimal"), o.text("stamps")
	path := o.text("file")
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(b.path), filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")))
	}
	b.origin.files[o.values["file"]] = path
	key := sampleKey{columnKey{path, options}, int(o.number("year")), o.text("fill")}
	if values, known := b.sampled[key]; known || b.err != nil {
		return values
	}
	column, err := b.file.column(key.columnKey)
	var values []float64
	filled := 0
	if err == nil {
		values, filled, err = b.resample(column, key)
	}
	if err != nil {
		o.fail("file", "%v", err)
		return nil
	}
	for _, warning := range column.Warnings {
		b.note(warning)
	}
	if filled > 0 {
		b.warn(o.at("fill"), "%d slots of %s had a gap or a conflict, and were filled (%s)", filled, path, key.fill)
	}
	b.sampled[key] = values
	return values
}

// resample holds the window's first and last values outside it.
func (b *builder) resample(column *series.Series, key sampleKey) ([]float64, int, error) {
	c, first, end := b.Calendar, 0, b.Calendar.Slots()
	if w := b.variant.Window; w.End > 0 {
		first, end = c.DayStart(min(w.First, c.Days()-1)), min(end, c.DayStart(min(w.End, c.Days()))+int(b.LookAhead/c.Step()))
	}
	if key.year != 0 {
		key.year += c.Time(first).Year() - c.Time(0).Year()
	}
	values, filled, err := column.Resample(series.Grid{Start: c.Time(first), Step: c.Step(), Slots: end - first, Year: key.year, Fill: key.fill})
	if err != nil {
		return nil, 0, err
	}
	return slices.Concat(slices.Repeat(values[:1], first), values, slices.Repeat(values[len(values)-1:], c.Slots()-end)), filled, nil
}

func (f *File) column(key columnKey) (*series.Series, error) {
	f.reading.Lock()
	defer f.reading.Unlock()
	var err error
	if f.sheets[key.path] == nil {
		if f.sheets[key.path], err = series.Open(key.path); err != nil {
			return nil, err
		}
	}
	if f.columns[key] == nil {
		f.columns[key], err = f.sheets[key.path].Series(key.Options)
	}
	return f.columns[key], err
}

var weatherQuantities = map[string]series.Quantity{
	series.TemperatureColumn: series.Temperature, series.IrradianceColumn: series.Irradiance, series.WindColumn: series.Wind,
}

// needWeather reads the quantities that a device uses. The others may be absent.
func (b *builder) needWeather(user object, keys ...string) {
	for _, key := range keys {
		switch {
		case b.quantity[key] != nil:
		case b.weather.has(key):
			b.quantity[key] = b.series(b.weather, key, weatherQuantities[key]).at
		case b.weather.has("file"):
			values := b.sample(b.weather, series.Options{Column: key, Quantity: weatherQuantities[key]})
			b.quantity[key] = func(slot int) float64 { return values[slot] }
			f := weatherShape.find(key)
			if i := slices.IndexFunc(values, func(x float64) bool { return !f.holds(x) }); i >= 0 {
				b.weather.fail("file", "%s at %s", f.complaint(values[i]), b.Calendar.Time(i).Format(time.RFC3339))
			}
		default:
			user.failAt(user.node, "this needs weather.%s, or a weather.file that has it", key)
		}
	}
}

func (b *builder) finishWeather() {
	var at [3]planner.Series
	for i, key := range []string{series.TemperatureColumn, series.IrradianceColumn, series.WindColumn} {
		if b.weather.has(key) {
			b.needWeather(b.weather, key)
		}
		if at[i] = b.quantity[key]; at[i] == nil {
			at[i] = constant(0).at
		}
	}
	b.Weather = func(slot int) planner.Conditions {
		return planner.Conditions{TemperatureC: at[0](slot), IrradianceWM2: max(0, at[1](slot)), WindMS: at[2](slot)}
	}
}
