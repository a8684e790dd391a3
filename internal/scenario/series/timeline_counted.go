package series

import "time"

// Some files count a day's intervals instead of reading the clock. Their hours run to 23 on
// the day on which the clocks go forward, and to 25 on the day on which they go back.

// dayTally is what the rows of one date add up to.
type dayTally struct {
	covered time.Duration
	lastEnd time.Duration
}

// findCountedDays lists the days of a clock change whose rows count, each with its offset at midnight.
func (t *timeline) findCountedDays(rows []int) map[stamp]int {
	if !t.layout.countsIntervals && !t.timing.pattern.closesDays {
		return nil
	}
	tallies := map[stamp]dayTally{}
	for _, row := range rows {
		written := t.spans[row]
		if written.from.hasOffset {
			continue
		}
		length, end := t.lengthAndEnd(written)
		tally := tallies[written.from.date()]
		tally.covered += length
		tally.lastEnd = max(tally.lastEnd, end)
		tallies[written.from.date()] = tally
	}

	counted := map[stamp]int{}
	for date, tally := range tallies {
		wall, _ := date.wallTime(t.timing.order)
		midnight := time.Date(wall.Year(), wall.Month(), wall.Day(), 0, 0, 0, 0, t.timing.zone)
		dayLength := midnight.AddDate(0, 0, 1).Sub(midnight)

		countsOn := dayLength > oneDay && tally.lastEnd > oneDay
		stopsEarly := dayLength < oneDay && tally.lastEnd == dayLength && tally.covered == dayLength
		if countsOn || stopsEarly {
			_, counted[date] = midnight.Zone()
		}
	}
	return counted
}

// lengthAndEnd is how long a row lasts, and how long after midnight it ends.
func (t *timeline) lengthAndEnd(written span) (length, end time.Duration) {
	step := t.timing.pattern.step
	switch {
	case written.hasEnd:
		return written.until.clock - written.from.clock, written.until.clock
	case t.atEnd:
		return step, written.from.clock
	default:
		return step, written.from.clock + step
	}
}

// withCountedOffset keeps the offset of midnight through a counted day.
func (t *timeline) withCountedOffset(written span) span {
	if len(t.countedDays) == 0 {
		return written
	}
	if offset, ok := t.countedDays[written.from.date()]; ok {
		written.from = written.from.withOffset(offset)
		written.until = written.until.withOffset(offset)
	}
	return written
}
