package series

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// stamp is a time as it is written, before its zone and date order are known.
type stamp struct {
	year, first, second int // first and second are month and day in some order
	order               dateOrder
	clock               time.Duration
	offset              int // seconds east of UTC, if hasOffset
	hasOffset           bool
}

type dateOrder int8

const (
	unknownOrder dateOrder = iota
	dayFirst
	monthFirst
)

var (
	yearFirst    = regexp.MustCompile(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)`)
	compactDate  = regexp.MustCompile(`^((?:19|20)\d\d)(\d\d)(\d\d)(?:[:t ]?(\d\d)(\d\d)(\d\d)?)?(z?)$`)
	yearLast     = regexp.MustCompile(`^(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d{4}|\d\d)(?:$|[ t,])`)
	dayThenName  = regexp.MustCompile(`^(\d\d?)[-. ]+(\pL{3,9})[-., ]+(\d{4}|\d\d)\b`)
	nameThenDay  = regexp.MustCompile(`^(\pL{3,9})\.? (\d\d?),? (\d{4})\b`)
	clockPattern = regexp.MustCompile(`^(\d\d?)[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)? ?(am|pm|uhr)? ?(.*)$`)
	offsetText   = regexp.MustCompile(`^(?:utc|gmt)? ?([-+])(\d\d?):?(\d\d)?$`)
	unixTime     = regexp.MustCompile(`^(1\d{9})(?:000)?$`)
)

var monthNames = map[string]int{
	"jan": 1, "feb": 2, "mar": 3, "mär": 3, "mrz": 3, "apr": 4, "may": 5, "mai": 5, "jun": 6, "jul": 7,
	"aug": 8, "sep": 9, "oct": 10, "okt": 10, "nov": 11, "dec": 12, "dez": 12,
}

var zoneMarks = map[string]int{
	"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // an absent group is 0
	return n
}

func fullYear(digits string) int {
	if len(digits) == 2 {
		return 1970 + (number(digits)+30)%100
	}
	return number(digits)
}

func monthNumber(name string) int { return monthNames[string([]rune(name)[:3])] }

func parseStamp(text string) (s stamp, ok bool) {
	if len(text) < 6 || len(text) > 64 {
		return s, false
	}
	text = strings.ToLower(text)
	s.order = monthFirst
	var m []string
	match := func(pattern *regexp.Regexp) bool { m = pattern.FindStringSubmatch(text); return m != nil }
	switch {
	case match(yearFirst):
		s.year, s.first, s.second = number(m[1]), number(m[2]), number(m[3])
	case match(yearLast):
		s.year, s.first, s.second, s.order = fullYear(m[4]), number(m[1]), number(m[3]), unknownOrder
		if m[2] == "." {
			s.order = dayFirst
		}
	case match(compactDate):
		s.year, s.first, s.second, s.hasOffset = number(m[1]), number(m[2]), number(m[3]), m[7] != ""
		s.clock = clockTime(m[4], m[5], m[6])
	case match(dayThenName):
		s.year, s.first, s.second = fullYear(m[3]), monthNumber(m[2]), number(m[1])
	case match(nameThenDay):
		s.year, s.first, s.second = number(m[3]), monthNumber(m[1]), number(m[2])
	case match(unixTime):
		t := time.Unix(int64(number(m[1])), 0).UTC()
		s.year, s.first, s.second, s.hasOffset = t.Year(), int(t.Month()), t.Day(), true
		s.clock = t.Sub(t.Truncate(24 * time.Hour))
	default:
		return s, false
	}
	if rest := strings.TrimLeft(text[len(m[0]):], " t,_"); rest != "" && !s.readClock(rest) {
		return s, false
	}
	return s, s.year >= 1900 && s.year <= 2200 && min(s.first, s.second) >= 1 && min(s.first, s.second) <= 12 && max(s.first, s.second) <= 31
}

func clockTime(hour, minute, second string) time.Duration {
	return time.Duration(number(hour)*3600+number(minute)*60+number(second)) * time.Second
}

// readClock reads a time of day and the zone mark after it.
func (s *stamp) readClock(text string) bool {
	m := clockPattern.FindStringSubmatch(text)
	if m == nil || number(m[2]) > 59 || number(m[3]) > 59 {
		return false
	}
	s.clock = clockTime(m[1], m[2], m[3])
	if m[4] == "am" || m[4] == "pm" {
		s.clock %= 12 * time.Hour
		if m[4] == "pm" {
			s.clock += 12 * time.Hour
		}
	}
	if mark := strings.Trim(m[5], "() "); mark != "" {
		if s.offset, s.hasOffset = parseOffset(mark); !s.hasOffset {
			return false
		}
	}
	return s.clock <= 24*time.Hour
}

func parseOffset(mark string) (seconds int, ok bool) {
	if hours, known := zoneMarks[mark]; known {
		return hours * 3600, true
	}
	m := offsetText.FindStringSubmatch(mark)
	if m == nil || number(m[2]) > 14 {
		return 0, false
	}
	return number(m[1]+"1") * (number(m[2])*3600 + number(m[3])*60), true
}

// parseSpan reads one stamp, or two around a dash. The second may be a clock only.
func parseSpan(text string) (from, until stamp, hasEnd, ok bool) {
	for _, dash := range []string{" - ", " – "} {
		left, right, found := strings.Cut(text, dash)
		if !found {
			continue
		}
		if from, ok = parseStamp(left); !ok {
			return from, until, false, false
		}
		if until, ok = parseStamp(right); ok {
			return from, until, true, true
		}
		if until = from; until.readClock(strings.ToLower(right)) {
			if from.clock == 0 && !strings.Contains(left, ":") {
				return until, stamp{}, false, true // "date - clock" is one stamp
			}
			if until.clock == 0 {
				until.clock = 24 * time.Hour
			}
			return from, until, true, true
		}
		return from, until, false, false
	}
	from, ok = parseStamp(text)
	return from, until, false, ok
}

// wall is the stamp's clock reading, carried in UTC.
func (s stamp) wall(order dateOrder) (time.Time, bool) {
	month, day := s.first, s.second
	if s.order == dayFirst || s.order == unknownOrder && order == dayFirst {
		month, day = day, month
	}
	date := time.Date(s.year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date.Add(s.clock), int(date.Month()) == month && date.Year() == s.year
}

// instants lists when a zone's clocks show wall: never, once or twice.
func instants(wall time.Time, zone *time.Location) []time.Time {
	var found []time.Time
	for _, probe := range []time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(probe).In(zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second)
		if _, actual := t.In(zone).Zone(); actual == offset && (found == nil || !found[0].Equal(t)) {
			found = append(found, t)
		}
	}
	return found
}

// Zone reads an IANA zone name, or a fixed offset such as "+01:00" or "UTC+1".
func Zone(name string) (*time.Location, bool) {
	if name != "" && name != "Local" {
		if zone, err := time.LoadLocation(name); err == nil {
			return zone, true
		}
	}
	offset, ok := parseOffset(strings.ToLower(name))
	return time.FixedZone(name, offset), ok
}
