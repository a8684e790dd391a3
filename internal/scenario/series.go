package scenario

import (
	"math"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
	"github.com/gridmoot/gridmoot/planner"
)

// A series is a value for each slot. It is written as a number, as a list that is spread
// over the run, or as a mapping with these keys.
var seriesKeys = slices.Concat(shape{
	textField("file", "CSV, EPW or xlsx file, relative to the scenario").optional(),
	numbersField("daily", anyNumber, "Values spread over the local clock, repeated each day").optional(),
	numberField("value", anyNumber, "The same in every slot").optional(),
	listField("except", "Windows with other values; a later one overrules an earlier", exceptionKeys).optional(),
	numberField("scale", anyNumber,
		"Multiplies the value, after conversion to the product's unit and after except").withDefault(1),
	numberField("offset", anyNumber, "Added after scale").withDefault(0),
}, columnKeys, fileOptionKeys)

var exceptionKeys = slices.Concat(windowKeys, shape{
	numberField("value", anyNumber, "Takes the place of the series there").optional(),
	numberField("add", anyNumber, "Is added to the series there").optional(),
})

// boundedSeries is a series with the range of its values.
type boundedSeries struct {
	at      planner.Series
	lowest  float64
	highest float64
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
}

// series reads a key's series in any of its forms. A file's values are converted to q.
func (b *builder) series(o object, key string, q series.Quantity) boundedSeries {
	n := o.values[key]
	if n == nil || n.Kind == yaml.ScalarNode {
		return constant(o.number(key))
	}
	id := writtenSeriesID{node: n, key: key}
	if shared, ok := b.sharedSeries[id]; ok {
		return shared
	}

	var s boundedSeries
	if n.Kind == yaml.SequenceNode {
		s = b.listSeries(o, key)
	} else {
		s = b.mappingSeries(o.object(n, o.ownerOf(key), seriesKeys), o.shape.find(key), q)
	}

	// An anchor is there to be used again. Exceptions take a value for every slot, which
	// is worth sharing among the members of a fleet.
	if n.Anchor != "" || holdsText(n, "except") {
		b.sharedSeries[id] = s
	}
	return s
}

// listSeries spreads a list evenly over the whole run.
func (b *builder) listSeries(o object, key string) boundedSeries {
	values := o.numbers(key)
	slots := b.calendar.Slots()
	if slots%len(values) != 0 {
		o.failKey(key,
			"%s has %d values, which does not divide the %d slots; for one day's pattern write {daily: [...]}",
			key, len(values), slots)
		return constant(placeholder)
	}
	slotsPerValue := slots / len(values)
	return boundedSeries{
		at:      func(slot int) float64 { return values[slot/slotsPerValue] },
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

// mappingSeries reads the forms {value}, {daily} and {file}. f is the field that the
// series is for.
func (b *builder) mappingSeries(o object, f *field, q series.Quantity) boundedSeries {
	checkOneForm(o)
	if b.failed() {
		return constant(placeholder)
	}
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
	s := boundedSeries{
		at:      func(slot int) float64 { return base.at(slot)*scale + offset },
		lowest:  math.Min(oneEnd, otherEnd),
		highest: math.Max(oneEnd, otherEnd),
	}
	for _, x := range []float64{s.lowest, s.highest} {
		if !f.allowed.holds(x) {
			o.fail("%s; check unit, scale and offset", f.outOfRange(x))
		}
	}
	return s
}

func checkOneForm(o object) {
	var forms []string
	for _, form := range []string{"value", "daily", "file"} {
		if o.has(form) {
			forms = append(forms, form)
		}
	}
	if len(forms) != 1 {
		o.fail("give either daily or file or value")
		return
	}
	if forms[0] != "file" {
		why := "goes with file, not with " + forms[0]
		o.refuse(why, fileOptionKeys.keys()...)
		o.refuse(why, columnKeys.keys()...)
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
		slotsPerDay := int(24 * time.Hour / b.calendar.Step())
		clockSlots := b.clockSlots // so that the series does not keep the builder alive
		return lookup{
			values: resamplePattern(o.numbers("daily"), slotsPerDay),
			index:  func(slot int) int { return int(clockSlots[slot]) },
		}
	default:
		return lookupBySlot(b.fileSeries(o, series.Options{
			Column:   o.text("column"),
			Unit:     o.text("unit"),
			Kind:     o.text("kind"),
			Quantity: q,
		}))
	}
}

// resamplePattern cuts a day's pattern into equal slots, and gives the mean of each.
func resamplePattern(pattern []float64, slots int) []float64 {
	// The day is counted in ticks, of which both a slot and a value last a whole number.
	ticksPerSlot := len(pattern)
	ticksPerValue := slots

	means := make([]float64, slots)
	for tick := 0; tick < slots*ticksPerSlot; {
		slot := tick / ticksPerSlot
		value := tick / ticksPerValue
		next := min((slot+1)*ticksPerSlot, (value+1)*ticksPerValue)
		means[slot] += pattern[value] * (float64(next-tick) / float64(ticksPerSlot))
		tick = next
	}
	return means
}

// withExceptions gives each slot's value after the exceptions, in their order.
func (b *builder) withExceptions(o object, at planner.Series) []float64 {
	values := b.tabulate(at)
	for _, n := range o.list("except", maxWindows) {
		exception := b.object(n, o.owner, exceptionKeys)
		replaces := exception.has("value")
		if replaces == exception.has("add") {
			exception.failAt(n, "an exception needs either value or add")
		}
		amount := exception.numberOr("value", 0) + exception.numberOr("add", 0)

		for slot, inside := range b.window(exception) {
			switch {
			case inside && replaces:
				values[slot] = amount
			case inside:
				values[slot] += amount
			}
		}
	}
	return values
}

// tabulate lists a series' value in each slot of the run.
func (b *builder) tabulate(at planner.Series) []float64 {
	values := make([]float64, b.calendar.Slots())
	for slot := range values {
		values[slot] = at(slot)
	}
	return values
}
