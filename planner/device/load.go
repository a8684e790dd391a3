package device

import "github.com/gridmoot/gridmoot/planner"

// Load consumes a given power, whatever its set-point:
//
//	P = PowerKW·(1 + LoadError)
//
// LoadError is that of the planner.Conditions.
type Load struct {
	Label
	stateless
	PowerKW planner.Series
	// SightedKW, if not nil, is the power by the conditions' Sight. It stands for P.
	SightedKW Source
}

var _ hasGivenPower = (*Load)(nil)

// Plan implements planner.Device.
func (l *Load) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End; slot++ {
		m.Draw(slot, l.givenKW(slot, m.Forecast(slot)))
	}
}

// Step implements planner.Device.
func (l *Load) Step(_ planner.State, at planner.Moment, _ float64) planner.Outcome {
	return planner.Outcome{PowerKW: l.givenKW(at.Slot, at.Conditions)}
}

func (l *Load) givenKW(slot int, c planner.Conditions) float64 {
	if l.SightedKW != nil {
		return l.SightedKW(slot, c)
	}
	return l.PowerKW(slot) * (1 + c.LoadError)
}
