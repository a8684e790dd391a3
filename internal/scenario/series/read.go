package series

import (
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

// reader turns one channel of a table into a Series. Its steps pass on readings: one
// Interval for each row, which they fill in bit by bit. A missing value is NaN.
type reader struct {
	*table
	options Options
	timing  *timing
	out     *Series
}

// Series reads one column, or the sum of the tariff registers that o.Column names.
func (s *Sheet) Series(o Options) (*Series, error) {
	parts, column := s.partsFor(o.Column)
	o.Column = column
	read, err := s.readParts(parts, func(t *table) (*Series, error) { return t.series(o) })
	if err != nil {
		return nil, err
	}
	read.Warnings = read.doubts.warnings(read.Path)
	return read, nil
}

func (t *table) series(o Options) (*Series, error) {
	channels, err := t.pickChannels(o)
	if err != nil {
		return nil, err
	}
	return t.readSum(channels, o)
}

// readChannel gives a Series with no intervals if the channel has no values.
func (t *table) readChannel(c channel, o Options) (*Series, error) {
	out := &Series{Path: t.sheet.Path, Layout: t.layout.name, Column: t.nameOf(c)}
	out.doubts.addAll(t.doubts)
	r := &reader{table: t, options: o, out: out}
	if err := r.read(c); err != nil {
		return nil, err
	}
	return out, nil
}

func (r *reader) read(c channel) error {
	u, err := r.pickUnit(c)
	if err != nil {
		return err
	}
	r.out.Unit = u.name
	r.out.Quantity = u.quantity

	r.timing, err = r.timingFor(r.options)
	if err != nil {
		return err
	}
	r.out.Zone = r.timing.zoneName
	r.out.doubts.addAll(r.timing.doubts)

	readings, err := r.makeIntervals(c, u)
	if err != nil {
		return err
	}

	// add never runs ahead of the readings, so they can share their memory.
	r.out.Intervals = readings[:0]
	for _, reading := range readings {
		reading.Value = u.toRate(reading.Value, reading.length())
		r.out.add(reading)
	}
	if r.layout.typicalYear {
		r.out.typical = foldIntoOneYear(r.out.Intervals, r.timing.zone)
	}
	return nil
}

// makeIntervals gives each value the stretch of time that it stands for, in the order of time.
func (r *reader) makeIntervals(c channel, u unit) ([]Interval, error) {
	position := r.findPosition(c.column, u.quantity)
	placed, err := r.placementOf(c.group, position.atEnd)
	if err != nil {
		return nil, err
	}
	r.out.doubts.addAll(placed.doubts)
	readings, err := r.readValues(c, placed)
	if err != nil {
		return nil, err
	}
	if haveEnds(readings) {
		readings = r.dropCoveringTotals(readings)
	}

	counter, err := r.isCounter(readings, c, u)
	if err != nil {
		return nil, err
	}
	switch {
	case counter:
		r.out.Layout += ", rising counter"
		r.out.isCounted = true
		r.timeCounterReadings(readings, c)
		return differences(readings), nil
	case r.layout.rowPerChange:
		holdUntilNext(readings)
		return readings, nil
	case len(readings) == 0 || haveEnds(readings):
		return readings, nil
	}

	if position.atEnd {
		r.out.Layout += ", stamps at the end"
	}
	if position.doubt != "" {
		r.out.doubts.add(r.firstDataLine(), position.doubt)
	}
	if err := r.giveLengths(readings, placed, position.atEnd); err != nil {
		return nil, err
	}
	return r.dropDailyTotals(readings), nil
}

// giveLengths turns readings with one stamp each into intervals.
func (r *reader) giveLengths(readings []Interval, placed *placement, atEnd bool) error {
	if placed.intervals == nil {
		intervals := slices.Clone(placed.stamps)
		if atEnd {
			delay(intervals, r.timing.pattern.lastTick)
		}
		// A typical year jumps between years from month to month, but keeps one step.
		rules := stepRules{stampsAtEnd: atEnd, oneStep: r.layout.typicalYear, tableStep: r.timing.pattern.step}
		if !inferLengths(intervals, rules) {
			return r.errorf(readings[0].Line, "one time stamp does not tell how long its interval is; add a second row")
		}
		placed.intervals = intervals
	}
	for i := range readings {
		readings[i].Start = placed.intervals[i].Start
		readings[i].End = placed.intervals[i].End
	}
	return nil
}

func delay(readings []Interval, by time.Duration) {
	if by == 0 {
		return
	}
	for i := range readings {
		readings[i].Start = readings[i].Start.Add(by)
	}
}

// haveEnds tells whether the file gives the ends of its intervals. All rows do, or none.
func haveEnds(readings []Interval) bool {
	return len(readings) > 0 && !readings[0].End.IsZero()
}

func (t *table) noValuesError(name string) error {
	return t.errorf(t.firstDataLine(), "column %q has no values", input.Clip(name))
}
