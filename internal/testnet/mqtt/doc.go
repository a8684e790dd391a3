// Package mqtt is a real building behind an MQTT broker, for an agent to run. docs/mqtt.md gives the topics.
//
// The building publishes its meter and its devices' levels, and the [Bridge] publishes set-points. The safe state is
// the set-point "auto", which hands a device back to its own controller. It holds whenever no other is valid.
//
//	bridge.go        agent.Site
//	orders.go        the set-points, and when they end
//	broker.go        the settings, and one attempt to connect; connection.go keeps the link up
//	topics.go        which topics a building has, and how their payloads are spelled
//	sources.go       readings on other topics, and in JSON
//	readings.go      the latest readings, and the meter's mean over a slot
//	estimate.go      the states that are not measured, from the member's model
//	discovery.go     the entities for Home Assistant
//	probe.go         listening for readings without an agent
package mqtt
