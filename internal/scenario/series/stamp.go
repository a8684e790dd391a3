package series

import "time"

// stamp is a time as it is written, before its zone and its date order are known.
type stamp struct {
	year int
	// first and second are the month and the day, in the given order.
	first  int
	second int
	// clock is the time since midnight.
	clock         time.Duration
	offsetSeconds int // east of UTC

	order     dateOrder
	hasClock  bool
	hasOffset bool
}

// span is a row's time: one stamp, or the two ends of an interval.
type span struct {
	from   stamp
	until  stamp
	hasEnd bool
}

// A day on which the clocks change is shorter or longer than others.
const (
	oneDay      = 24 * time.Hour
	shortestDay = oneDay - time.Hour
	longestDay  = oneDay + time.Hour
)

// stampAt writes an instant as a stamp with the offset of its zone.
func stampAt(t time.Time) stamp {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	_, offset := t.Zone()

	s := dateStamp(year, int(month), day)
	s.clock = time.Duration(hour*secondsPerHour+minute*60+second) * time.Second
	s.hasClock = true
	return s.withOffset(offset)
}

func (s stamp) withOffset(seconds int) stamp {
	s.offsetSeconds = seconds
	s.hasOffset = true
	return s
}

// date is the stamp without its time of day and its offset.
func (s stamp) date() stamp {
	return stamp{year: s.year, first: s.first, second: s.second, order: s.order}
}

func (s stamp) sameDate(other stamp) bool {
	return s.date() == other.date()
}

// monthAndDay needs fileOrder for a stamp that does not tell its own.
func (s *stamp) monthAndDay(fileOrder dateOrder) (month, day int) {
	if s.order == dayFirst || s.order == unknownOrder && fileOrder == dayFirst {
		return s.second, s.first
	}
	return s.first, s.second
}

// sortKey orders stamps as their wall times do, and is quicker to work out. It counts
// seconds in a calendar whose months and days are long enough for any stamp.
func (s *stamp) sortKey(fileOrder dateOrder) int64 {
	const places = 32
	month, day := s.monthAndDay(fileOrder)
	days := (s.year*places+month)*places + day
	return int64(days)*places*secondsPerHour + int64(s.clock/time.Second)
}

// wallTime is what the stamp's clock shows, carried as if it were UTC. It reports false
// if there is no such date.
func (s stamp) wallTime(fileOrder dateOrder) (time.Time, bool) {
	const daysInEveryMonth = 28
	month, day := s.monthAndDay(fileOrder)
	date := time.Date(s.year, time.Month(month), day, 0, 0, 0, 0, time.UTC)

	// time.Date turns 30 February into a day in March.
	exists := month >= 1 && month <= 12 && day >= 1 && (day <= daysInEveryMonth || date.Day() == day)
	return date.Add(s.clock), exists
}
