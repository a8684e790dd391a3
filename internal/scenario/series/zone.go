package series

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/gridmoot/gridmoot/internal/support/input"
)

const (
	secondsPerHour = 3600

	// The offsets from UTC that some place on Earth has.
	minOffsetHours = -12
	maxOffsetHours = 14

	centralEurope = "Europe/Berlin"
)

// offsetHoursByAbbreviation is for the zone at the end of one stamp.
var offsetHoursByAbbreviation = map[string]int{
	"z": 0, "utc": 0, "gmt": 0, "wet": 0,
	"west": 1, "bst": 1, "cet": 1, "mez": 1,
	"cest": 2, "mesz": 2, "eet": 2,
	"eest": 3,
}

// zonesByHeaderWord is for the zone of a whole column. There, CET includes summer time.
var zonesByHeaderWord = map[string]string{
	"cet":      centralEurope,
	"cet/cest": centralEurope,
	"mez":      centralEurope,
	"mez/mesz": centralEurope,
	"eet/eest": "Europe/Helsinki",
	"wet/west": "Europe/Lisbon",
	"gmt":      "UTC",
}

// offsetPattern matches +01:00 or utc+1. Its groups are the sign, the hours and the minutes.
var offsetPattern = regexp.MustCompile(`^(?:utc|gmt)? ?([-+])(\d\d?):?(\d\d)?$`)

// Zone reads an IANA zone name, or a fixed offset such as "+01:00" or "UTC+1".
func Zone(name string) (*time.Location, bool) {
	// LoadLocation would take "" for UTC, and "Local" for the computer's own zone.
	if name != "" && name != "Local" {
		zone, err := time.LoadLocation(name)
		if err == nil {
			return zone, true
		}
	}
	seconds, ok := parseOffset(strings.ToLower(name))
	return time.FixedZone(name, seconds), ok
}

// parseOffset reads an offset from UTC, or a zone's abbreviation, in lower case.
func parseOffset(text string) (seconds int, ok bool) {
	if hours, known := offsetHoursByAbbreviation[text]; known {
		return hours * secondsPerHour, true
	}
	match := offsetPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	hours := atoi(match[2])
	minutes := atoi(match[3])
	if hours > maxOffsetHours {
		return 0, false
	}
	seconds = hours*secondsPerHour + minutes*60
	if match[1] == "-" {
		seconds = -seconds
	}
	return seconds, true
}

// fixedZone is a zone with a name such as UTC+01:00.
func fixedZone(offsetSeconds int) *time.Location {
	unnamed := time.FixedZone("", offsetSeconds)
	name := time.Time{}.In(unnamed).Format("UTC-07:00")
	return time.FixedZone(name, offsetSeconds)
}

// zoneOfHours reads a cell with the hours from UTC, such as -6.0. It gives nil for anything else.
func zoneOfHours(cell string) *time.Location {
	hours, ok := ParseNumber(withDecimalPoint(cell), pointMark)
	if !ok || hours < minOffsetHours || hours > maxOffsetHours {
		return nil
	}
	return fixedZone(int(hours * secondsPerHour))
}

// zoneInHeader finds the zone in a header such as "Time (CET/CEST)" or "HourUTC", or gives nil.
func zoneInHeader(header string) *time.Location {
	for _, word := range lowerCaseWords(splitAtCapitals(header)) {
		name, known := zonesByHeaderWord[word]
		if !known && (strings.HasPrefix(word, "utc") || strings.HasPrefix(word, "gmt")) {
			name = strings.ToUpper(word)
		}
		if name == "" && strings.HasSuffix(word, "utc") {
			name = "UTC"
		}
		zone, ok := Zone(name)
		if ok {
			return zone
		}
	}
	return nil
}

// findZone sets a timing's zone: from the options, else from the file, else the home zone.
func (t *table) findZone(o Options, found *timing) error {
	found.zone = t.layout.zone
	if o.Timezone != "" {
		zone, ok := Zone(o.Timezone)
		if !ok {
			return t.errorf(0,
				"unknown timezone %q; use one such as Europe/Zurich, UTC or +01:00", input.Clip(o.Timezone))
		}
		if !t.layout.zoneIsFixed {
			found.zone = zone
		}
	}

	withoutOffset := slices.IndexFunc(t.spans, func(s span) bool { return !s.from.hasOffset })
	if withoutOffset < 0 {
		found.zone = cmp.Or(found.zone, time.UTC)
		found.zoneName = "given in each stamp"
		return nil
	}

	line := t.data[withoutOffset].Line
	if found.zone == nil && o.Home == "" {
		return t.errorf(line, "the stamps name no time zone; set timezone to one such as UTC, Europe/Zurich or +01:00")
	}
	if found.zone == nil {
		found.zone, _ = Zone(o.Home)
		if !o.forMeter {
			found.doubts.addf(line,
				"the stamps name no time zone, so they are read as %s; set timezone to say so or to change it", o.Home)
		}
	}
	if t.layout.zone != nil && zonesDiffer(t.layout.zone, found.zone, t.spans[withoutOffset].from.year) {
		found.doubts.addf(line, "the file says %s, and timezone says %s, which is used", t.layout.zone, found.zone)
	}
	if t.layout.isNotLocal && found.zone.String() != "UTC" {
		found.doubts.addf(line, "the stamps are read as %s, though they differ from the local time beside them; "+
			"set timezone to UTC if they are in that", found.zone)
	}
	found.zoneName = found.zone.String()
	return nil
}

// zonesDiffer compares two zones in the winter and the summer of a year.
func zonesDiffer(a, b *time.Location, year int) bool {
	return slices.ContainsFunc([]time.Month{time.January, time.July}, func(month time.Month) bool {
		return !time.Date(year, month, 1, 0, 0, 0, 0, a).Equal(time.Date(year, month, 1, 0, 0, 0, 0, b))
	})
}
