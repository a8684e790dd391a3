package scenario

import (
	"fmt"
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

// decoder keeps the first fault, so that readers need not check each value.
// After a fault the values it gives are meaningless.
type decoder struct {
	path string
	err  error
}

// object is a mapping whose keys have been checked against a shape.
type object struct {
	*decoder
	node   *yaml.Node
	owner  string // what a message calls it
	shape  shape
	values map[string]*yaml.Node
}

func resolve(n *yaml.Node) *yaml.Node {
	for n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	return n
}

func (o object) failAt(n *yaml.Node, format string, args ...any) {
	if o.err != nil {
		return
	}
	cause := fmt.Sprintf(format, args...)
	if o.owner != "" {
		cause = o.owner + ": " + cause
	}
	o.err = &input.Error{File: o.path, Line: max(1, n.Line), Cause: cause}
}

func (o object) at(key string) *yaml.Node {
	if n := o.values[key]; n != nil {
		return n
	}
	return o.node
}

func (o object) fail(key, format string, args ...any) { o.failAt(o.at(key), format, args...) }

func (d *decoder) object(n *yaml.Node, owner string, s shape) object {
	o := object{decoder: d, node: resolve(n), owner: owner, shape: s, values: make(map[string]*yaml.Node, len(s))}
	o.gather(o.node)
	for _, f := range s {
		if f.required && !o.has(f.key) {
			o.failAt(o.node, "%s is missing", f.key)
		}
	}
	return o
}

// gather takes a mapping's own keys first, then those that it merges in.
func (o object) gather(n *yaml.Node) {
	if n.Kind != yaml.MappingNode {
		o.failAt(n, "expected keys such as %s, found %s", o.shape[0].key, describe(n))
		return
	}
	var merged []*yaml.Node
	for i := 0; i < len(n.Content) && o.err == nil; i += 2 {
		key, value := resolve(n.Content[i]), resolve(n.Content[i+1])
		switch {
		case key.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case key.Tag == "!!merge":
			merged = append(merged, value)
		case o.shape.find(key.Value) == nil:
			o.failAt(key, "unknown key %q; the nearest known key is %s", input.Clip(key.Value), input.Nearest(key.Value, o.shape.keys()))
		case value.Tag == "!!null":
			o.failAt(key, "%s has no value", key.Value)
		case !o.has(key.Value):
			o.values[key.Value] = value
		case n == o.node:
			o.failAt(key, "%s is given twice, first on line %d", key.Value, o.values[key.Value].Line)
		}
	}
	for _, m := range merged {
		o.gather(resolve(m))
	}
}

// peek finds a text before the shape is known.
func peek(n *yaml.Node, key string) string {
	n = resolve(n)
	found := ""
	for i := 0; n.Kind == yaml.MappingNode && i < len(n.Content); i += 2 {
		value := resolve(n.Content[i+1])
		switch {
		case n.Content[i].Value == key:
			return value.Value
		case n.Content[i].Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			for _, m := range slices.Backward(value.Content) {
				if text := peek(m, key); text != "" {
					found = text
				}
			}
		case n.Content[i].Tag == "!!merge":
			found = peek(value, key)
		}
	}
	return found
}

func describe(n *yaml.Node) string {
	switch n.Kind {
	case yaml.MappingNode:
		return "a mapping"
	case yaml.SequenceNode:
		return "a list"
	default:
		return strconv.Quote(input.Clip(n.Value))
	}
}

func (o object) has(key string) bool { return o.values[key] != nil }

func (o object) numberAt(n *yaml.Node, f *field) float64 {
	n = resolve(n)
	x, err := strconv.ParseFloat(strings.ReplaceAll(n.Value, "_", ""), 64)
	switch {
	case n.Kind != yaml.ScalarNode || err != nil || math.IsNaN(x) || math.IsInf(x, 0):
		o.failAt(n, "%s must be a number, not %s", f.key, describe(n))
	case f.kind == wholeKind && x != math.Trunc(x):
		o.failAt(n, "%s must be a whole number, not %s", f.key, describe(n))
	case !f.holds(x):
		o.failAt(n, "%s", f.complaint(x))
	default:
		return x
	}
	return 1
}

func (f *field) complaint(x float64) string {
	plain := func(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }
	switch {
	case x > f.hi:
		return fmt.Sprintf("%s must be at most %s, not %s", f.key, plain(f.hi), plain(x))
	case f.above:
		return fmt.Sprintf("%s must be above %s, not %s", f.key, plain(f.lo), plain(x))
	}
	return fmt.Sprintf("%s must be at least %s, not %s", f.key, plain(f.lo), plain(x))
}

func (o object) number(key string) float64 { return o.numberOr(key, o.shape.find(key).fallback) }

func (o object) numberOr(key string, fallback float64) float64 {
	if !o.has(key) {
		return fallback
	}
	return o.numberAt(o.values[key], o.shape.find(key))
}

func (o object) numbersAt(n *yaml.Node, f *field) []float64 {
	if n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		o.failAt(n, "%s must be a list of at least one number, not %s", f.key, describe(n))
		return []float64{1}
	}
	values := make([]float64, len(n.Content))
	for i, item := range n.Content {
		values[i] = o.numberAt(item, f)
	}
	return values
}

