// Package mqtt is a real building behind an MQTT broker, for an agent to run. docs/mqtt.md gives the topics.
//
// The building publishes its meter and its devices' levels, and the [Bridge] publishes set-points. The safe state is
// the set-point "auto", which hands a device back to its own controller. It is sent as soon as a reading that control
// needs is stale, and when the bridge closes.
//
//	bridge.go      agent.Site, and the watch for stale readings
//	broker.go      the connection
//	topics.go      which topics a building has, and how their payloads are spelled
//	readings.go    the latest readings, and the meter's mean over a slot
//	estimate.go    the states that are not measured, from the member's model
package mqtt
