package series

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// periodWords head a column that numbers the intervals of each day.
var periodWords = newVocabulary(`
	hour hr hh he hora heure stunde ora uur timme tunti period periodo periode viertelstunde interval quarter isp`)

// meterSteps are the steps that meters and markets use, from the longest.
var meterSteps = []time.Duration{time.Hour, 30 * time.Minute, 15 * time.Minute, 10 * time.Minute, shortestMeterStep}

const shortestMeterStep = 5 * time.Minute

// readPeriodNumbers takes the time of day from a column that counts each day's hours,
// half-hours or quarter-hours, if the rows have only a date.
func (t *table) readPeriodNumbers() {
	if slices.ContainsFunc(t.spans, func(s span) bool { return s.from.clock != 0 || s.hasEnd }) {
		return
	}
	if dayLabelsOf(t.header) != nil {
		return
	}
	if t.readBareClocks() {
		return
	}
	for column, header := range t.header {
		if t.stamps.includes(column) || !periodWords.isIn(header) {
			continue
		}
		numbers, ok := t.periodNumbersIn(column)
		if !ok {
			continue
		}
		step, ok := stepOfPeriods(slices.Max(numbers))
		if !ok {
			continue
		}
		for i, number := range numbers {
			t.spans[i].from.clock = time.Duration(number) * step
		}
		t.stamps.all = append(t.stamps.all, column)
		t.layout.stampsAtEnd = nil
		if roleOf(header) == endRole {
			t.layout.stampsAtEnd = inEveryColumn
		}
		if step == time.Hour && t.addMinutes() {
			return
		}
		fromOne := slices.Min(numbers) > 0 && isAllDigits(t.data[0].Cell(column))
		t.layout.likelyAtEnd = fromOne && roleOf(header) != startRole
		// An end at hour 0 is read from a clock, since a count would call it 24.
		t.layout.countsIntervals = fromOne || roleOf(header) != endRole
		return
	}
}

// bareClock matches a time of day that looks like a number, such as 1300, 13.00 or 13.00.00.
var bareClock = regexp.MustCompile(`^(?:(\d\d?)\.|(\d\d))([0-5][05])(?:\.00)?$`)

// clockWords head a column with the time of day.
var clockWords = newVocabulary(`time zeit uhrzeit tijd tijdstip heure hora ora hour hhmm tid`)

// readBareClocks takes the time of day from a column of bareClock, and reports whether there is one.
func (t *table) readBareClocks() bool {
	column := slices.IndexFunc(t.header, func(header string) bool { return clockWords.has(strings.ToLower(header)) })
	if t.stamps.includes(column) {
		return false
	}
	var clocks []time.Duration
	sharesDate := false
	for i, row := range t.data {
		match := bareClock.FindStringSubmatch(row.Cell(column))
		if match == nil {
			return false
		}
		clocks = append(clocks, sinceMidnight(match[1]+match[2], match[3], ""))
		sharesDate = sharesDate || i > 0 && t.spans[i].from.sameDate(t.spans[i-1].from)
	}
	if !sharesDate || slices.Max(clocks) > oneDay {
		return false
	}
	for i, clock := range clocks {
		t.spans[i].from.clock = clock
		t.spans[i].from.hasClock = true
	}
	t.stamps.all = append(t.stamps.all, column)
	return true
}

// addMinutes adds a column of minutes to the hours, and reports whether there is one.
func (t *table) addMinutes() bool {
	column := findDatePart(t.header, minuteWords)
	isOther := func(row Row) bool { return !isAllDigits(row.Cell(column)) || atoi(row.Cell(column)) > 59 }
	if slices.ContainsFunc(t.data, isOther) {
		return false
	}
	for i, row := range t.data {
		t.spans[i].from.clock += time.Duration(atoi(row.Cell(column))) * time.Minute
	}
	t.stamps.all = append(t.stamps.all, column)
	return true
}

// periodNumbersIn reports false unless the column counts up or down within some day.
func (t *table) periodNumbersIn(column int) (numbers []int, ok bool) {
	for i, row := range t.data {
		number, err := strconv.Atoi(firstHourOf(row.Cell(column)))
		if err != nil || number < 0 {
			return nil, false
		}
		numbers = append(numbers, number)
		if i > 0 && t.spans[i].from.sameDate(t.spans[i-1].from) && number != numbers[i-1] {
			ok = true
		}
	}
	return numbers, ok
}

// firstHourOf gives the 13 of "13 - 14", and any other cell as it is.
func firstHourOf(cell string) string {
	if isAllDigits(cell) || !hoursLabel.MatchString(cell) {
		return cell
	}
	return hoursLabel.FindStringSubmatch(cell)[1]
}

// stepOfPeriods is the longest step at which so many periods fit into a day.
func stepOfPeriods(periods int) (time.Duration, bool) {
	for _, step := range meterSteps {
		if periods <= int(longestDay/step) {
			return step, true
		}
	}
	return 0, false
}
