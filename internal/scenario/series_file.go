package scenario

import (
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// columnKeys say which column of a data file to take, and what it holds.
var columnKeys = shape{
	textField("column", "Name of the column").optional(),
	textField("unit", "Unit of the column, if its header does not say").optional(),
	optionField("kind", "Whether energy is per interval or a rising counter"),
}

// fileOptionKeys hold for all columns of a data file.
var fileOptionKeys = shape{
	textField("timezone", "IANA zone of stamps that carry no offset").optional(),
	wholeField("year", between(1900, 2200), "Take the same dates from this year of the file").withDefault(0),
	optionField("date_order", "Settles 01/02/2025"),
	optionField("decimal", "Settles 1,234"),
	optionField("stamps", "Whether a stamp starts or ends its interval"),
	optionField("fill", "What to put in gaps; of two conflicting values the first is kept"),
}

// optionField is an option whose values package series lists.
func optionField(key, help string) field {
	return choiceField(key, help, series.Choices[key]...).optional()
}

// columnID is one way to read one column of a data file.
type columnID struct {
	source
	options series.Options
}

// fileSeriesID is one way to lay a column over the run's slots.
type fileSeriesID struct {
	column columnID
	year   int
	fill   string
	days   DayRange
}

// columnOptions are what o's columnKeys say.
func columnOptions(o object, q series.Quantity) series.Options {
	return series.Options{Column: o.text("column"), Unit: o.text("unit"), Kind: o.text("kind"), Quantity: q}
}

// fileSeries reads a column of the file that o names, and gives each slot's value. After a
// fault it may give nil.
func (b *builder) fileSeries(o object, options series.Options) []float64 {
	return b.fileValuesOf(o, b.fileSeriesID(o, options))
}

// fileSeriesID adds o's file and fileOptionKeys to the options.
func (b *builder) fileSeriesID(o object, options series.Options) fileSeriesID {
	options.Home = b.zone.String()
	options.Timezone = o.text("timezone")
	options.DateOrder = o.text("date_order")
	options.Decimal = o.text("decimal")
	options.Stamps = o.text("stamps")
	return fileSeriesID{
		column: columnID{source: b.sourceOf(o), options: options},
		year:   int(o.number("year")),
		fill:   o.text("fill"),
		days:   b.neededDays,
	}
}

func (b *builder) fileValuesOf(o object, id fileSeriesID) []float64 {
	if values, known := b.fileValues[id]; known || b.failed() {
		return values
	}

	column := b.readColumn(o, id.column)
	if column == nil {
		return nil
	}
	values, filled, err := b.resample(column, id)
	if err != nil {
		o.failKey(o.sourceKey(), "%v", err)
		return nil
	}

	for _, warning := range column.Warnings {
		b.addWarning(warning)
	}
	if filled > 0 {
		b.warnAt(o.nodeOf("fill"),
			"%d slots of %s had a gap or a conflict, and were filled (%s)", filled, column.Path, id.fill)
	}
	b.keepSeries()
	b.fileValues[id] = values
	return values
}

// readColumn gives nil after a fault.
func (b *builder) readColumn(o object, id columnID) *series.Series {
	if b.failed() {
		return nil
	}
	b.sourcesRead = append(b.sourcesRead, id.source)
	column, err := b.file.data.column(id)
	if err != nil {
		o.failKey(o.sourceKey(), "%v", err)
	}
	return column
}

// dataPath finds the file that o names, and notes it for writing the scenario back.
func (b *builder) dataPath(o object) string {
	path := o.text("file")
	if !filepath.IsAbs(path) {
		// The scenario may have been written on Windows.
		relative := filepath.FromSlash(strings.ReplaceAll(path, `\`, "/"))
		path = filepath.Join(filepath.Dir(b.path), relative)
	}
	b.out.origin.paths[o.values["file"]] = path
	return path
}

// resample gives a column's value in each slot, and counts those that needed the fill.
// Before and after the slots that are needed, it repeats their first and last values.
func (b *builder) resample(column *series.Series, id fileSeriesID) (values []float64, filled int, err error) {
	firstDay, endDay := b.daysToRead()
	first := b.calendar.DayStart(firstDay)
	end := min(b.out.horizonEnd(endDay-1), b.calendar.DayStart(id.days.End))
	if firstDay == endDay {
		return make([]float64, b.calendar.Slots()), 0, nil
	}
	inside, filled, err := column.Resample(b.grid(id, first, end))
	if err != nil && b.mayFillMissing(id.column.source) {
		withStopgaps, ok := b.resampleWithStopgaps(column, id, first, end)
		if ok {
			inside, err = withStopgaps, nil
		}
	}
	if err != nil {
		return nil, 0, err
	}

	before := slices.Repeat(inside[:1], first)
	after := slices.Repeat(inside[len(inside)-1:], b.calendar.Slots()-end)
	return slices.Concat(before, inside, after), filled, nil
}

// grid is the run's slots from first to before end. They may start before the run does.
func (b *builder) grid(id fileSeriesID, first, end int) series.Grid {
	c := b.calendar
	start := c.Time(0).Add(time.Duration(first) * c.Step())
	grid := series.Grid{Start: start, Step: c.Step(), Slots: end - first, Fill: id.fill}
	if id.year != 0 {
		// The key gives the year for the run's start, and the slots may start in another.
		grid.Year = id.year + start.Year() - c.Time(0).Year()
	}
	return grid
}

// daysToRead are the needed days, as far as they lie in the variant's window. There may be none.
func (b *builder) daysToRead() (first, end int) {
	first, end = b.neededDays.First, b.neededDays.End
	window := b.variant.Window
	if window.End > 0 {
		first = max(first, min(window.First, b.calendar.Days()-1))
		end = min(end, window.End)
	}
	return first, max(first, end)
}
