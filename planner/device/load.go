package device

import "github.com/gridmoot/gridmoot/planner"

// Load consumes a given power.
type Load struct {
	Label
	stateless
	PowerKW planner.Series
}

func (l *Load) power(slot int, c planner.Conditions) float64 {
	return l.PowerKW(slot) * (1 + c.LoadError)
}

// Plan implements planner.Device.
func (l *Load) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End; slot++ {
		m.Draw(slot, l.power(slot, m.Forecast(slot)))
	}
}

// Step implements planner.Device.
func (l *Load) Step(_ planner.State, at planner.Moment, _ float64) planner.Outcome {
	return planner.Outcome{PowerKW: l.power(at.Slot, at.Conditions)}
}
