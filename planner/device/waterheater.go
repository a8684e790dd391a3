package device

import (
	"github.com/gridmoot/gridmoot/internal/support/units"
	"github.com/gridmoot/gridmoot/planner"
)

const (
	// waterJPerLK is the heat capacity of a litre of water.
	waterJPerLK = 4184
	// maxSensedWaterC caps a measurement, so that a broken sensor cannot put an
	// absurd state into a plan.
	maxSensedWaterC = 150
)

// WaterHeater is a well-mixed tank, thesis equation (1.20). With t in seconds, the
// water's temperature T follows
//
//	4184·V·dT/dt = 1000·η·P − U·(T − AmbientC) − 4184·w/3600·(T − InletC)
//
// with V = VolumeL, η = Efficiency, U = LossWPerK and w = DrawLPerH·(1 + DrawError).
// The limit 0 ≤ P ≤ PowerKW is hard, and the [Comfort] targets on T are aims.
type WaterHeater struct {
	Label
	Comfort
	VolumeL, PowerKW, Efficiency float64
	LossWPerK, AmbientC, InletC  float64
	DrawLPerH                    planner.Series
	InitialC                     float64
	// SightedLPerH, if not nil, is the use by the conditions' Sight. It stands for w.
	SightedLPerH Source
}

var _ interface {
	Sensed
	HasFallbackRule
	HasSafetyLimits
	hasThermostat
	hasLevelUnit
	hasModelError
	hasUpperTwin
} = (*WaterHeater)(nil)

// tankTemperature is the place of T in a tank's state.
const tankTemperature = 0

// tankEquation is the exact step T′ = decay·T + perKW·P + drift.
type tankEquation struct {
	decay, perKW, drift float64
}

func (w *WaterHeater) capacityJPerK() float64 {
	return waterJPerLK * w.VolumeL
}

// kWhPerK is the electricity that warms the tank by a kelvin.
func (w *WaterHeater) kWhPerK() float64 {
	return w.capacityJPerK() / joulesPerKWh / w.Efficiency
}

func (w *WaterHeater) equation(at planner.Moment) tankEquation {
	capacity := w.capacityJPerK()
	drawWPerK := w.drawWPerK(at)
	decay, gain := lag((w.LossWPerK+drawWPerK)/capacity, at.Length.Seconds())

	return tankEquation{
		decay: decay,
		perKW: gain * units.WattsPerKW * w.Efficiency / capacity,
		drift: gain * (w.LossWPerK*w.AmbientC + drawWPerK*w.InletC) / capacity,
	}
}

// Start implements planner.Device.
func (w *WaterHeater) Start(*planner.Calendar) planner.State {
	return planner.State{tankTemperature: w.InitialC}
}

// Plan implements planner.Device.
func (w *WaterHeater) Plan(m *planner.Model, state planner.State) {
	temperature := m.Define(m.First, state[tankTemperature])

	for slot := m.First; slot < m.End; slot++ {
		power := m.Decide(slot, 0, w.PowerKW)
		m.Draw(slot, 0, power.Times(1))

		eq := w.equation(m.Moment(slot))
		temperature = m.Define(slot, eq.drift, temperature.Times(eq.decay), power.Times(eq.perKW))

		lo, hi := w.plannedRange(m, slot)
		m.Aim(temperature, lo, hi, comfortUnitK)
		w.chargeReserve(m, slot, temperature, w.kWhPerK())
	}

	lo, hi := w.finalRange()
	m.ChargeRefill(temperature, lo, hi, w.kWhPerK())
}

// Step implements planner.Device.
func (w *WaterHeater) Step(state planner.State, at planner.Moment, setpointKW float64) planner.Outcome {
	powerKW := clamp(setpointKW, 0, w.PowerKW)

	eq := w.equation(at)
	temperatureC := eq.decay*state[tankTemperature] + eq.perKW*powerKW + eq.drift
	state[tankTemperature] = temperatureC

	out := planner.Outcome{PowerKW: powerKW, Level: temperatureC, HasLevel: true, Misses: w.misses(at, temperatureC)}
	if at.EndsRun() {
		out.RefillKWh = w.finalMissK(temperatureC) * w.kWhPerK()
	}
	return out
}

// Sense implements Sensed.
func (w *WaterHeater) Sense(state planner.State, level float64) {
	state[tankTemperature] = clamp(level, 0, maxSensedWaterC)
}

// Rule heats while the water is under the middle of its band.
func (w *WaterHeater) Rule(state planner.State, _ planner.Moment, _, _ float64) float64 {
	if state[tankTemperature] < (w.MinC+w.MaxC)/2 {
		return w.PowerKW
	}
	return 0
}

// Guard holds the water within its band. It leaves alone a plan that meets the
// band within the solver's tolerance.
func (w *WaterHeater) Guard(state planner.State, at planner.Moment, setpointKW float64) float64 {
	const toleranceK = noticeableK / 2

	eq := w.equation(at)
	unheatedC := eq.decay*state[tankTemperature] + eq.drift
	lowestKW := (w.MinC - toleranceK - unheatedC) / eq.perKW
	highestKW := (w.MaxC + toleranceK - unheatedC) / eq.perKW
	return clamp(setpointKW, lowestKW, highestKW)
}

func (w *WaterHeater) levelUnit() string {
	return "water °C"
}

func (w *WaterHeater) mismatched(factor func() float64) (planner.Device, error) {
	actual := *w
	actual.LossWPerK *= factor()
	return &actual, nil
}

func (w *WaterHeater) upper(planner.Series) (planner.Device, bool) {
	return w, true
}

// drawWPerK is the heat that drawn water takes away, for each kelvin above the inlet.
func (w *WaterHeater) drawWPerK(at planner.Moment) float64 {
	if w.SightedLPerH != nil {
		return waterJPerLK * w.SightedLPerH(at.Slot, at.Conditions) / secondsPerHour
	}
	return waterJPerLK * w.DrawLPerH(at.Slot) * (1 + at.DrawError) / secondsPerHour
}
