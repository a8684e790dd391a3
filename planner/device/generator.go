package device

import (
	"math"

	"github.com/gridmoot/gridmoot/planner"
)

// Source is the power in kW that a generator could deliver.
type Source func(slot int, c planner.Conditions) float64

// Generator delivers all that its source gives or, if curtailable, any part.
type Generator struct {
	Label
	stateless
	Available   Source
	Curtailable bool
}

// Plan implements planner.Device.
func (g *Generator) Plan(m *planner.Model, _ planner.State) {
	for slot := m.First; slot < m.End; slot++ {
		available := g.Available(slot, m.Forecast(slot))
		if g.Curtailable && available > 0 {
			m.Draw(slot, 0, m.Decide(slot, 0, available).Times(-1))
		} else {
			m.Draw(slot, -available)
		}
	}
}

// Step implements planner.Device.
func (g *Generator) Step(_ planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	power := -g.Available(at.Slot, at.Conditions)
	if g.Curtailable && power < 0 {
		power = clamp(setpointKW, power, 0)
	}
	return planner.Outcome{PowerKW: power}
}

// PV is a photovoltaic array, thesis equation (6.15).
type PV struct {
	PeakKW float64
	// The sensitivities of current and voltage to the cells' temperature, per K.
	CurrentPerK, VoltagePerK float64
	// NOCT is the cells' temperature in °C at 800 W/m² and 20 °C air.
	NOCT float64
}

// Power is a Source.
func (pv PV) Power(_ int, c planner.Conditions) float64 {
	sun := max(0, c.IrradianceWM2)
	aboveStandard := c.TemperatureC + (pv.NOCT-20)*sun/800 - 25
	return max(0, pv.PeakKW*sun/1000*(1+pv.CurrentPerK*aboveStandard)*(1+pv.VoltagePerK*aboveStandard))
}

// Turbine is a wind turbine whose power grows with the cube of the wind speed.
type Turbine struct {
	PeakKW                     float64
	CutInMS, RatedMS, CutOutMS float64
	// HubHeightM scales the wind from 10 m up by the one-seventh power law.
	HubHeightM float64
}

// Power is a Source.
func (t Turbine) Power(_ int, c planner.Conditions) float64 {
	wind := c.WindMS * math.Pow(t.HubHeightM/10, 1.0/7)
	if wind <= t.CutInMS || wind >= t.CutOutMS {
		return 0
	}
	cube := func(x float64) float64 { return x * x * x }
	return t.PeakKW * min(1, (cube(wind)-cube(t.CutInMS))/(cube(t.RatedMS)-cube(t.CutInMS)))
}
