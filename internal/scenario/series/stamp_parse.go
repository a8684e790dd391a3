package series

import (
	"regexp"
	"strings"
	"time"
)

// Text of another length, or with another year, is not taken for a stamp.
const (
	minStampLength = len("1/1/25")
	maxStampLength = 64
	minYear        = 1900
	maxYear        = 2200
)

// dateSpellings are the ways in which a stamp may begin, in lower case. The first that
// matches is taken.
var dateSpellings = []struct {
	pattern *regexp.Regexp
	read    func(match []string) stamp
}{
	{regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)`), readYearFirst},
	{regexp.MustCompile(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?:$|[ t,])`), readYearLast},
	{regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)(?:[:t ]?(\d\d)(\d\d)(\d\d)?)?(z?)$`), readCompact},
	{regexp.MustCompile(`^(\d\d?)[-. ]+(\pL{3,9})[-., ]+(\d{4}|\d\d)\b`), readDayThenMonthName},
	{regexp.MustCompile(`^(\pL{3,9})\.? (\d\d?),? (\d{4})\b`), readMonthNameThenDay},
	{regexp.MustCompile(`^(1\d{9})(?:000)?$`), readUnixTime},
}

// leadingWeekday matches the day of the week before a date, in English or German.
var leadingWeekday = regexp.MustCompile(
	`^(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so|(mon|tues|wednes|thurs|fri|satur|sun)day)[.,]* `)

// clockPattern matches a time of day. Its groups are the hour, the minute, the second, a
// word such as pm, and the rest. Austria writes the repeated hour as 2A and 2B, which the order
// of the rows tells as well.
var clockPattern = regexp.MustCompile(`^(\d\d?)[ab]?[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)? ?(am|pm|uhr)? ?(.*)$`)

// monthsByName holds the first three letters of the months in English and German.
var monthsByName = map[string]int{
	"jan": 1, "feb": 2, "mar": 3, "apr": 4, "may": 5, "jun": 6,
	"jul": 7, "aug": 8, "sep": 9, "oct": 10, "nov": 11, "dec": 12,
	"mär": 3, "mrz": 3, "mai": 5, "okt": 10, "dez": 12,
}

func dateStamp(year, month, day int) stamp {
	return stamp{year: year, first: month, second: day, order: monthFirst}
}

// readYearFirst reads 2025-01-15.
func readYearFirst(match []string) stamp {
	return dateStamp(atoi(match[1]), atoi(match[2]), atoi(match[3]))
}

// readYearLast reads 15.01.2025 and 1/15/25. Only dots prove that the day comes first.
func readYearLast(match []string) stamp {
	s := stamp{year: fullYear(match[4]), first: atoi(match[1]), second: atoi(match[3]), order: unknownOrder}
	if match[2] == "." {
		s.order = dayFirst
	}
	return s
}

// readCompact reads 20250115, 20250115:1300 and 20250115t130000z.
func readCompact(match []string) stamp {
	s := readYearFirst(match)
	s.clock = sinceMidnight(match[4], match[5], match[6])
	s.hasClock = match[4] != ""
	s.hasOffset = match[7] == "z"
	return s
}

// readDayThenMonthName reads 15 jan 2025.
func readDayThenMonthName(match []string) stamp {
	return dateStamp(fullYear(match[3]), monthNumber(match[2]), atoi(match[1]))
}

// readMonthNameThenDay reads january 15, 2025.
func readMonthNameThenDay(match []string) stamp {
	return dateStamp(atoi(match[3]), monthNumber(match[1]), atoi(match[2]))
}

// readUnixTime reads the seconds or milliseconds since 1970, from 2001 to 2033.
func readUnixTime(match []string) stamp {
	return stampAt(time.Unix(int64(atoi(match[1])), 0).UTC())
}

// fullYear takes a year of two digits to lie from 1970 to 2069.
func fullYear(text string) int {
	year := atoi(text)
	switch {
	case len(text) != 2:
		return year
	case year >= 70:
		return 1900 + year
	default:
		return 2000 + year
	}
}

// monthNumber is 0 for a word that is no month. The word must have three letters or more.
func monthNumber(word string) int {
	return monthsByName[string([]rune(word)[:3])]
}

func sinceMidnight(hour, minute, second string) time.Duration {
	return time.Duration(atoi(hour))*time.Hour +
		time.Duration(atoi(minute))*time.Minute +
		time.Duration(atoi(second))*time.Second
}

// parseStamp reads a date, and the time of day and the zone that may follow it.
func parseStamp(text string) (stamp, bool) {
	if len(text) < minStampLength || len(text) > maxStampLength {
		return stamp{}, false
	}
	text = strings.ToLower(text)
	if !startsWithDigit(text) {
		text = leadingWeekday.ReplaceAllString(text, "")
	}
	for _, spelling := range dateSpellings {
		match := spelling.pattern.FindStringSubmatch(text)
		if match == nil {
			continue
		}
		s := spelling.read(match)
		if !s.isPlausible() {
			return stamp{}, false
		}
		rest := strings.TrimLeft(text[len(match[0]):], " t,_")
		if rest == "" {
			return s, true
		}
		return s.withClock(rest)
	}
	return stamp{}, false
}

// isPlausible tells whether the numbers could be a date in some order.
func (s stamp) isPlausible() bool {
	smaller := min(s.first, s.second)
	larger := max(s.first, s.second)
	return s.year >= minYear && s.year <= maxYear && smaller >= 1 && smaller <= 12 && larger <= 31
}

// withClock is the stamp at another time of day. text is in lower case, and may end in a zone.
func (s stamp) withClock(text string) (stamp, bool) {
	match := clockPattern.FindStringSubmatch(text)
	if match == nil {
		return stamp{}, false
	}
	hour := match[1]
	minute := match[2]
	second := match[3]
	if atoi(minute) > 59 || atoi(second) > 59 {
		return stamp{}, false
	}

	const halfDay = 12 * time.Hour
	s.clock = sinceMidnight(hour, minute, second)
	s.hasClock = true
	switch match[4] {
	case "am":
		s.clock %= halfDay
	case "pm":
		s.clock = s.clock%halfDay + halfDay
	}

	zone := strings.Trim(match[5], "() ")
	if zone != "" {
		s.offsetSeconds, s.hasOffset = parseOffset(zone)
		if !s.hasOffset {
			return stamp{}, false
		}
	}
	// A file that counts a day's intervals goes on past 24:00 when the clocks go back.
	countsOn := s.clock <= longestDay && s.clock%shortestMeterStep == 0
	return s, s.clock <= oneDay || countsOn
}

// dateAndClockRange matches "21.01.2025 08:00-08:15". Stamps with an offset from UTC have ISO dates, or seconds.
var dateAndClockRange = regexp.MustCompile(`^(\d+[./]\d+[./]\d+,? \d\d?:\d\d)[-–](\d\d?:\d\d)$`)

// mayBeClockRange spares most stamps that slow pattern.
func mayBeClockRange(text string) bool {
	return strings.ContainsAny(text, "./") && strings.ContainsAny(text, "-–") && strings.Contains(text, " ")
}

// parseSpan reads one stamp, or two around a dash or a word for it.
func parseSpan(text string) (span, bool) {
	for _, dash := range []string{" - ", " – ", " to ", " bis "} {
		left, right, found := strings.Cut(text, dash)
		if found {
			return parseAroundDash(left, right)
		}
	}
	if mayBeClockRange(text) {
		sides := dateAndClockRange.FindStringSubmatch(text)
		if sides != nil {
			return parseAroundDash(sides[1], sides[2])
		}
	}
	from, ok := parseStamp(text)
	if ok {
		return span{from: from}, true
	}

	// Dates such as 15.01.2025-16.01.2025 need no spaces around their dash.
	left, right, _ := strings.Cut(text, "-")
	if len(left) != len(right) {
		return span{}, false
	}
	return parseAroundDash(left, right)
}

// parseAroundDash reads the two sides of a dash. The right one may be a time of day only.
func parseAroundDash(left, right string) (span, bool) {
	from, ok := parseStamp(left)
	if !ok {
		return span{}, false
	}
	until, ok := parseStamp(right)
	if ok {
		return span{from: from, until: until, hasEnd: true}, true
	}

	until, ok = from.withClock(strings.ToLower(right))
	if !ok {
		return span{}, false
	}
	leftIsDateOnly := from.clock == 0 && !strings.Contains(left, ":")
	if leftIsDateOnly {
		return span{from: until}, true // "2025-01-15 - 13:00" is one stamp
	}
	return sameDaySpan(from, until), true
}
