package device

import "github.com/gridmoot/gridmoot/planner"

// connectionUnitKW is the unit of a connection limit's aim. It is small, so that
// the limit comes before comfort.
const connectionUnitKW = 0.01

// ConnectionLimit is a [Term] that keeps the meter within two powers:
//
//	−ExportKW ≤ e ≤ ImportKW
//
// It is an aim, because a given load can pass it, but it comes before comfort.
type ConnectionLimit struct {
	Label
	metered
	ImportKW, ExportKW float64
}

// Plan implements planner.Device.
func (c *ConnectionLimit) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End; slot++ {
		c.Hold(m, m.Net(slot))
	}
}

// Hold keeps a power within the limit.
func (c *ConnectionLimit) Hold(m *planner.Model, net planner.Var) {
	m.Aim(net, -c.ExportKW, c.ImportKW, connectionUnitKW)
}

// Step implements planner.Device.
func (c *ConnectionLimit) Step(state planner.State, at planner.Moment, _ float64) planner.Outcome {
	return stepTerm(c, state, at)
}

func (c *ConnectionLimit) closeSlot(_ planner.State, _ planner.Moment, meanKW float64) planner.Outcome {
	var out planner.Outcome
	check := func(limit string, byKW float64) {
		if byKW >= noticeableKW {
			out.Misses = append(out.Misses, planner.Miss{Limit: limit, By: byKW, Unit: "kW"})
		}
	}

	check("import_kw", meanKW-c.ImportKW)
	check("export_kw", -meanKW-c.ExportKW)
	return out
}

// HeadroomKW is what a building's connection limits leave above its set-points. It
// is infinite if the building has none.
func HeadroomKW(devices []planner.Device, setpoints []float64) float64 {
	limitKW := inf
	netKW := 0.0
	for i, d := range devices {
		if limit, ok := d.(*ConnectionLimit); ok {
			limitKW = min(limitKW, limit.ImportKW)
		}
		netKW += setpoints[i]
	}
	return max(0, limitKW-netKW)
}
