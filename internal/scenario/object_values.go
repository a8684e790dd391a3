package scenario

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// placeholder stands for a faulty number. A reader can go on dividing by it.
const placeholder = 1

// number is a key's value, or the default that its field declares.
func (o object) number(key string) float64 {
	return o.numberOr(key, o.shape.find(key).fallback)
}

func (o object) numberOr(key string, fallback float64) float64 {
	if !o.has(key) {
		return fallback
	}
	return o.numberAt(o.values[key], o.shape.find(key))
}

// optionalNumber is nil if the key is absent.
func (o object) optionalNumber(key string) *float64 {
	if !o.has(key) {
		return nil
	}
	return new(o.number(key))
}

// numberAt reads a node as a number that a field allows.
func (o object) numberAt(n *yaml.Node, f *field) float64 {
	n = resolve(n)
	x, err := strconv.ParseFloat(strings.ReplaceAll(n.Value, "_", ""), 64)
	isFinite := err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
	switch {
	case n.Kind != yaml.ScalarNode || !isFinite:
		o.failAt(n, "%s must be a number, not %s", f.key, describe(n))
	case f.kind == wholeKind && x != math.Trunc(x):
		o.failAt(n, "%s must be a whole number, not %s", f.key, describe(n))
	case !f.allowed.holds(x):
		o.failAt(n, "%s", f.outOfRange(x))
	default:
		return x
	}
	return placeholder
}

// numbers reads the list under a key that is present. It gives at least one number.
func (o object) numbers(key string) []float64 {
	return o.numbersAt(o.values[key], o.shape.find(key))
}

func (o object) numbersAt(n *yaml.Node, f *field) []float64 {
	if n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		o.failAt(n, "%s must be a list of at least one number, not %s", f.key, describe(n))
		return []float64{placeholder}
	}
	values := make([]float64, len(n.Content))
	for i, item := range n.Content {
		values[i] = o.numberAt(item, f)
	}
	return values
}

// text is empty if the key is absent.
func (o object) text(key string) string {
	n := o.values[key]
	if n == nil {
		return ""
	}
	choices := o.shape.find(key).choices
	switch {
	case n.Kind != yaml.ScalarNode || strings.TrimSpace(n.Value) == "":
		o.failAt(n, "%s must be a text, not %s", key, describe(n))
	case choices != nil && !slices.Contains(choices, n.Value):
		o.failAt(n, "unknown %s %s; the nearest is %s, out of %s",
			key, describe(n), input.Nearest(n.Value, choices), strings.Join(choices, ", "))
	}
	return n.Value
}

func (o object) name() string {
	name := o.text("name")
	if name != "" && !IsName(name) {
		o.failKey("name", "a name has at most %d bytes and no control characters", maxNameBytes)
	}
	return name
}

// IsName tells whether a member or a device can have a name.
func IsName(name string) bool {
	return strings.TrimSpace(name) != "" && len(name) <= maxNameBytes && !strings.ContainsFunc(name, unicode.IsControl)
}

// flag is false if the key is absent.
func (o object) flag(key string) bool {
	if !o.has(key) {
		return false
	}
	switch strings.ToLower(o.text(key)) {
	case "true", "yes":
		return true
	case "false", "no":
		return false
	default:
		o.failKey(key, "%s must be true or false, not %s", key, describe(o.nodeOf(key)))
		return false
	}
}

// clockPattern matches a time of day. Its first groups are the hour and the minute.
var clockPattern = regexp.MustCompile(`^(\d\d?):([0-5]\d)(:00)?$`)

// ParseClock reads HH:MM, from 00:00 to 24:00.
func ParseClock(text string) (planner.Clock, bool) {
	match := clockPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	hour, _ := strconv.Atoi(match[1])
	minute, _ := strconv.Atoi(match[2])
	clock := planner.Clock(60*hour + minute)
	return min(clock, planner.Midnight), clock <= planner.Midnight
}

func (o object) clock(key string) planner.Clock {
	clock, ok := ParseClock(o.text(key))
	if !ok {
		o.failKey(key, `%s must be a local time from "00:00" to "24:00", not %s`, key, describe(o.nodeOf(key)))
	}
	return clock
}

func (o object) clockOr(key string, fallback planner.Clock) planner.Clock {
	if !o.has(key) {
		return fallback
	}
	return o.clock(key)
}

// durationRange is the values that a duration may have, and its default.
type durationRange struct {
	shortest time.Duration
	longest  time.Duration
	fallback time.Duration
}

// goDuration respells "15 min" as time.ParseDuration wants it.
var goDuration = strings.NewReplacer(" ", "", "min", "m")

func (o object) duration(key string, allowed durationRange) time.Duration {
	if !o.has(key) {
		return allowed.fallback
	}
	d, err := time.ParseDuration(goDuration.Replace(o.text(key)))
	if err != nil || d < allowed.shortest || d > allowed.longest {
		o.failKey(key, "%s must be a duration from %s to %s, such as 15m or 1h, not %s",
			key, FormatDuration(allowed.shortest), FormatDuration(allowed.longest), describe(o.nodeOf(key)))
		return allowed.fallback
	}
	return d
}

// FormatDuration writes 1h0m0s as 1h.
func FormatDuration(d time.Duration) string {
	text := strings.Replace(d.String(), "m0s", "m", 1)
	return strings.Replace(text, "h0m", "h", 1)
}
