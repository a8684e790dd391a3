package mqtt

import (
	"math"
	"strconv"
	"strings"

	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
	"github.com/gridmoot/gridmoot/planner/device"
)

// These topics lack the building's prefix.
const (
	meterTopic      = "meter/power_w"
	anyLevelTopic   = "+" + levelSuffix
	statusTopic     = "status"
	validUntilTopic = "valid_until"

	levelSuffix = "/level"
	powerSuffix = "/setpoint_w"
)

// The payloads that are not numbers.
const (
	// auto is the set-point that hands a device back to its own controller.
	auto    = "auto"
	online  = "online"
	offline = "offline"
)

const (
	// controlDecimals gives a control that is in kW to a tenth of a watt.
	controlDecimals = 4
	// maxReading is beyond any building's watts, kWh or °C. A larger number is a sensor's fault.
	maxReading = 1e10
)

// topicSafe replaces the characters that have a meaning in a topic.
var topicSafe = strings.NewReplacer("/", "_", "+", "_", "#", "_")

func levelTopic(d planner.Device) string {
	return topicSafe.Replace(d.Name()) + levelSuffix
}

func powerTopic(d planner.Device) string {
	return topicSafe.Replace(d.Name()) + powerSuffix
}

func controlTopic(d planner.Device, control string) string {
	return topicSafe.Replace(d.Name()) + "/" + topicSafe.Replace(control) + "/setpoint"
}

// neededTopics are the readings without which the devices cannot be controlled. A vehicle's level is not among them,
// because the vehicle may be away.
func neededTopics(devices []planner.Device) []string {
	needed := []string{meterTopic}
	for _, d := range devices {
		_, hasSensor := d.(device.Sensed)
		if hasSensor && !isVehicle(d) {
			needed = append(needed, levelTopic(d))
		}
	}
	return needed
}

func isVehicle(d planner.Device) bool {
	switch d.(type) {
	case *device.EV, *device.TripEV:
		return true
	default:
		return false
	}
}

// parseReading takes a plain number, and neither NaN nor an infinity.
func parseReading(payload string) (value float64, ok bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(payload), 64)
	return value, err == nil && math.Abs(value) < maxReading
}

type message struct {
	topic   string
	payload string
}

// setpointMessages spells a column of a planner.Schedule, which holds each device's power and then the controls of the
// steered devices. A steered device gets only its controls. If setpoints is nil, every payload is auto.
func setpointMessages(devices []planner.Device, setpoints []float64) []message {
	var messages []message
	add := func(topic string, row int, spell func(float64) string) {
		payload := auto
		if setpoints != nil {
			payload = spell(setpoints[row])
		}
		messages = append(messages, message{topic: topic, payload: payload})
	}

	controlRow := len(devices)
	for powerRow, d := range devices {
		if steered, ok := d.(planner.Steered); ok {
			for _, control := range steered.Controls() {
				add(controlTopic(d, control), controlRow, spellControl)
				controlRow++
			}
		} else if takesPowerSetpoint(d) {
			add(powerTopic(d), powerRow, spellWatts)
		}
	}
	return messages
}

// takesPowerSetpoint leaves out fixed loads, meters, and those devices that are only terms or rules of the model.
func takesPowerSetpoint(d planner.Device) bool {
	_, isFixedLoad := d.(*device.Load)
	_, isMeter := d.(*device.Meter)
	return !isFixedLoad && !isMeter && device.IsPhysical(d)
}

func spellWatts(kW float64) string {
	return strconv.FormatInt(units.Watts(kW), 10)
}

func spellControl(value float64) string {
	return strconv.FormatFloat(value, 'f', controlDecimals, 64)
}
