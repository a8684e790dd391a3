package agent

import "github.com/gridmoot/gridmoot/agent/internal/mesh"

// Tamper makes the agent, as collector, change the sum or the signal that it records.
func (a *Agent) Tamper(change func(round int, sum, signal *[]byte)) {
	a.tamper = func(c *closing) { change(c.round, &c.sum, &c.signal) }
}

// Omit makes the agent, as collector, never ask a member for its report.
func (a *Agent) Omit(member uint32) { a.omitted = member }

// Host is the agent's libp2p host.
func (a *Agent) Host() *mesh.Host { return a.host }

// SetHost makes the agent use another host.
func (a *Agent) SetHost(host *mesh.Host) { a.host = host }
