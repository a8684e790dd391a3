package mqtt

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/release"
	"github.com/gridmoot/gridmoot/planner"
)

// Home Assistant makes an entity of each retained message on PREFIX/COMPONENT/NODE/OBJECT/config, and says "online" on
// PREFIX/status when it has started.

// autoAsUnknown is a template. A sensor with a unit takes only numbers, and None, which makes its state "unknown".
const autoAsUnknown = "{{ value if value != '" + auto + "' else None }}"

// entity is a discovery message, with Home Assistant's keys.
type entity struct {
	Name       string       `json:"name"`
	UniqueID   string       `json:"unique_id"`
	StateTopic string       `json:"state_topic"`
	Device     entityDevice `json:"device"`
	Origin     entityOrigin `json:"origin"`

	DeviceClass string `json:"device_class,omitempty"`
	StateClass  string `json:"state_class,omitempty"`
	Unit        string `json:"unit_of_measurement,omitempty"`
	Template    string `json:"value_template,omitempty"`
	// A set-point becomes "unavailable" when the agent is offline, or has not repeated it for ExpireAfter seconds.
	AvailabilityTopic string `json:"availability_topic,omitempty"`
	ExpireAfter       int    `json:"expire_after,omitempty"`

	PayloadOn  string `json:"payload_on,omitempty"`
	PayloadOff string `json:"payload_off,omitempty"`
}

type entityDevice struct {
	Identifiers []string `json:"identifiers"`
	Name        string   `json:"name"`
}

type entityOrigin struct {
	Name    string `json:"name"`
	Version string `json:"sw_version"`
}

// discoveryMessages announce the agent's status and each of its set-points.
func discoveryMessages(broker Broker, building planner.Building) []message {
	if broker.Discovery == "" {
		return nil
	}

	status := newEntity(broker, building, statusTopic, "Agent")
	status.DeviceClass = "connectivity"
	status.PayloadOn = online
	status.PayloadOff = offline
	messages := []message{status.message(broker, "binary_sensor")}

	for _, setpoint := range setpointMessages(building.Devices, nil) {
		parts := strings.Split(setpoint.topic, "/")
		name := strings.Join(parts[:len(parts)-1], " ") + " setpoint"

		sensor := newEntity(broker, building, setpoint.topic, name)
		sensor.StateClass = "measurement"
		sensor.Template = autoAsUnknown
		sensor.AvailabilityTopic = broker.fullTopic(statusTopic)
		sensor.ExpireAfter = int(orderLife.Seconds())
		if strings.HasSuffix(setpoint.topic, powerSuffix) {
			sensor.DeviceClass = "power"
			sensor.Unit = "W"
		}
		messages = append(messages, sensor.message(broker, "sensor"))
	}
	return messages
}

func newEntity(broker Broker, building planner.Building, topic, name string) entity {
	// An ID may hold only letters, digits, _ and -, and a device's name may hold anything.
	const idBytes = 6
	hash := sha256.Sum256([]byte(topic))
	return entity{
		Name:       name,
		UniqueID:   fmt.Sprintf("%s_%x", broker.id(), hash[:idBytes]),
		StateTopic: broker.fullTopic(topic),
		Device:     entityDevice{Identifiers: []string{broker.id()}, Name: "Gridmoot " + building.Name},
		Origin:     entityOrigin{Name: "Gridmoot", Version: release.Version()},
	}
}

func (e entity) message(broker Broker, component string) message {
	payload, _ := json.Marshal(e) // it holds only texts and a whole number
	return message{
		topic:   strings.Join([]string{broker.Discovery, component, e.UniqueID, "config"}, "/"),
		payload: string(payload),
	}
}

// birthTopic is where Home Assistant says that it has started.
func (b Broker) birthTopic() string {
	return b.Discovery + "/status"
}
