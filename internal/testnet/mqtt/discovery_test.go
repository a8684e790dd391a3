package mqtt

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/gridmoot/gridmoot/internal/support/testkit"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

func TestEntitiesAreAnnouncedAndAgainWhenHomeAssistantStarts(t *testing.T) {
	url := startMosquitto(t)
	h := connectHouse(t, url)
	newLoggedBridge(t, Broker{URL: url, Discovery: "homeassistant"})
	h.expect(t, "h/status online")
	h.expect(t, allAuto...)

	// Home Assistant comes later, and finds the retained messages.
	configs := h.subscribe("homeassistant/+/+/config")
	byTopic := map[string]map[string]any{}
	for range 3 {
		var config map[string]any
		testkit.OK(json.Unmarshal([]byte(<-configs), &config))
		byTopic[config["state_topic"].(string)] = config
	}
	for key, want := range map[string]any{
		"name":                "store setpoint",
		"device_class":        "power",
		"unit_of_measurement": "W",
		"availability_topic":  "h/status",
		"expire_after":        90.0,
	} {
		if byTopic["h/store/setpoint_w"][key] != want {
			t.Errorf("the set-point's %s is %v, want %v", key, byTopic["h/store/setpoint_w"][key], want)
		}
	}
	if byTopic["h/status"]["payload_on"] != online || byTopic["h/zone/fan/setpoint"]["name"] != "zone fan setpoint" {
		t.Errorf("the entities are %v", byTopic)
	}

	h.publish("homeassistant/status", online)
	h.expect(t, allAuto...)
}

func TestDiscoveryTopicsAreValidAndDistinctForAnyName(t *testing.T) {
	building := planner.Building{Name: `"Müller"`, Devices: []planner.Device{
		&device.Battery{Label: "a b"}, &device.Battery{Label: "a_b"}, &device.Battery{Label: "{{ ü }}/#"},
	}}
	valid := regexp.MustCompile(`^homeassistant/(binary_)?sensor/[a-zA-Z0-9_-]+/config$`)

	topics := map[string]bool{}
	for _, prefix := range []string{"one", "two"} {
		for _, m := range discoveryMessages(Broker{Prefix: prefix, Discovery: "homeassistant"}, building) {
			if !valid.MatchString(m.topic) || !json.Valid([]byte(m.payload)) {
				t.Errorf("the message on %s is not valid: %s", m.topic, m.payload)
			}
			topics[m.topic] = true
		}
	}
	if len(topics) != 8 {
		t.Errorf("two buildings have %d topics, want 4 each", len(topics))
	}
	if discoveryMessages(Broker{Prefix: "one"}, building) != nil {
		t.Error("entities are announced with no discovery prefix")
	}
}

// Home Assistant names an entity after its device and itself.
func TestManualsExampleUsesAnEntityThatIsAnnounced(t *testing.T) {
	page := string(testkit.Must(os.ReadFile(testkit.Root("docs", "mqtt.md"))))
	example := regexp.MustCompile("(?s)```yaml\n(automation:.*?)```").FindStringSubmatch(page)[1]
	var parsed struct {
		Automation []struct{ Alias, Mode string }
	}
	testkit.OK(yaml.Unmarshal([]byte(example), &parsed))
	if len(parsed.Automation) != 2 || parsed.Automation[1].Mode != "queued" {
		t.Errorf("the automations are %+v; the one for set-points must drop no trigger", parsed.Automation)
	}

	building := planner.Building{Name: "house1", Devices: []planner.Device{&device.Battery{Label: "tank"}}}
	var tank entity
	messages := discoveryMessages(Broker{Prefix: "gridmoot/house1", Discovery: "homeassistant"}, building)
	testkit.OK(json.Unmarshal([]byte(messages[1].payload), &tank))
	id := "sensor." + strings.ReplaceAll(strings.ToLower(tank.Device.Name+" "+tank.Name), " ", "_")
	if !strings.Contains(example, "entity_id: "+id) {
		t.Errorf("the example does not use %s", id)
	}
}
