package agent

// Tamper makes the agent, as collector, change the sum or the signal that it records.
func (a *Agent) Tamper(change func(round int, sum, signal *[]byte)) {
	a.tamper = func(c *closing) { change(c.round, &c.sum, &c.signal) }
}

// Omit makes the agent, as collector, never ask a member for its report.
func (a *Agent) Omit(member uint32) { a.omitted = member }
