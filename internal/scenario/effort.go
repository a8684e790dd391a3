package scenario

import "time"

// What reading takes, roughly, on one core. A survey counts by these and not by a clock, so that it reads the same
// members on every machine. BenchmarkSurvey shows whether they still hold.
const (
	// deviceEffort is to draw a device, check its keys and build it.
	deviceEffort = 20 * time.Microsecond
	// windowEffort is to draw a window and check its keys.
	windowEffort = 15 * time.Microsecond
	// habitEffort is to draw one day of a synthetic series, minute by minute.
	habitEffort = 15 * time.Microsecond
	// dateEffort is to look at one day's date, or to draw from it.
	dateEffort = 600 * time.Nanosecond
	// slotEffort is to work out one slot's value, or one day's slots.
	slotEffort = 30 * time.Nanosecond
)

const bytesPerValue = 8

// usage is what reading has taken so far.
type usage struct {
	// fixedEffort is the same for any number of days, and dailyEffort grows with them.
	fixedEffort time.Duration
	dailyEffort time.Duration
	// seriesBytes are those of the series that keep a value for every slot.
	seriesBytes float64
}

func (u usage) effort() time.Duration {
	return u.fixedEffort + u.dailyEffort
}

// since is what has been added to an earlier usage.
func (u usage) since(earlier usage) usage {
	return usage{
		fixedEffort: u.fixedEffort - earlier.fixedEffort,
		dailyEffort: u.dailyEffort - earlier.dailyEffort,
		seriesBytes: u.seriesBytes - earlier.seriesBytes,
	}
}

// spendOnDays counts something that is done for each day of the calendar.
func (b *builder) spendOnDays(each time.Duration) {
	b.usage.dailyEffort += each * time.Duration(b.calendar.Days())
}

// spendOnSlots counts a pass over all slots.
func (b *builder) spendOnSlots() {
	b.usage.dailyEffort += slotEffort * time.Duration(b.calendar.Slots())
}

// keepSeries counts a series that has a value of its own for every slot.
func (b *builder) keepSeries() {
	b.usage.seriesBytes += bytesPerValue * float64(b.calendar.Slots())
}
