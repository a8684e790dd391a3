package device

import "github.com/gridmoot/gridmoot/planner"

// The conditions under which a module's peak power and its NOCT are measured.
const (
	standardIrradianceWM2 = 1000
	standardCellC         = 25
	noctIrradianceWM2     = 800
	noctAirC              = 20
)

// PV is a photovoltaic array, thesis equation (6.15). At the irradiance G and the
// air temperature T, it can deliver
//
//	PeakKW · G/1000 · (1 + CurrentPerK·ΔT) · (1 + VoltagePerK·ΔT)
//
// where ΔT = T + (NOCT − 20)·G/800 − 25 is how far the cells are above 25 °C.
type PV struct {
	PeakKW float64
	// The sensitivities of current and voltage to the cells' temperature, per K.
	CurrentPerK, VoltagePerK float64
	// NOCT is the nominal operating cell temperature: that of the cells, in °C, at
	// 800 W/m² and 20 °C air.
	NOCT float64
}

// Power is a Source.
func (pv PV) Power(_ int, c planner.Conditions) float64 {
	irradiance := max(0, c.IrradianceWM2)
	cellC := c.TemperatureC + (pv.NOCT-noctAirC)*irradiance/noctIrradianceWM2
	aboveStandardK := cellC - standardCellC

	current := 1 + pv.CurrentPerK*aboveStandardK
	voltage := 1 + pv.VoltagePerK*aboveStandardK
	return max(0, pv.PeakKW*irradiance/standardIrradianceWM2*current*voltage)
}
