package scenario

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gridmoot/gridmoot/internal/scenario/series"
)

// A community on a clock cannot wait for data. So under Variant.FillMissing, a slot with no value takes that of the
// same clock time on the latest earlier day that has one.

// Stopgaps say what a scenario was built with, for want of its own data. Each is also among its warnings.
type Stopgaps struct {
	// Downloads are those that failed, or could not be kept.
	Downloads []string
	// Days are the series that lack values on the days that were read, and LookAhead those that lack only later ones.
	Days      []string
	LookAhead []string
}

func (b *builder) addStopgap(to *[]string, text string) {
	if !slices.Contains(*to, text) {
		*to = append(*to, text)
		b.addWarning(text)
	}
}

// noteMissing reports that a series has no values for some slots, from one on.
func (b *builder) noteMissing(name string, firstMissing, count int) {
	_, endDay := b.daysToRead()
	to := &b.out.Stopgaps.Days
	if firstMissing >= b.calendar.DayStart(endDay) {
		to = &b.out.Stopgaps.LookAhead
	}
	b.addStopgap(to, fmt.Sprintf(
		"%s has no value for %d slots, from %s on; they take those of the same time on the latest day that has them",
		name, count, b.calendar.Time(firstMissing).Format(time.RFC3339)))
}

// mayFillMissing tells whether a source's gaps are filled. A file on disk must cover the days that it is given for.
func (b *builder) mayFillMissing(from source) bool {
	return b.variant.FillMissing && (from.url != "" || b.variant.Window.End > 0)
}

// resampleWithStopgaps gives the slots from first to before end. ok is false if none is missing, or if one has no
// earlier day to take a value from.
func (b *builder) resampleWithStopgaps(column *series.Series, id fileSeriesID, first, end int) ([]float64, bool) {
	values := column.ResampleWithGaps(b.grid(id, first, end))
	firstMissing := slices.IndexFunc(values, math.IsNaN)
	if firstMissing < 0 {
		return nil, false
	}

	latest := b.latestByClock(column, id, first)
	missing := 0
	for i, value := range values {
		place := b.clockSlots[first+i]
		if math.IsNaN(value) {
			values[i] = latest[place]
			missing++
		}
		latest[place] = values[i]
	}
	if slices.ContainsFunc(values, math.IsNaN) {
		return nil, false
	}
	b.noteMissing(column.Path, first+firstMissing, missing)
	return values, true
}

// latestByClock is a column's latest value before a slot, for each time of day. It is NaN where there is none.
func (b *builder) latestByClock(column *series.Series, id fileSeriesID, before int) []float64 {
	perDay := b.slotsPerDay()
	latest := slices.Repeat([]float64{math.NaN()}, perDay)
	for daysBack := 1; daysBack <= MaxDays && slices.ContainsFunc(latest, math.IsNaN); daysBack++ {
		first := before - daysBack*perDay
		grid := b.grid(id, first, first+perDay)
		for i, value := range slices.Backward(column.ResampleWithGaps(grid)) {
			place := clockSlotOf(grid.Start.Add(time.Duration(i)*grid.Step), grid.Step)
			if math.IsNaN(latest[place]) {
				latest[place] = value
			}
		}
	}
	return latest
}

// listSlots maps each slot to one of the days that are written, over which a list is spread. Later days repeat the last
// of those.
func (b *builder) listSlots(o object, key string, values int) func(slot int) int {
	written := b.calendar.DayStart(b.writtenDays)
	firstDay, endDay := b.daysToRead()
	firstMissing := max(written, b.calendar.DayStart(firstDay))
	missing := b.out.horizonEnd(endDay-1) - firstMissing
	if missing > 0 && values > 1 {
		b.noteMissing(fmt.Sprintf("%s:%d: the list %s", b.path, o.nodeOf(key).Line, key), firstMissing, missing)
	}

	lastDay := b.calendar.DayStart(b.writtenDays - 1)
	clockSlots := b.clockSlots // so that the series does not keep the builder alive
	return func(slot int) int {
		if slot < written {
			return slot
		}
		place, _ := slices.BinarySearch(clockSlots[lastDay:written], clockSlots[slot])
		return min(lastDay+place, written-1)
	}
}
