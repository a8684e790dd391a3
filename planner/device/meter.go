package device

import "github.com/gridmoot/gridmoot/planner"

// Meter stands for all that a grid meter has measured, whatever its set-point:
//
//	P = Import − Export
//
// Both can be positive in one slot, as when a cloud passes. The lesser of them is the
// outcome's TwoWayKW. Measured values meet no synthetic forecast errors.
type Meter struct {
	Label
	stateless
	// Import and Export are in kW, and never negative.
	Import, Export Source
}

var _ hasGivenPower = (*Meter)(nil)

// Plan implements planner.Device.
func (meter *Meter) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End; slot++ {
		m.Draw(slot, meter.givenKW(slot, m.Forecast(slot)))
	}
}

// Step implements planner.Device.
func (meter *Meter) Step(_ planner.State, at planner.Moment, _ float64) planner.Outcome {
	importKW := meter.Import(at.Slot, at.Conditions)
	exportKW := meter.Export(at.Slot, at.Conditions)
	return planner.Outcome{PowerKW: importKW - exportKW, TwoWayKW: min(importKW, exportKW)}
}

func (meter *Meter) givenKW(slot int, c planner.Conditions) float64 {
	return meter.Import(slot, c) - meter.Export(slot, c)
}

// IsMeasured tells whether a building is nothing but meters. Its power is then even within each slot.
func IsMeasured(b planner.Building) bool {
	for _, d := range b.Devices {
		if _, isMeter := d.(*Meter); !isMeter {
			return false
		}
	}
	return true
}

// IsRigid tells whether a building has nothing to decide, so that every plan for it is the same.
func IsRigid(b planner.Building) bool {
	for _, d := range b.Devices {
		switch d := d.(type) {
		case *Meter, *Load:
		case *Generator:
			if d.Curtailable || d.inverter != nil {
				return false
			}
		default:
			return false
		}
	}
	return true
}
