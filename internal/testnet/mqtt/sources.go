package mqtt

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/gridmoot/gridmoot/internal/support/input"
	"github.com/gridmoot/gridmoot/planner"
)

// maxPayloadBytes is far beyond any meter's message, and bounds the work on a mistaken topic.
const maxPayloadBytes = 64 << 10

// Source says where a device publishes a reading by itself.
type Source struct {
	// Topic is a full one, with no prefix added. If it is empty, it is the reading's own.
	Topic string `json:"topic,omitempty"`
	// Path finds the number in a JSON payload, such as ENERGY.Power. If it is empty, the payload is a plain number.
	Path string `json:"path,omitempty"`
	// Scale multiplies the number. 0 stands for 1.
	Scale float64 `json:"scale,omitempty"`
}

// read takes the reading out of a payload.
func (s Source) read(payload string) (float64, error) {
	if len(payload) > maxPayloadBytes {
		return 0, fmt.Errorf("it is longer than %d bytes", maxPayloadBytes)
	}
	isJSON := gjson.Valid(payload) && gjson.Parse(payload).Type == gjson.JSON

	text := payload
	switch {
	case s.Path == "" && isJSON:
		return 0, errors.New("it is JSON: give the number's path under mqtt_readings in settings.json")
	case s.Path != "" && !isJSON:
		return 0, fmt.Errorf("it is not JSON, so it has no %s", s.Path)
	case s.Path != "":
		found := gjson.Get(payload, s.Path)
		if !found.Exists() {
			return 0, fmt.Errorf("it has nothing at the path %s", s.Path)
		}
		// Some devices put their numbers in quotes.
		text = found.String()
	}

	value, isNumber := parseReading(text)
	value *= cmp.Or(s.Scale, 1)
	if !isNumber || math.Abs(value) >= maxReading {
		return 0, fmt.Errorf("%q is not a number that a sensor could show", input.Clip(text))
	}
	return value, nil
}

// sources has the source of each of a building's readings, by the reading's own topic.
type sources map[string]Source

// newSources completes the broker's, so that each has a topic.
func newSources(broker Broker, devices []planner.Device) (sources, error) {
	all := sources{meterTopic: {}}
	for _, d := range devices {
		all[levelTopic(d)] = Source{}
	}

	for _, reading := range slices.Sorted(maps.Keys(broker.Sources)) {
		source := broker.Sources[reading]
		if _, isKnown := all[reading]; !isKnown {
			return nil, input.Errorf("", 0, "mqtt_readings has %q, which this building lacks; the nearest is %s",
				input.Clip(reading), input.Nearest(reading, slices.Sorted(maps.Keys(all))))
		}
		if source.Topic != "" && !isPlainTopic(source.Topic) {
			return nil, input.Errorf("", 0, "in mqtt_readings, the topic of %s must have no + or #", reading)
		}
		all[reading] = source
	}

	for reading, source := range all {
		source.Topic = cmp.Or(source.Topic, broker.fullTopic(reading))
		all[reading] = source
	}
	return all, nil
}

// subscriptions also cover the level of any device, so that a misspelt name is noticed.
func (s sources) subscriptions(broker Broker) []string {
	topics := []string{broker.fullTopic(anyLevelTopic)}
	for reading, source := range s {
		isCovered := strings.HasSuffix(reading, levelSuffix) && source.Topic == broker.fullTopic(reading)
		if !isCovered && !slices.Contains(topics, source.Topic) {
			topics = append(topics, source.Topic)
		}
	}
	return topics
}

// readAll gives the readings in a message, as one can hold several. The error names those that it should hold and
// does not.
func (s sources) readAll(m message) (map[string]float64, error) {
	values := map[string]float64{}
	var failures error
	for _, reading := range slices.Sorted(maps.Keys(s)) {
		if s[reading].Topic != m.topic {
			continue
		}
		value, err := s[reading].read(m.payload)
		if err == nil {
			values[reading] = value
		}
		failures = errors.Join(failures, err)
	}

	if len(values) == 0 && failures == nil {
		return nil, errUnknownTopic
	}
	return values, failures
}

var errUnknownTopic = errors.New("the building has no reading that comes on this topic")