func (o object) numbers(key string) []float64 { return o.numbersAt(o.values[key], o.shape.find(key)) }

// row reads so many numbers, or gives zeros if the key is absent.
func (o object) row(key string, length int, per string) []float64 {
	if o.has(key) {
		if values := o.numbers(key); len(values) == length {
			return values
		}
		o.fail(key, "%s needs %d numbers, one for each %s", key, length, per)
	}
	return make([]float64, length)
}

func (o object) flag(key string) bool {
	text := strings.ToLower(o.text(key))
	if o.has(key) && !slices.Contains([]string{"true", "false", "yes", "no"}, text) {
		o.fail(key, "%s must be true or false, not %s", key, describe(o.at(key)))
	}
	return text == "true" || text == "yes"
}

func (o object) text(key string) string {
	n, choices := o.values[key], o.shape.find(key).choices
	switch {
	case n == nil:
		return ""
	case n.Kind != yaml.ScalarNode || strings.TrimSpace(n.Value) == "":
		o.failAt(n, "%s must be a text, not %s", key, describe(n))
	case choices != nil && !slices.Contains(choices, n.Value):
		o.failAt(n, "unknown %s %s; the nearest is %s, out of %s", key, describe(n), input.Nearest(n.Value, choices), strings.Join(choices, ", "))
	}
	return n.Value
}

func (o object) name() string {
	name := o.text("name")
	if len(name) > maxNameBytes || strings.ContainsFunc(name, unicode.IsControl) {
		o.fail("name", "a name has at most %d bytes and no control characters", maxNameBytes)
	}
	return name
}

var clockPattern = regexp.MustCompile(`^(\d\d?):([0-5]\d)(:00)?$`)

// ParseClock reads HH:MM.
func ParseClock(text string) (planner.Clock, bool) {
	parts := clockPattern.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	hour, _ := strconv.Atoi(parts[1])
	minute, _ := strconv.Atoi(parts[2])
	clock := planner.Clock(60*hour + minute)
	return min(clock, planner.Midnight), clock <= planner.Midnight
}

func (o object) clock(key string) planner.Clock {
	clock, ok := ParseClock(o.text(key))
	if !ok {
		o.fail(key, `%s must be a local time from "00:00" to "24:00", not %s`, key, describe(o.at(key)))
	}
	return clock
}

func (o object) duration(key string, fallback, least, most time.Duration) time.Duration {
	if !o.has(key) {
		return fallback
	}
	d, err := time.ParseDuration(strings.NewReplacer(" ", "", "min", "m").Replace(o.text(key)))
	if err != nil || d < least || d > most {
		o.fail(key, "%s must be a duration from %s to %s, such as 15m or 1h, not %s", key, short(least), short(most), describe(o.at(key)))
		return fallback
	}
	return d
}

func short(d time.Duration) string {
	return strings.Replace(strings.Replace(d.String(), "m0s", "m", 1), "h0m", "h", 1)
}

func (o object) child(key string) object {
	if !o.has(key) {
		return object{decoder: o.decoder, node: o.node, shape: o.shape.find(key).shape}
	}
	return o.object(o.values[key], strings.TrimPrefix(o.owner+", "+key, ", "), o.shape.find(key).shape)
}

// each reads a list of named objects. names holds those that are taken.
func (o object) each(key, noun string, most int, names map[string]bool, read func(item object)) {
	for _, n := range o.list(key, most) {
		owner := strings.TrimPrefix(fmt.Sprintf("%s, %s %q", o.owner, noun, input.Clip(peek(n, "name"))), ", ")
		item := o.object(n, owner, o.shape.find(key).shape)
		if names[item.name()] {
			item.fail("name", "the name is taken")
		}
		if names[item.name()] = true; o.err != nil {
			return
		}
		read(item)
	}
}

// refuse fails on any of the keys.
func (o object) refuse(why string, keys ...string) {
	for _, key := range keys {
		if o.has(key) {
			o.fail(key, "%s %s", key, why)
		}
	}
}

func (o object) list(key string, most int) []*yaml.Node {
	n := o.values[key]
	switch {
	case n == nil:
	case n.Kind != yaml.SequenceNode:
		o.failAt(n, "%s must be a list, not %s", key, describe(n))
	case len(n.Content) > most:
		o.failAt(n, "%s has %d entries, over the limit of %d", key, len(n.Content), most)
	default:
		return n.Content
	}
	return nil
}

// atMost checks the order of two values.
func (o object) atMost(lowKey string, low float64, highKey string, high float64) {
	if low > high {
		o.fail(lowKey, "%s (%g) is above %s (%g)", lowKey, low, highKey, high)
	}
}

// allAtMost checks those of the keys that are given.
func (o object) allAtMost(highKey string, high float64, keys ...string) {
	for _, key := range keys {
		o.atMost(key, o.numberOr(key, math.Inf(-1)), highKey, high)
	}
}

// onlyFor refuses the keys whose takers do not include a variety.
func (o object) onlyFor(variety, called string, takers map[string][]string) {
	for _, key := range o.shape.keys() {
		if takers[key] != nil && !slices.Contains(takers[key], variety) {
			o.refuse("does not apply to "+called, key)
		}
	}
}
