package testkit

import (
	"fmt"
	"os/exec"
	"testing"
)

// Mosquitto is a real MQTT broker on loopback, which runs until its test ends.
type Mosquitto struct {
	URL  string
	Port int

	t       testing.TB
	config  string
	process *exec.Cmd
}

// StartMosquitto starts a broker that lets anybody in, or nobody.
func StartMosquitto(t testing.TB, isOpen bool) *Mosquitto {
	t.Helper()
	port := FreePort(t)
	config := Write(t, "mosquitto.conf", fmt.Sprintf("listener %d 127.0.0.1\nallow_anonymous %v\n", port, isOpen))
	m := &Mosquitto{URL: "tcp://" + loopback(port), Port: port, t: t, config: config}
	m.Start()
	return m
}

// Start starts the broker again after Kill.
func (m *Mosquitto) Start() {
	m.t.Helper()
	m.process = exec.CommandContext(m.t.Context(), Tool(m.t, "mosquitto"), "-c", m.config)
	Start(m.t, m.process, m.Port)
}

// Kill ends the broker at once. It forgets its retained messages.
func (m *Mosquitto) Kill() {
	OK(m.process.Process.Kill())
	_ = m.process.Wait() // the error only says that it was killed
}
