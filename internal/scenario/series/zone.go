package series

import (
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

// zoneInHeader finds the zone in a header such as "Time (CET/CEST)", or gives nil.
func zoneInHeader(header string) *time.Location {
	for _, word := range lowerCaseWords(header) {
		name, known := zonesByHeaderWord[word]
		if !known && (strings.HasPrefix(word, "utc") || strings.HasPrefix(word, "gmt")) {
			name = strings.ToUpper(word)
		}
		zone, ok := Zone(name)
		if ok {
			return zone
		}
	}
	return nil
}

// findZone sets the reader's zone: from the options, else from the file, else the home zone.
func (r *reader) findZone(spans []span) error {
	r.zone = r.layout.zone
	if r.options.Timezone != "" {
		zone, ok := Zone(r.options.Timezone)
		if !ok {
			return r.errorf(0,
				"unknown timezone %q; use one such as Europe/Zurich, UTC or +01:00", input.Clip(r.options.Timezone))
		}
		r.zone = zone
	}

	withoutOffset := slices.IndexFunc(spans, func(s span) bool { return !s.from.hasOffset })
	if withoutOffset < 0 {
		if r.zone == nil {
			r.zone = time.UTC
		}
		r.out.Zone = "given in each stamp"
		return nil
	}

	if r.zone == nil {
		line := r.data[withoutOffset].Line
		home := r.options.Home
		if home == "" {
			return r.errorf(line,
				"the stamps name no time zone; set timezone to one such as UTC, Europe/Zurich or +01:00")
		}
		r.zone, _ = Zone(home)
		r.warn(line,
			"the stamps name no time zone, so they are read as %s; set timezone to say so or to change it", home)
	}
	r.out.Zone = r.zone.String()
	return nil
}

// instantsIn lists when a zone's clocks show a wall time. That is never in the hour that
// they skip in spring, and twice in the hour that they repeat in autumn.
func instantsIn(zone *time.Location, wall time.Time) []time.Time {
	var found []time.Time
	// Near a clock change, the offset is either that of the day before or of the day after.
	for _, shift := range []time.Duration{-oneDay, oneDay} {
		_, offset := wall.Add(shift).In(zone).Zone()
		instant := atOffset(wall, offset)
		_, offsetThen := instant.In(zone).Zone()
		if offsetThen == offset && !slices.ContainsFunc(found, instant.Equal) {
			found = append(found, instant)
		}
	}
	return found
}

// atOffset is the instant at which a clock with that offset from UTC shows a wall time.
func atOffset(wall time.Time, offsetSeconds int) time.Time {
	return wall.Add(-time.Duration(offsetSeconds) * time.Second)
}
